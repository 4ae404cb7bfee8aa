"""The figures of a home's plan, and what each device is doing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorEntityDescription, SensorStateClass
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, MAX_LENGTH_STATE_STATE, UnitOfTemperature, UnitOfTime
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback, async_get_current_platform
from homeassistant.util import dt as dt_util

from ..common.sentences import sentence
from ..control.device import Device
from ..coordinator import AntwattConfigEntry, AntwattCoordinator
from ..entity import DeviceEntity, HomeEntity, applicable, async_add_device_entities, each_device
from ..model.clock import MINUTE
from ..model.report import Role, Status
from ..model.schedule import Schedule
from ..views.explain import explain_device
from ..views.responses import rounded
from .house import async_add_house_sensors

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class PlanSensorDescription(SensorEntityDescription):
    """A figure of the plan. In its unit, {} stands for the home's currency."""

    value_fn: Callable[[Schedule], float | None]
    attributes_fn: Callable[[Schedule], dict[str, Any]]


@dataclass(frozen=True, kw_only=True)
class DeviceSensorDescription(SensorEntityDescription):
    """A sensor of a device."""

    value_fn: Callable[[AntwattCoordinator, Device, datetime], str | float | datetime | None]
    attributes_fn: Callable[[AntwattCoordinator, Device, datetime], dict[str, Any] | None] = lambda *_: None


def _rounded(value: float | None) -> float | None:
    return None if value is None else rounded(value)


def _status_attributes(coordinator: AntwattCoordinator, device: Device, now: datetime) -> dict[str, Any]:
    report, reason = device.report(now), explain_device(device, coordinator.data, now)
    return {
        "reason": sentence(coordinator.hass, reason),
        "reason_code": reason.code,
        "manual_until": device.manual_until,
        "at_risk": report.trouble is not None,
        **report.details,
    }


def _reason(coordinator: AntwattCoordinator, device: Device, now: datetime) -> str:
    return sentence(coordinator.hass, explain_device(device, coordinator.data, now))[:MAX_LENGTH_STATE_STATE]


PLAN_SENSORS = [
    PlanSensorDescription(
        key="price",
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement="{}/kWh",
        suggested_display_precision=3,
        value_fn=lambda schedule: round(float(schedule.problem.import_price[0]), 6),
        attributes_fn=lambda schedule: {"estimated": bool(schedule.outlook.rates.estimated[0])},
    ),
    PlanSensorDescription(
        key="planned_cost",
        device_class=SensorDeviceClass.MONETARY,
        native_unit_of_measurement="{}",
        suggested_display_precision=2,
        value_fn=lambda schedule: _rounded(schedule.planned.cost),
        attributes_fn=lambda schedule: {"unscheduled": _rounded(schedule.unscheduled.cost)},
    ),
    PlanSensorDescription(
        key="peak_to_average",
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=1,
        value_fn=lambda schedule: _rounded(schedule.planned.peak_to_average),
        attributes_fn=lambda schedule: {"unscheduled": _rounded(schedule.unscheduled.peak_to_average)},
    ),
    PlanSensorDescription(
        key="waiting_time",
        device_class=SensorDeviceClass.DURATION,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfTime.MINUTES,
        suggested_display_precision=0,
        value_fn=lambda schedule: round(schedule.waiting / MINUTE),
        attributes_fn=lambda _: {"unscheduled": 0},
    ),
]

SAVING = SensorEntityDescription(
    key="saving",
    device_class=SensorDeviceClass.MONETARY,
    state_class=SensorStateClass.TOTAL,
    suggested_display_precision=2,
)
POSSIBLE_SAVING = replace(SAVING, key="possible_saving")

DEVICE_SENSORS = [
    DeviceSensorDescription(
        key="status",
        device_class=SensorDeviceClass.ENUM,
        options=[status.value for status in Status],
        value_fn=lambda _, device, now: device.report(now).status.value,
        attributes_fn=_status_attributes,
    ),
    DeviceSensorDescription(
        key="next_start",
        device_class=SensorDeviceClass.TIMESTAMP,
        value_fn=lambda _, device, now: device.report(now).next_start(now),
    ),
]

# Attributes are not shown on a device's page, so these two are rows of their own.
OWN_SETPOINT_C = "own_setpoint_c"
REASON = DeviceSensorDescription(key="reason", value_fn=_reason)
OWN_SETPOINT = DeviceSensorDescription(
    key="own_setpoint",
    device_class=SensorDeviceClass.TEMPERATURE,
    native_unit_of_measurement=UnitOfTemperature.CELSIUS,
    suggested_display_precision=1,
    value_fn=lambda _, device, now: device.report(now).details.get(OWN_SETPOINT_C),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the sensors."""
    async_add_entities(PlanSensor(entry.runtime_data, description) for description in PLAN_SENSORS)
    await async_add_device_entities(entry.runtime_data, async_add_entities, DeviceSensor, DEVICE_SENSORS)
    async_add_entities(HomeSaving(entry.runtime_data, description) for description in (SAVING, POSSIBLE_SAVING))
    await async_add_device_entities(entry.runtime_data, async_add_entities, DeviceSaving, [SAVING])
    async for device in each_device(entry.runtime_data):
        has_setpoint = OWN_SETPOINT_C in device.report(dt_util.utcnow()).details
        rows = applicable(device.id, [(REASON, device.role is not Role.FIXED), (OWN_SETPOINT, has_setpoint)])
        async_add_entities(
            [DeviceSensor(entry.runtime_data, row, device) for row in rows], config_subentry_id=device.id
        )
    await async_add_house_sensors(entry.runtime_data, async_add_entities)
    platform = async_get_current_platform()

    @callback
    def write_all(event: Event) -> None:
        """Show a new currency in all sensors at once."""
        if "currency" in event.data:
            for sensor in list(platform.entities.values()):
                sensor.async_write_ha_state()

    entry.async_on_unload(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, write_all))


class PlanSensor(HomeEntity, SensorEntity):
    """A figure of the plan, unknown while there is none."""

    entity_description: PlanSensorDescription

    @property
    def native_unit_of_measurement(self) -> str | None:
        """The unit, in the home's currency."""
        if unit := self.entity_description.native_unit_of_measurement:
            return unit.format(self.hass.config.currency)
        return None

    @property
    def attribution(self) -> str | None:
        """The credit that the price source asks for."""
        return self.home.prices.attribution

    @property
    def native_value(self) -> float | None:
        """The figure."""
        schedule = self.coordinator.data
        return self.entity_description.value_fn(schedule) if schedule else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """What belongs beside the figure."""
        schedule = self.coordinator.data
        return self.entity_description.attributes_fn(schedule) if schedule else None


class HomeSaving(HomeEntity, SensorEntity):
    """The total of one of the ledger's books."""

    _attr_extra_state_attributes = {"baseline": "unscheduled"}  # noqa: RUF012

    @property
    def native_unit_of_measurement(self) -> str:
        """The home's currency."""
        return self.hass.config.currency

    @property
    def native_value(self) -> float | None:
        """The saving so far. A loss is negative."""
        ledger = self.coordinator.ledger
        return _rounded((ledger.real if self.entity_description is SAVING else ledger.possible).saving())


class DeviceSaving(DeviceEntity, HomeSaving):
    """A device's part of the home's saving."""

    @property
    def native_value(self) -> float | None:
        """The saving so far. A loss is negative."""
        return _rounded(self.coordinator.ledger.real.saving(self.device.id))

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        """Its part of the possible saving."""
        return {"possible_saving": _rounded(self.coordinator.ledger.possible.saving(self.device.id))}


class DeviceSensor(DeviceEntity, SensorEntity):
    """A sensor of a device."""

    entity_description: DeviceSensorDescription
    _unrecorded_attributes = frozenset({"reason"})

    @property
    def native_value(self) -> str | float | datetime | None:
        """The value."""
        return self.entity_description.value_fn(self.coordinator, self.device, self.now)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """What belongs beside the value."""
        return self.entity_description.attributes_fn(self.coordinator, self.device, self.now)
