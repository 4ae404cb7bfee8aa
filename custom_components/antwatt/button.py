"""The buttons that ask for a run, and those that forget what was learnt or a wrong peak."""

from asyncio import Future
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from homeassistant.components import persistent_notification
from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .control import asking
from .control.device import Device
from .control.trials import Testable, describe_result, start_trial
from .coordinator import AntwattConfigEntry
from .drivers.trial import Result
from .entity import DeviceEntity, HomeEntity, applicable, async_add_device_entities
from .model.targets import Request
from .prices.errors import as_text

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class DeviceButtonDescription(ButtonEntityDescription):
    """A button of a device."""

    press_fn: Callable[[Device, datetime], None]


BUTTONS = [
    DeviceButtonDescription(key="request", press_fn=lambda device, now: asking.request(device, Request(), now)),
    DeviceButtonDescription(key="run_now", press_fn=asking.run_now),
    DeviceButtonDescription(key="cancel", press_fn=asking.cancel),
    DeviceButtonDescription(key="resume", press_fn=asking.take_up_again),
    DeviceButtonDescription(key="forget", entity_category=EntityCategory.CONFIG, press_fn=asking.forget),
]
TEST = ButtonEntityDescription(key="test", entity_category=EntityCategory.CONFIG)
RESET_PEAK = ButtonEntityDescription(key="reset_peak", entity_category=EntityCategory.CONFIG)


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the buttons."""
    await async_add_device_entities(entry.runtime_data, async_add_entities, DeviceButton, BUTTONS)
    await async_add_device_entities(entry.runtime_data, async_add_entities, TestButton, [TEST])
    kept = applicable(entry.entry_id, [(RESET_PEAK, entry.runtime_data.home.house.has_demand_charge)])
    async_add_entities([ResetPeak(entry.runtime_data, each) for each in kept])


class ResetPeak(HomeEntity, ButtonEntity):
    """Forgets the billing cycle's peak."""

    async def async_press(self) -> None:
        """Start the peak afresh."""
        self.home.house.reset_peak()
        await self.home.async_house_changed()


class TestButton(DeviceEntity, ButtonEntity):
    """Tries a charger or a battery, and says in a notification what happened."""

    async def async_press(self) -> None:
        """Begin, without waiting for the result."""
        behaviour = self.device.behaviour
        experiment = behaviour.experiment() if isinstance(behaviour, Testable) else None
        start_trial(self.hass, experiment, self.home.house, self.device).add_done_callback(self._tell)

    def _tell(self, result: Future[Result]) -> None:
        message = f"{as_text(self.device.name)}: {describe_result(self.hass, result.result())}"
        persistent_notification.async_create(self.hass, message, "Antwatt", f"{DOMAIN}_test_{self.device.id}")


class DeviceButton(DeviceEntity, ButtonEntity):
    """A button of a device."""

    entity_description: DeviceButtonDescription

    async def async_press(self) -> None:
        """Pass the press on."""
        self.entity_description.press_fn(self.device, self.now)
        await self.async_show_change()
