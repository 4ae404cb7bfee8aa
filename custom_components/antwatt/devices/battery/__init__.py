"""A home battery: planned with the loads, and commanded or else advised."""

from ..parts.kind import Kind
from .battery import HomeBattery
from .form import BatteryFlow

KIND = Kind(HomeBattery, BatteryFlow)
