"""The buttons that ask for a run, and those that forget what was learnt or a wrong peak."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control.device import Device
from .coordinator import AntwattConfigEntry
from .entity import DeviceEntity, HomeEntity, add_device_entities, applicable
from .model.targets import Request

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class DeviceButtonDescription(ButtonEntityDescription):
    """A button of a device."""

    press_fn: Callable[[Device, datetime], None]


BUTTONS = [
    DeviceButtonDescription(key="request", press_fn=lambda device, now: device.request(Request(), now)),
    DeviceButtonDescription(key="run_now", press_fn=lambda device, now: device.run_now(now)),
    DeviceButtonDescription(key="cancel", press_fn=lambda device, now: device.cancel(now)),
    DeviceButtonDescription(key="forget", entity_category=EntityCategory.CONFIG, press_fn=Device.forget),
]
RESET_PEAK = ButtonEntityDescription(key="reset_peak", entity_category=EntityCategory.CONFIG)


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the buttons."""
    add_device_entities(entry.runtime_data, async_add_entities, DeviceButton, BUTTONS)
    kept = applicable(entry.entry_id, [(RESET_PEAK, entry.runtime_data.home.house.has_demand_charge)])
    async_add_entities([ResetPeak(entry.runtime_data, each) for each in kept])


class ResetPeak(HomeEntity, ButtonEntity):
    """Forgets the billing cycle's peak."""

    async def async_press(self) -> None:
        """Start the peak afresh."""
        self.home.house.reset_peak()
        await self.home.async_house_changed()


class DeviceButton(DeviceEntity, ButtonEntity):
    """A button of a device."""

    entity_description: DeviceButtonDescription

    async def async_press(self) -> None:
        """Pass the press on."""
        self.entity_description.press_fn(self.device, self.now)
        await self.async_show_change()
