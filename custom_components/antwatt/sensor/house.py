"""The sensors of the house: its forecasts, its guard, its bill so far and the advice for its battery."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from math import isfinite
from typing import Any, cast

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorEntityDescription, SensorStateClass
from homeassistant.const import UnitOfEnergy, UnitOfPower
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..control.guard import GuardStatus
from ..control.home import Home
from ..coordinator import AntwattCoordinator
from ..devices.battery.battery import HomeBattery
from ..entity import DeviceEntity, HomeEntity, applicable, async_add_device_entities
from ..house.house import House
from ..model.signals import MODES, Mode


@dataclass(frozen=True, kw_only=True)
class HouseSensorDescription(SensorEntityDescription):
    """A sensor that a home has if it has what the sensor is about."""

    exists_fn: Callable[[House], bool]
    value_fn: Callable[[Home], str | float | None]
    attributes_fn: Callable[[Home, datetime], dict[str, Any] | None] = lambda *_: None


def _guard_attributes(home: Home, now: datetime) -> dict[str, Any]:
    limit_kw = home.house.limit_kw(now)
    return {
        "limit_kw": limit_kw if isfinite(limit_kw) else None,
        "held": [device.name for device in home.guard.held],
    }


def _power(
    key: str, exists_fn: Callable[[House], bool], value_fn: Callable[[Home], float | None]
) -> HouseSensorDescription:
    return HouseSensorDescription(
        key=key,
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfPower.KILO_WATT,
        suggested_display_precision=2,
        exists_fn=exists_fn,
        value_fn=value_fn,
    )


SENSORS = [
    HouseSensorDescription(
        key="guard",
        device_class=SensorDeviceClass.ENUM,
        options=[status.value for status in GuardStatus],
        exists_fn=lambda house: bool(house.meters.grid.sensors),
        value_fn=lambda home: home.guard.status.value,
        attributes_fn=_guard_attributes,
    ),
    _power(
        "expected_base_load",
        lambda house: house.meters.grid.exists,
        lambda home: float(home.schedule.outlook.base_kw[0]) if home.schedule else None,
    ),
    _power(
        "expected_generation",
        lambda house: house.generation.exists,
        lambda home: float(home.schedule.outlook.generation_kw[0]) if home.schedule else None,
    ),
    _power("billing_peak", lambda house: house.has_demand_charge, lambda home: home.house.billing.peak_kw),
    HouseSensorDescription(
        key="billing_energy",
        device_class=SensorDeviceClass.ENERGY,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        suggested_display_precision=0,
        exists_fn=lambda house: house.has_tiers and house.meters.grid.exists,
        value_fn=lambda home: round(home.house.billing.memory.energy_kwh, 1),
    ),
]
ADVICE = SensorEntityDescription(
    key="advice", device_class=SensorDeviceClass.ENUM, options=[mode.value for mode in MODES]
)


async def async_add_house_sensors(
    coordinator: AntwattCoordinator, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the sensors."""
    kept = applicable(
        coordinator.config_entry.entry_id, ((each, each.exists_fn(coordinator.home.house)) for each in SENSORS)
    )
    add_entities([HouseSensor(coordinator, each) for each in kept])
    await async_add_device_entities(coordinator, add_entities, Advice, [ADVICE])


class HouseSensor(HomeEntity, SensorEntity):
    """A sensor of the house."""

    entity_description: HouseSensorDescription

    @property
    def native_value(self) -> str | float | None:
        """The value."""
        return self.entity_description.value_fn(self.home)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """What belongs beside the value."""
        return self.entity_description.attributes_fn(self.home, self.now)


class Advice(DeviceEntity, SensorEntity):
    """The mode in which a battery would do best, whether or not Antwatt commands it."""

    @property
    def _battery(self) -> HomeBattery:
        return cast(HomeBattery, self.device.behaviour)

    async def async_added_to_hass(self) -> None:
        """Follow the advice, which may come a moment after the plan."""
        await super().async_added_to_hass()
        self.async_on_remove(
            async_dispatcher_connect(self.hass, self._battery.advice_signal, self.async_write_ha_state)
        )

    @property
    def native_value(self) -> str | None:
        """The mode."""
        return order.mode.value if (order := self._battery.advice(self.now)) else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """Until when, and at what power."""
        if (order := self._battery.advice(self.now)) is None:
            return None
        powered = order.mode in (Mode.CHARGE, Mode.EXPORT)
        return {"until": order.end, "power_kw": round(order.set_kw, 2) if powered else None}
