"""Triggers for a device that is planned, starts, finishes or will miss its deadline."""

from typing import Any, cast

from homeassistant.const import ATTR_DEVICE_ID, CONF_OPTIONS, CONF_TARGET
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.helpers.trigger import Trigger, TriggerActionRunner, TriggerConfig
from homeassistant.helpers.typing import ConfigType

from .common.compat import vol
from .const import DOMAIN, EVENT

KINDS = ("planned", "started", "finished", "deadline_at_risk")
SCHEMA = vol.Schema({vol.Optional(CONF_TARGET): cv.TARGET_FIELDS, vol.Optional(CONF_OPTIONS): {}})


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """List the triggers."""
    return dict.fromkeys(KINDS, DeviceTrigger)


class DeviceTrigger(Trigger):
    """Fires on one kind of event, for the targeted devices or else for all."""

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        """Accept a target and no options."""
        return cast(ConfigType, SCHEMA(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._kind = config.key.removeprefix(f"{DOMAIN}.")
        self._target = config.target

    async def async_attach_runner(self, run_action: TriggerActionRunner, did_not_trigger: Any = None) -> CALLBACK_TYPE:
        """Listen for the events."""

        @callback
        def on_event(event: Event) -> None:
            data = dict(event.data)
            if data.pop("type", None) == self._kind and self._is_targeted(data.get(ATTR_DEVICE_ID)):
                run_action(data, f"{data.get('name')} {self._kind.replace('_', ' ')}", event.context)

        return self._hass.bus.async_listen(EVENT, on_event)

    def _is_targeted(self, device_id: str | None) -> bool:
        """Resolve the target at each event, so that later changes to areas and labels count."""
        if not self._target:
            return True
        selected = async_extract_referenced_entity_ids(self._hass, TargetSelection(self._target))
        entities = map(er.async_get(self._hass).async_get, selected.referenced | selected.indirectly_referenced)
        return device_id in selected.referenced_devices | {entity.device_id for entity in entities if entity}
