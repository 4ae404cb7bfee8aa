"""The fields of a form: what each takes, and what is wrong with an answer."""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import timedelta
from enum import StrEnum
from typing import Any

from homeassistant.const import WEEKDAYS
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector

from ..common.compat import vol
from ..const import DOMAIN, MAX_NAME_LENGTH, MAX_POWER_KW, MAX_RUN_TIME
from ..drivers import states
from ..model.clock import MINUTE
from ..model.phases import Phase
from ..prices.errors import PriceError
from ..storage import records
from . import typed


@dataclass(frozen=True)
class Fault:
    """An error from the translations, with its placeholders."""

    code: str
    placeholders: Mapping[str, str] = field(default_factory=dict)


type Check = Callable[[HomeAssistant, Any], Fault | None]


@dataclass(frozen=True)
class Field:
    """One question. Its default is in the settings that the form fills."""

    key: str
    selector: selector.Selector[Any]
    check: Check = lambda hass, value: None
    required: bool = False
    section: str | None = None
    read: Callable[[Any], Any] = lambda value: value
    """Turns what was sent into the answer. What it cannot read stays as it is, for `check` to refuse."""


class TextOrNumber(selector.TextSelector):
    """A text box for a number, since a number box drops a decimal comma in some browsers. Scripts may send a number."""

    def __call__(self, data: Any) -> Any:
        """Return the answer as text."""
        return super().__call__(typed.unmistakable(data) if isinstance(data, int | float) else data)


def required(*fields: Field) -> list[Field]:
    """Mark fields that must be answered."""
    return [replace(each, required=True) for each in fields]


def folded(section: str, *fields: Field) -> list[Field]:
    """Put fields into a collapsed section."""
    return [replace(each, section=section) for each in fields]


def name() -> Field:
    """Ask for a name."""

    def check(_: HomeAssistant, value: str) -> Fault | None:
        return None if 0 < len(value.strip()) <= MAX_NAME_LENGTH else Fault("bad_name", {"most": str(MAX_NAME_LENGTH)})

    return Field("name", selector.TextSelector(), check)


def number(key: str, unit: str | None, least: float, most: float) -> Field:
    """Ask for a number, which may be typed with its unit."""
    out_of_range = Fault(
        "bad_number", {"least": typed.plain(least), "most": f"{typed.plain(most)} {unit or ''}".strip()}
    )

    def understood(text: str) -> float | Fault:
        try:
            value, typed_unit = typed.amount(text, may_be_thousands=most > 1000)
        except PriceError as error:
            return Fault(error.key, error.details) if error.key == "two_readings" else out_of_range
        return value if typed_unit.casefold() in ("", (unit or "").casefold()) else out_of_range

    def read(text: str) -> float | str:
        return text if isinstance(value := understood(text), Fault) else value

    def check(_: HomeAssistant, answer: float | str) -> Fault | None:
        value = understood(answer) if isinstance(answer, str) else answer
        if isinstance(value, Fault):
            return value
        return None if least <= value <= most else out_of_range

    return Field(key, TextOrNumber({"suffix": unit} if unit else {}), check, read=read)


def power(key: str = "power_kw", least: float = 0.001) -> Field:
    """Ask for a power in kW."""
    in_range = number(key, "kW", least, MAX_POWER_KW)

    def check(hass: HomeAssistant, value: float | str) -> Fault | None:
        if not isinstance(value, str) and value >= MAX_POWER_KW:
            return Fault("looks_like_watts", {"kw": f"{value / 1000:g}"})
        return in_range.check(hass, value)

    return replace(in_range, check=check)


def duration(key: str, least: timedelta = timedelta()) -> Field:
    """Ask for a length of time, of a day at most."""

    def check(_: HomeAssistant, value: Any) -> Fault | None:
        if least <= records.load(timedelta, value) <= MAX_RUN_TIME:
            return None
        return Fault("bad_duration", {"least": f"{least / MINUTE:g}"})

    return Field(key, selector.DurationSelector({"enable_second": False}), check)


def clock(key: str) -> Field:
    """Ask for a time of day."""
    return Field(key, selector.TimeSelector())


def flag(key: str) -> Field:
    """Ask yes or no."""
    return Field(key, selector.BooleanSelector())


def choice(key: str, options: Iterable[StrEnum]) -> Field:
    """Ask for one of an enum's values."""
    values = [option.value for option in options]
    mode = selector.SelectSelectorMode.DROPDOWN
    return Field(key, selector.SelectSelector({"options": values, "translation_key": key, "mode": mode}))


def phase() -> Field:
    """Ask what a load is wired to."""
    return choice("phase", Phase)


def weekdays() -> Field:
    """Ask for one or more days of the week."""
    mode = selector.SelectSelectorMode.DROPDOWN
    days = selector.SelectSelector({"options": WEEKDAYS, "translation_key": "weekday", "multiple": True, "mode": mode})
    return Field("weekdays", days, lambda _, value: None if value else Fault("no_days"))


def device(key: str) -> Field:
    """Ask for one of Home Assistant's devices."""

    def check(hass: HomeAssistant, device_id: str) -> Fault | None:
        found = dr.async_get(hass).async_get(device_id)
        return None if found and all(each[0] != DOMAIN for each in found.identifiers) else Fault("unknown_device")

    return Field(key, selector.DeviceSelector(), check)


def actions(key: str) -> Field:
    """Ask for actions from Home Assistant's action editor."""

    def check(_: HomeAssistant, value: Any) -> Fault | None:
        try:
            cv.SCRIPT_SCHEMA(deepcopy(value))
        except vol.Invalid:
            return Fault("bad_actions")
        return None if isinstance(value, list) else Fault("bad_actions")

    return Field(key, selector.ActionSelector(), check)


def option(key: str, hass: HomeAssistant, entity_id: str) -> Field:
    """Ask for one of a select's options."""
    mode = selector.SelectSelectorMode.DROPDOWN
    return Field(key, selector.SelectSelector({"options": states.options(hass.states.get(entity_id)), "mode": mode}))


def sensor_states(key: str, hass: HomeAssistant, entity_id: str) -> Field:
    """Ask for some of a sensor's states. One that lists none has its present state on offer, and others are typed."""
    state = hass.states.get(entity_id)
    options = states.options(state)
    present = [state.state] if state and states.is_on(state) is not None else []
    config = selector.SelectSelectorConfig(options=options or present, multiple=True, custom_value=not options)
    return Field(key, selector.SelectSelector(config))


def entity(key: str, domains: list[str], device_class: str | None = None) -> Field:
    """Ask for an entity that exists and is not one of Antwatt's own."""
    config = selector.EntitySelectorConfig(domain=domains)
    if device_class:
        config["device_class"] = device_class
    return Field(key, selector.EntitySelector(config), check_entity)


def power_sensor(key: str = "power_sensor") -> Field:
    """Ask for a sensor that measures power."""
    return replace(entity(key, ["sensor"], "power"), check=check_power_sensor)


def check_entity(hass: HomeAssistant, entity_id: str) -> Fault | None:
    """Refuse an entity that does not exist, or that Antwatt made."""
    registered = er.async_get(hass).async_get(entity_id)
    if registered and registered.platform == DOMAIN:
        return Fault("own_entity")
    return None if hass.states.get(entity_id) else Fault("unknown_entity")


def check_power_sensor(hass: HomeAssistant, entity_id: str) -> Fault | None:
    """Refuse a sensor whose unit is not one of power."""
    has_unit = states.power_unit(hass.states.get(entity_id))
    return check_entity(hass, entity_id) or (None if has_unit else Fault("not_power"))
