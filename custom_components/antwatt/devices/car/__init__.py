"""Cars: a charger that must put in an amount by the time of departure."""

from typing import Any

from ...control.behaviour import Behaviour
from ...control.device import Device
from ...storage import records
from ..parts.kind import Kind
from .car import Car
from .form import CarFlow
from .settings import CarSettings
from .supplied import SuppliedCar


def _build(device: Device) -> Behaviour[Any]:
    settings = records.load_answers(CarSettings, device.answers)
    return SuppliedCar(device, settings) if settings.is_supplied else Car(device)


KIND = Kind(_build, CarFlow)
