"""Meters, levels, temperatures and the solar forecast."""

from collections.abc import Callable, Iterator
from datetime import date

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorEntityDescription, SensorStateClass
from homeassistant.const import (
    PERCENTAGE,
    UnitOfEnergy,
    UnitOfPower,
    UnitOfTemperature,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.appliances import Machine
from demo.physics.home import BASE_LOAD, Home
from demo.physics.load import Load
from demo.physics.storage import Car
from demo.physics.thermal import Freezer, Room, Tank

from .energy import solar_forecast_wh
from .entity import PartEntity
from .simulation import Simulation, SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(_supply_sensors(simulation))
    for name, load in simulation.home.loads.items():
        if name != BASE_LOAD:
            add(_load_sensors(simulation, name, load))


def _measure(device_class: SensorDeviceClass, unit: str, decimals: int) -> SensorEntityDescription:
    adds_up = device_class is SensorDeviceClass.ENERGY
    return SensorEntityDescription(
        key=device_class,
        device_class=device_class,
        native_unit_of_measurement=unit,
        state_class=SensorStateClass.TOTAL_INCREASING if adds_up else SensorStateClass.MEASUREMENT,
        suggested_display_precision=decimals,
    )


POWER = _measure(SensorDeviceClass.POWER, UnitOfPower.WATT, 0)
ENERGY = _measure(SensorDeviceClass.ENERGY, UnitOfEnergy.KILO_WATT_HOUR, 3)
LEVEL = _measure(SensorDeviceClass.BATTERY, PERCENTAGE, 1)
TEMPERATURE = _measure(SensorDeviceClass.TEMPERATURE, UnitOfTemperature.CELSIUS, 1)
PROGRAMME = SensorEntityDescription(
    key="programme", device_class=SensorDeviceClass.ENUM, options=["empty", "loaded", "running", "interrupted"]
)


def _load_sensors(simulation: Simulation, name: str, load: Load) -> Iterator[SensorEntity]:
    yield Reading(simulation, name, load, "Power", POWER, lambda load: 1000 * load.power_kw(simulation.home.now))
    yield Reading(simulation, name, load, "Energy", ENERGY, lambda load: load.energy_kwh)
    match load:
        case Machine():
            yield Reading(simulation, name, load, "Programme", PROGRAMME, lambda machine: machine.status)
        case Freezer():
            yield Reading(simulation, name, load, "Temperature", TEMPERATURE, lambda freezer: freezer.inside_c)
        case Room():
            yield Reading(simulation, name, load, "Temperature", TEMPERATURE, lambda room: room.air_c)
        case Tank():
            yield Reading(simulation, name, load, "Temperature", TEMPERATURE, lambda tank: tank.water_c)
        case Car():
            yield Reading(simulation, name, load, "Level", LEVEL, lambda car: 100 * car.level)


def _supply_sensors(simulation: Simulation) -> Iterator[SensorEntity]:
    home = simulation.home
    yield Reading(simulation, "grid", home, "Power", POWER, lambda home: 1000 * home.grid_kw)
    yield Reading(simulation, "grid", home.meter, "Import", ENERGY, lambda meter: meter.imported_kwh)
    yield Reading(simulation, "grid", home.meter, "Export", ENERGY, lambda meter: meter.exported_kwh)
    if solar := home.solar:
        yield Reading(simulation, "solar", home, "Power", POWER, lambda home: 1000 * home.solar_kw)
        yield Reading(simulation, "solar", solar, "Energy", ENERGY, lambda solar: solar.energy_kwh)
        yield SolarForecast(simulation, "solar", home, "Forecast")
    if battery := home.battery:
        yield Reading(simulation, "battery", home, "Power", POWER, lambda home: 1000 * home.battery_kw)
        yield Reading(simulation, "battery", battery, "Level", LEVEL, lambda battery: 100 * battery.level)
        yield Reading(simulation, "battery", battery, "Charged", ENERGY, lambda battery: battery.charged_kwh)
        yield Reading(simulation, "battery", battery, "Discharged", ENERGY, lambda battery: battery.discharged_kwh)


class Reading[T](PartEntity[T], SensorEntity):
    """One value of a part, as coarse as a real sensor's."""

    def __init__(
        self,
        simulation: Simulation,
        name: str,
        part: T,
        label: str,
        description: SensorEntityDescription,
        read: Callable[[T], float | str],
    ) -> None:
        super().__init__(simulation, name, part, label)
        self.entity_description = description
        self._read = read

    @property
    def native_value(self) -> float | str:
        """Return the value."""
        value = self._read(self.part)
        return (
            value
            if isinstance(value, str)
            else round(value, self.entity_description.suggested_display_precision or None)
        )


class SolarForecast(PartEntity[Home], SensorEntity):
    """The energy expected today and tomorrow. `wh_period` gives it by the start of each hour."""

    _attr_device_class = SensorDeviceClass.ENERGY
    _attr_native_unit_of_measurement = UnitOfEnergy.KILO_WATT_HOUR
    _unrecorded_attributes = frozenset({"wh_period"})
    _made_on: date | None = None

    async def async_added_to_hass(self) -> None:
        """Make the first forecast."""
        await super().async_added_to_hass()
        self._handle_coordinator_update()

    def _handle_coordinator_update(self) -> None:
        if (today := self.part.now.local.date()) != self._made_on:
            self._made_on = today
            hours = solar_forecast_wh(self.part)
            self._attr_native_value = round(sum(hours.values()) / 1000, 2)
            self._attr_extra_state_attributes = {"wh_period": hours}
            self.async_write_ha_state()
