"""The pages of a home's dialog, and their order. Every way through them ends on the check page."""

from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_NAME
from homeassistant.core import HomeAssistant

from ..const import CONF_GRID_LIMIT_KW, CONF_PRICES
from ..control.away import CONF_AWAY_CALENDAR
from ..drivers.phase_currents import async_phase_currents
from ..forms import fields
from ..house.meters import CONF_METERS
from .check import async_check_texts
from .grid_limit import GRID_LIMIT
from .house import async_offered_meters, cancelling_faults, meter_fields
from .pages import Answers, Menu, Page, RefusedError
from .prices import SOURCES, PricePages
from .prices.questions import choice, read_answers, show_answers

AWAY_CALENDAR = fields.entity(CONF_AWAY_CALENDAR, ["calendar"])


def _calendar(answers: Answers) -> dict[str, Any]:
    return {key: value for key, value in answers.items() if key == CONF_AWAY_CALENDAR}


class HomePages:
    """Holds a home's settings as they stand in the dialog. Nothing is saved before the check page is submitted."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry | None, typed: dict[str, Answers]) -> None:
        self._hass, self._entry = hass, entry
        self.title = entry.title if entry else hass.config.location_name
        self.data: dict[str, Any] = dict(entry.data) if entry else {}
        self.prices = PricePages(hass, entry, typed, self._async_prices_chosen)

    async def async_basics(self) -> Page:
        """Ask for the name and the grid limit."""
        is_first = CONF_PRICES not in self.data

        async def submit(answers: Answers) -> Page | Menu:
            limit = read_answers([GRID_LIMIT], answers, self._hass)
            self.title = answers[CONF_NAME].strip()
            kept = {
                key: value for key, value in self.data.items() if key not in (CONF_GRID_LIMIT_KW, CONF_AWAY_CALENDAR)
            }
            self.data = kept | limit | _calendar(answers)
            return SOURCES if is_first else await self._async_check()

        return Page(
            step_id="user",
            # A newcomer is not asked for the calendar.
            fields=[
                *fields.required(fields.name()),
                GRID_LIMIT.field(self._hass),
                *[AWAY_CALENDAR] * bool(self._entry),
            ],
            shown={CONF_NAME: self.title} | show_answers([GRID_LIMIT], self.data, self._hass) | _calendar(self.data),
            topic="user",
            submit=submit,
        )

    async def async_meters(self) -> Page:
        """Ask for the meters and forecasts. Until that is answered, they are those of the Energy dashboard."""
        shown = dict(self.data[CONF_METERS] if CONF_METERS in self.data else await async_offered_meters(self._hass))
        entries = shown.get("forecast_entries", ())
        shown["forecast_entries"] = [each for each in entries if self._hass.config_entries.async_get_entry(each)]

        async def submit(answers: Answers) -> Page:
            if faults := cancelling_faults(answers):
                raise RefusedError(faults)
            # Only with a fuse that is new, so that currents which were cleared stay cleared.
            is_new = "fuse_a" in answers and "fuse_a" not in shown and not answers.get("phase_currents")
            if is_new and len(grid := answers.get("grid_power", ())) == 1:
                answers = answers | {"phase_currents": await async_phase_currents(self._hass, grid[0])}
            self.data[CONF_METERS] = {key: value for key, value in answers.items() if value != []}
            return await self._async_check()

        return Page(
            step_id="meters",
            fields=meter_fields(self._hass, shown),
            shown=shown,
            defaults={key: ids for key, ids in shown.items() if ids and isinstance(ids, list)},
            topic="meters",
            submit=submit,
        )

    async def _async_prices_chosen(self, prices: dict[str, Any]) -> Page:
        self.data[CONF_PRICES] = prices
        has_seen_meters = self._entry is not None or CONF_METERS in self.data
        if not has_seen_meters and await async_offered_meters(self._hass):
            return await self.async_meters()
        return await self._async_check()

    async def _async_check(self) -> Page:
        first = self.prices.first_page
        ways = ["save", "user", *(["tariff"] if first else []), "prices", "meters"]

        async def submit(answers: Answers) -> Page | Menu | None:
            match answers["go_to"]:
                case "user":
                    return await self.async_basics()
                case "meters":
                    return await self.async_meters()
                case "prices":
                    return SOURCES
                case "tariff":
                    return self.prices.first_page
            return None

        return Page(
            step_id="check",
            fields=[choice("go_to", ways, "go_to", mode="list").field(self._hass)],
            defaults={"go_to": "save"},
            placeholders=await async_check_texts(self._hass, self.data, self.prices.outcome),
            can_go_back=False,
            submit=submit,
        )
