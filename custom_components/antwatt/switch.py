"""The switches that let Antwatt control a home and each of its devices."""

from typing import Any

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control import asking
from .coordinator import AntwattConfigEntry
from .entity import DeviceEntity, HomeEntity, async_add_device_entities

PARALLEL_UPDATES = 0

CONTROL = SwitchEntityDescription(key="control")
AUTOMATIC = SwitchEntityDescription(key="automatic")


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the switches."""
    async_add_entities([ControlSwitch(entry.runtime_data, CONTROL)])
    await async_add_device_entities(entry.runtime_data, async_add_entities, AutomaticSwitch, [AUTOMATIC])


class ControlSwitch(HomeEntity, SwitchEntity):
    """Off means that Antwatt only observes."""

    @property
    def is_on(self) -> bool:
        """Whether Antwatt may switch anything."""
        return self.home.control

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Take over."""
        await self._async_set(True)

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Hand back."""
        await self._async_set(False)

    async def _async_set(self, on: bool) -> None:
        if on != self.is_on:
            self._set(on)
            await self.async_show_change()

    def _set(self, on: bool) -> None:
        self.home.set_control(on)


class AutomaticSwitch(DeviceEntity, ControlSwitch):
    """The same, for one device."""

    @property
    def is_on(self) -> bool:
        """Whether Antwatt may switch this device."""
        return bool(self.device.choices.automatic)

    def _set(self, on: bool) -> None:
        asking.set_automatic(self.device, on)
