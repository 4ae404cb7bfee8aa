"""How a car's charger is commanded: by its brand's recipe, by the user's own, or by a switch and a number."""

from collections.abc import Callable
from dataclasses import dataclass

from homeassistant.core import HomeAssistant

from ...drivers import finding, reports, sensors
from ...drivers.binding import Binding
from ...drivers.capabilities import Level, Scale, Sensor, Switch
from ...drivers.entities import Dial, OnOff
from ...drivers.recipes import Actions, Recipe, Restore, Set, Words
from ...drivers.remote import Remote, RemoteLevel, RemoteMemory
from ...drivers.trial import Experiment
from .settings import CarSettings

CHARGING_KW = 0.5


@dataclass(frozen=True)
class Charger:
    """Its switch, and its current if that can be set."""

    switch: Switch
    dial: Level | None


def build_charger(hass: HomeAssistant, settings: CarSettings, recall: Callable[[], RemoteMemory[bool]]) -> Charger:
    """Choose the drivers."""
    dial = Dial(hass, settings.current_entity) if settings.current_entity else None
    if (recipe := recipe_for(settings)) is None:
        return Charger(OnOff(hass, settings.entity_id), dial)
    binding = Binding(hass, settings.brand_entities or {"own": settings.entity_id})
    remote = Remote(binding, recipe, recall(), full=round(settings.power_kw / settings.kw_per_a))
    return Charger(remote, RemoteLevel(remote, Scale(most=remote.full), "A") if sets_current(settings) else dial)


def recipe_for(settings: CarSettings) -> Recipe[bool] | None:
    """Return its steps, unless it has a plain switch."""
    if profile := finding.profile_of(settings.brand, "car"):
        return profile.recipe
    if settings.start_actions and settings.stop_actions:
        actions = {True: (Actions(settings.start_actions),), False: (Actions(settings.stop_actions),)}
        return Recipe(main="own", states=actions)
    if (on := settings.on_option) and (off := settings.off_option):
        options = {True: (Set("own", on),), False: (Set("own", off),)}
        return Recipe(main="own", states=options, release=(Restore("own", on),), shows=(Words("own", no=(off,)),))
    return None


def sets_current(settings: CarSettings) -> bool:
    """Tell whether its brand's commands carry the current."""
    recipe = recipe_for(settings)
    return settings.brand is not None and recipe is not None and recipe.adjustable


def cable_sensor(hass: HomeAssistant, settings: CarSettings) -> Sensor[bool]:
    """Read the cable in the user's words, or else in its brand's."""
    if settings.plugged_states:
        return reports.in_words(hass, settings.plugged_entity, Words("cable", yes=settings.plugged_states))
    return sensors.cable(hass, settings.plugged_entity)


def place_sensor(hass: HomeAssistant, settings: CarSettings) -> Sensor[bool]:
    """Read whether the car is at home. A wallbox's own cable sensor is never true anywhere else, and needs none."""
    tracker = finding.tracker_of(hass, settings.entity_id) or finding.tracker_of(hass, settings.plugged_entity)
    return reports.at_home(hass, tracker)


def experiment_for(hass: HomeAssistant, settings: CarSettings, charger: Charger) -> Experiment | None:
    """Stop a car that charges, or start one that does not at the lowest current."""
    is_there = [sensors.value_of(sensor(hass, settings)) for sensor in (cable_sensor, place_sensor)]
    if False in is_there or (isinstance(charger.switch, Remote) and charger.switch.moot):
        return None
    meter = sensors.load_power(hass, settings.power_sensor)
    drawn_kw, reading = sensors.value_of(meter), charger.switch.read()
    lowest_kw = settings.min_current * settings.kw_per_a

    def power_kw() -> float | None:
        return sensors.value_of(meter)

    if reading and reading.value and (drawn_kw is None or drawn_kw > CHARGING_KW):
        return Experiment(settings=[(charger.switch, False)], expected_kw=-(drawn_kw or lowest_kw), power_kw=power_kw)
    if charger.dial is None:
        return Experiment(settings=[(charger.switch, True)], expected_kw=settings.power_kw, power_kw=power_kw)
    lowest = charger.dial, max(settings.min_current, charger.dial.scale().least)
    return Experiment(settings=[lowest, (charger.switch, True)], expected_kw=lowest_kw, power_kw=power_kw)
