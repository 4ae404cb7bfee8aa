"""Heating and cooling: a climate entity whose setpoint is moved within a band around the user's own."""

from ..parts.kind import Kind
from .form import ThermostatFlow
from .thermostat import Thermostat

KIND = Kind(Thermostat, ThermostatFlow)
