"""Cars: a charger that must put in an amount by the time of departure."""

from ..parts.kind import Kind
from .car import Car
from .form import CarFlow

KIND = Kind(Car, CarFlow)
