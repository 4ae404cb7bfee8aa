"""Stand-ins for integrations: a device whose entities have the real keys, and meaningless names."""

from itertools import count

from homeassistant.components.button import ButtonEntity
from homeassistant.components.number import NumberEntity
from homeassistant.components.select import SelectEntity
from homeassistant.components.switch import SwitchEntity
from homeassistant.core import callback
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.entity import Entity
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry, MockEntityPlatform

NUMBERS = count(1)
GONE = object()
"""The value of an entity that is unavailable."""


class Part(Entity):
    _attr_should_poll = False
    available = property(lambda self: self.shown is not GONE)

    def __init__(self, stand_in, name, value, unit=None, device_class=None, **attributes):
        """A name is `domain:translation_key`, or `domain:~unique id` for an entity that has no such key."""
        self.stand_in, self.name_, self.shown, self.unit = stand_in, name, value, unit
        key = name.partition(":")[2]
        self._attr_name = f"Part {next(NUMBERS)}"
        self._attr_translation_key = None if key.startswith("~") else key
        self._attr_unique_id = key[1:] if key.startswith("~") else self._attr_name
        self._attr_device_class, self._attr_extra_state_attributes = device_class, attributes

    async def command(self, value):
        self.stand_in.note(f"{self.name_.partition(':')[2].lstrip('~')}={value}")
        self.shown = value
        self.stand_in.show()


class Reading(Part):
    state = property(
        lambda self: {True: "on", False: "off"}[self.shown] if isinstance(self.shown, bool) else self.shown
    )
    unit_of_measurement = property(lambda self: self.unit)


class Switch(Part, SwitchEntity):
    is_on = property(lambda self: self.shown)

    async def async_turn_on(self, **_):
        await self.command(True)

    async def async_turn_off(self, **_):
        await self.command(False)


class Number(Part, NumberEntity):
    native_value = property(lambda self: self.shown)
    native_unit_of_measurement = property(lambda self: self.unit)

    def __init__(self, stand_in, name, value, unit, least, most, step=1):
        super().__init__(stand_in, name, value, unit)
        self._attr_native_min_value, self._attr_native_max_value, self._attr_native_step = least, most, step

    async def async_set_native_value(self, value):
        await self.command(int(value) if value == int(value) else value)


class Select(Part, SelectEntity):
    current_option = property(lambda self: self.shown)
    async_select_option = Part.command

    def __init__(self, stand_in, name, value, *others):
        super().__init__(stand_in, name, value)
        self._attr_options = [option for option in (value, *others) if isinstance(option, str)]


class Button(Part, ButtonEntity):
    async def async_press(self):
        await self.command("pressed")


KINDS = {"switch": Switch, "number": Number, "select": Select, "button": Button}


class StandIn:
    """Logs what it is told. `react` stands for the device, and may change what the entities show."""

    def __init__(self, domain, entities, actions=(), react=lambda stand_in: None):
        self.domain, self.actions, self.react, self.log, self.calls, self.refuses = (
            domain,
            actions,
            react,
            [],
            [],
            False,
        )
        self.parts = {}
        for name, given in entities.items():
            kind = KINDS.get(name.partition(":")[0], Reading)
            self.parts[name] = kind(self, name, *(given if isinstance(given, tuple) else (given,)))

    def __getitem__(self, name):
        return self.parts[name].shown

    def __setitem__(self, name, value):
        self.parts[name].shown = value

    def entity_id(self, name):
        return self.parts[name].entity_id

    @property
    def settings(self):
        return {name: part.shown for name, part in self.parts.items() if isinstance(part, Switch | Number | Select)}

    def told(self):
        """Return what it was told since this was last asked."""
        log, self.log = self.log, []
        return log

    def note(self, command):
        if self.refuses:
            raise HomeAssistantError("Not now.")
        self.log.append(command)

    def show(self, values=None):
        for name, value in (values or {}).items():
            self[name] = value
        self.react(self)
        for part in self.parts.values():
            part.async_write_ha_state()

    async def install(self, hass, *, has_device=True, under=None):
        entry = under.entry if under else MockConfigEntry(domain=f"stand_in_{self.domain}")
        if not under:
            entry.add_to_hass(hass)
        self.entry, name = entry, f"Thing {next(NUMBERS)}"
        identity = {"identifiers": {(self.domain, name)}, "name": name}
        if has_device:
            self.device_id = dr.async_get(hass).async_get_or_create(config_entry_id=entry.entry_id, **identity).id
            if under:
                dr.async_get(hass).async_update_device(self.device_id, via_device_id=under.device_id)
        for part_name, part in self.parts.items():
            kind = part_name.partition(":")[0]
            assert kind not in KINDS or await async_setup_component(hass, kind, {})
            platform = MockEntityPlatform(hass, domain=kind, platform_name=self.domain)
            platform.config_entry, part._attr_device_info = entry, identity if has_device else None  # noqa: SLF001
            await platform.async_add_entities([part])
        for action in self.actions:
            hass.services.async_register(self.domain, action, self._on_call)
        self.show()
        return self

    @callback
    def _on_call(self, call):
        assert call.data.get("device_id") in (None, getattr(self, "device_id", None))
        self.note(
            " ".join(
                [
                    call.service,
                    *(
                        str(value)
                        for key, value in call.data.items()
                        if not key.endswith("_id") and not isinstance(value, dict)
                    ),
                ]
            )
        )
        self.calls.append(call)
        self.show()


async def pick(home, kind, device, **answers):
    """Add a device by picking it, and take every other answer as the dialog shows it."""
    step = await home.try_adding(kind, name=kind, device_id=device.device_id, **answers)
    assert step["type"] is FlowResultType.CREATE_ENTRY, step


async def form_after_picking(home, kind, **picks):
    flows = home.hass.config_entries.subentries
    step = await flows.async_init((home.entry.entry_id, kind), context={"source": "user"})
    return await flows.async_configure(step["flow_id"], picks)
