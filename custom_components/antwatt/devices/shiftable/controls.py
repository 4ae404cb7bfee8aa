"""How a smart appliance is started, and what it says of its own programme."""

from datetime import datetime

from homeassistant.core import HomeAssistant

from ...drivers import finding, reports, sensors
from ...drivers.binding import Binding
from ...drivers.capabilities import Sensor, Starter
from ...drivers.entities import StartButton
from ...drivers.recipes import Actions, Recipe, Set, Words
from ...drivers.remote import RemoteStart
from .settings import ShiftableSettings


def build_starter(hass: HomeAssistant, settings: ShiftableSettings) -> Starter:
    """Start it by its brand's recipe, by the user's own, or by a button."""
    if (profile := finding.profile_of(settings.brand, "appliance")) and profile.recipe:
        return RemoteStart(Binding(hass, settings.brand_entities), profile.recipe)
    own = Binding(hass, {"own": settings.entity_id})
    if settings.start_actions:
        return RemoteStart(own, Recipe(main="own", states={True: (Actions(settings.start_actions),)}))
    if settings.start_option:
        return RemoteStart(own, Recipe(main="own", states={True: (Set("own", settings.start_option, always=True),)}))
    return StartButton(hass, settings.entity_id)


def running_sensor(hass: HomeAssistant, settings: ShiftableSettings) -> Sensor[bool]:
    """Read whether a programme runs, if the appliance says so itself."""
    if (profile := finding.profile_of(settings.brand, "appliance")) and (words := profile.running):
        return reports.in_words(hass, settings.brand_entities.get(words.role), words)
    if settings.running_states:
        return reports.in_words(hass, settings.status_entity, Words("status", yes=settings.running_states))
    return sensors.flag(hass, settings.status_entity)


def end_sensor(hass: HomeAssistant, settings: ShiftableSettings) -> Sensor[datetime]:
    """Read when the programme will end, if the appliance says so itself."""
    return reports.programme_end(hass, settings.brand_entities.get("ends"))
