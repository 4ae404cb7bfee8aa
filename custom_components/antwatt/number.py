"""The home's comfort, and each device's run time."""

from homeassistant.components.number import NumberDeviceClass, NumberEntity, NumberEntityDescription, NumberMode
from homeassistant.const import UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .common.errors import refusal
from .const import MAX_RUN_TIME
from .control import asking
from .coordinator import AntwattConfigEntry
from .drivers.states import as_number
from .entity import DeviceEntity, HomeEntity, async_add_device_entities
from .model.clock import MINUTE

PARALLEL_UPDATES = 0

COMFORT = NumberEntityDescription(
    key="comfort", native_min_value=0, native_max_value=1, native_step=0.05, mode=NumberMode.SLIDER
)
RUN_TIME = NumberEntityDescription(
    key="run_time",
    device_class=NumberDeviceClass.DURATION,
    native_unit_of_measurement=UnitOfTime.MINUTES,
    native_min_value=1,
    native_max_value=MAX_RUN_TIME / MINUTE,
    native_step=1,
    mode=NumberMode.BOX,
)


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the numbers."""
    async_add_entities([Comfort(entry.runtime_data, COMFORT)])
    await async_add_device_entities(entry.runtime_data, async_add_entities, RunTime, [RUN_TIME])


class Comfort(HomeEntity, NumberEntity):
    """How much waiting counts against the bill: at 0 not at all, and at 1 nothing waits."""

    @property
    def native_value(self) -> float:
        """The weight."""
        return self.home.comfort

    async def async_set_native_value(self, value: float) -> None:
        """Change the weight."""
        self.home.set_comfort(_finite(value))
        await self.async_show_change()


class RunTime(DeviceEntity, NumberEntity):
    """How long a device runs."""

    @property
    def native_value(self) -> int | None:
        """The run time in minutes."""
        return None if (run_time := self.device.choices.run_time) is None else round(run_time / MINUTE)

    async def async_set_native_value(self, value: float) -> None:
        """Change the run time."""
        asking.set_run_time(self.device, round(_finite(value)) * MINUTE)
        await self.async_show_change()


def _finite(value: float) -> float:
    """Refuse NaN, which passes Home Assistant's own check of the range."""
    if as_number(value) is None:
        raise refusal("not_finite")
    return value
