"""How a battery is commanded: by its brand's recipe, by the user's own, or by a select or scripts and a number."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from homeassistant.core import HomeAssistant

from ...drivers import finding, sensors
from ...drivers.binding import Binding
from ...drivers.capabilities import BatteryModes, Driver, Level, Scale
from ...drivers.entities import Dial, ModeScripts, ModeSelect
from ...drivers.recipes import Actions, Press, Recipe, Restore, Set, Steps, Words
from ...drivers.recipes import Level as Watts
from ...drivers.remote import Remote, RemoteLevel, RemoteMemory
from ...drivers.trial import Experiment
from ...model.signals import Mode
from .settings import BatterySettings, PowerSign

STEP_W = 100
TRIAL_KW = 1.5
NEARLY_FULL_PERCENT = 95


@dataclass(frozen=True)
class Controls:
    """Its modes, and its power if that can be set."""

    modes: BatteryModes
    dial: Level | None


def build_controls(
    hass: HomeAssistant, settings: BatterySettings, recall: Callable[[], RemoteMemory[Mode]]
) -> Controls | None:
    """Choose the drivers, unless it takes no commands."""
    dial, commands = Dial(hass, settings.power_entity) if settings.power_entity else None, settings.commands
    if (profile := finding.profile_of(settings.brand, "battery")) and profile.recipe:
        recipe, entities = profile.recipe, settings.brand_entities
    elif settings.actions or (dial and settings.is_signed):
        recipe, entities = _own_recipe(settings, dial), _own_entities(settings)
    elif settings.mode_entity and commands:
        return Controls(ModeSelect(hass, settings.mode_entity, commands), dial)
    else:
        return Controls(ModeScripts(hass, commands), dial) if commands else None
    remote = Remote(Binding(hass, entities), recipe, recall(), full=settings.power_kw * 1000)
    scale = Scale(most=1000 * max(settings.power_kw, settings.full_discharge_kw), step=STEP_W, per_kw=1000)
    return Controls(remote, RemoteLevel(remote, scale, "W") if recipe.adjustable else dial)


def _own_entities(settings: BatterySettings) -> dict[str, str]:
    scripts = {} if settings.mode_entity else {str(mode): script for mode, script in settings.commands.items()}
    named = {"level": settings.entity_id, "mode": settings.mode_entity, "number": settings.power_entity}
    return scripts | {role: entity_id for role, entity_id in named.items() if entity_id}


def _own_recipe(settings: BatterySettings, dial: Dial | None) -> Recipe[Mode]:
    states: dict[Mode, Steps] = {mode: (Actions(actions),) for mode, actions in settings.actions.items()}
    for mode, command in settings.commands.items():
        states[mode] = (Set("mode", command) if settings.mode_entity else Press(str(mode)),)
    if dial is None or not settings.is_signed:
        return Recipe(main="level", states=states)
    scale = dial.scale()
    per_w = (scale.per_kw or (scale.most or 1000 * settings.power_kw) / settings.power_kw) / 1000
    charging = per_w if settings.power_sign is PowerSign.POSITIVE_CHARGES else -per_w
    powers: dict[Mode, Watts | float] = {Mode.HOLD: 0, Mode.CHARGE: Watts(charging), Mode.EXPORT: Watts(-charging)}
    states = states or dict.fromkeys((Mode.SELF_USE, Mode.CHARGE, Mode.EXPORT), ())
    for mode, steps in states.items():
        states[mode] = (Set("number", powers[mode]), *steps) if mode in powers else (*steps, Restore("number"))
    if settings.mode_entity:
        return Recipe(main="mode", states=states, normal=(Words("mode", yes=(settings.commands[Mode.SELF_USE],)),))
    return Recipe(main="number", states=states)


def experiment_for(hass: HomeAssistant, settings: BatterySettings, controls: Controls | None) -> Experiment | None:
    """Charge a little, or hold a battery that cannot be charged while it supplies the home."""
    percent = sensors.value_of(sensors.percent(hass, settings.entity_id))
    if controls is None or percent is None or sensors.value_of(controls.modes) is not Mode.SELF_USE:
        return None
    meter, modes = sensors.signed_power(hass, settings.power_sensor), set(controls.modes.modes) & set(settings.allowed)

    def power_kw() -> float | None:
        signed_kw = sensors.value_of(meter)
        return None if signed_kw is None else signed_kw * (1 if settings.charging_is_positive else -1)

    drawn_kw = power_kw()
    if Mode.CHARGE not in modes or percent >= NEARLY_FULL_PERCENT:
        if Mode.HOLD not in modes or drawn_kw is None or drawn_kw > -STEP_W / 1000:
            return None
        return Experiment(settings=[(controls.modes, Mode.HOLD)], expected_kw=-drawn_kw, power_kw=power_kw)
    charge: list[tuple[Driver[Any], Any]] = [(controls.modes, Mode.CHARGE)]
    set_kw = settings.power_kw
    if controls.dial and (per_kw := controls.dial.scale().per_kw):
        set_kw = min(max(drawn_kw or 0.0, 0) + TRIAL_KW, set_kw)
        charge.insert(0, (controls.dial, round(set_kw, 1) * per_kw))
    if (expected_kw := set_kw - max(drawn_kw or 0.0, 0)) < set_kw / 4:
        return None  # The sun charges it already.
    return Experiment(settings=charge, expected_kw=expected_kw, power_kw=power_kw)
