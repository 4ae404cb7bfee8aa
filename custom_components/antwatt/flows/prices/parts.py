"""The parts of a tariff. Each is one short form, and one entry of the stored tariff."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

from homeassistant.core import HomeAssistant

from ...drivers import states
from ...forms.typed import as_clock
from ...model.clock import WEEKDAYS
from ...prices.billing import Tiers
from ...prices.errors import PriceError
from ...prices.holidays import OBSERVED
from ...prices.schedule import MONTHS, Schedule, Settings, Stretch
from ...prices.special_days import day_type
from ...prices.tariff import Tariff
from ..pages import Page, RefusedError, refused
from .questions import (
    Clock,
    Holidays,
    Number,
    Periods,
    Picked,
    Price,
    Question,
    Rows,
    Surcharge,
    choice,
    entity,
    hours_of,
    option_label,
)

MAX_DAY_TYPES = 10


@dataclass(frozen=True)
class Part:
    """A form's questions, and a check of them together that raises RefusedError."""

    questions: Sequence[Question]
    check: Callable[[HomeAssistant, Settings], None] = lambda hass, part: None


def _refuse(field: str, key: str, **details: object) -> RefusedError:
    return refused(field, PriceError(key, **details))


def _when(hass: HomeAssistant, schedule: Schedule, stretch: Stretch) -> dict[str, str]:
    """Describe a stretch, naming its weekday, month and type only if the periods tell those apart."""
    weekday, month, kind = stretch.day
    parts = (
        any(len(period.weekdays) < len(WEEKDAYS) for period in schedule.periods)
        and option_label(hass, "weekday", weekday),
        any(len(period.months) < len(MONTHS) for period in schedule.periods) and option_label(hass, "month", month),
        kind,
    )
    day = ", ".join(part for part in parts if part)
    return {"start": as_clock(stretch.start), "end": as_clock(stretch.end), "day": f" ({day})" if day else ""}


def _check_overlaps(hass: HomeAssistant, part: Settings, value_key: str = "price") -> None:
    schedule = Schedule.from_settings(part, value_key)
    if len(schedule.day_types) > MAX_DAY_TYPES:
        raise _refuse("periods", "too_many_day_types", types=MAX_DAY_TYPES)
    if overlap := schedule.first_overlap():
        first, second, stretch = overlap
        one, other = (f"{n + 1} ({hours_of(part['periods'][n])})" for n in (first, second))
        raise _refuse("periods", "overlap", first=one, second=other, **_when(hass, schedule, stretch))


def _check_energy(hass: HomeAssistant, part: Settings) -> None:
    if not part:
        raise _refuse("price", "missing")
    _check_overlaps(hass, part)
    schedule = Schedule.from_settings(part)
    if "price" not in part and (gap := schedule.first_gap()):
        raise _refuse("periods", "gap", **_when(hass, schedule, gap))


def _check_distinct(part: Settings, key: str) -> None:
    levels = [row[key] for row in part.get("steps", ())]
    if len(set(levels)) < len(levels):
        raise _refuse("steps", "same_level")


def _check_tiers(hass: HomeAssistant, part: Settings) -> None:
    bands = list(enumerate(Tiers.from_settings(part).bands, 1))
    for n, band in bands:
        if band.to_kwh <= band.from_kwh:
            raise _refuse("bands", "empty_band", row=n)
    for (first, one), (second, other) in combinations(bands, 2):
        if one.from_kwh < other.to_kwh and other.from_kwh < one.to_kwh and set(one.months) & set(other.months):
            raise _refuse("bands", "tiers_overlap", first=first, second=second)


def _check_demand(hass: HomeAssistant, part: Settings) -> None:
    _check_distinct(part, "from_kw")
    prices = [row.get("price") for row in part.get("periods") or [part]]
    if "steps" in part and (any(prices) or "price" in part):
        raise _refuse("steps", "steps_and_price")
    if "steps" not in part and not all(price or "price" in part for price in prices):
        raise _refuse("price", "missing")
    for month in MONTHS:
        rows = [row for row in part.get("periods", ()) if month in row.get("months", MONTHS)]
        if len({row.get("price", part.get("price")) for row in rows}) > 1:
            raise _refuse("periods", "two_demand_prices", month=option_label(hass, "month", month))


def check_day_types(hass: HomeAssistant, version: Settings, periods_page: Page | None) -> None:
    """Refuse periods for a type of day that no entity will ever name."""
    rules = Tariff.from_settings(version).days
    if not (types := rules.types):
        return
    if (entity_id := version["days"].get("type_entity_id")) is None:
        raise _refuse("type_entity_id", "day_types_need_entity", types=", ".join(types))
    state = hass.states.get(entity_id)
    options = states.options(hass.states.get(entity_id))
    if options and (unknown := set(types) - {option.casefold() for option in options}):
        raise refused(
            "base", PriceError("unknown_day_type", value=min(unknown), types=", ".join(options)), periods_page
        )
    today = state and state.domain != "calendar" and day_type(state.state)
    if today and rules.usual_type and today not in types:
        raise refused("base", PriceError("day_type_without_price", value=today, types=", ".join(types)), periods_page)


_DAYS = choice("days", WEEKDAYS, "weekday", multiple=True, mode="list")
_MONTHS = choice("months", MONTHS, "month", multiple=True, mode="dropdown")
_FACTOR = Number("factor", low=-999, high=999)


def _periods(value: Question, *more: Question, required: bool = False) -> Rows:
    columns = (Clock("start", required=True), Clock("end", required=True), value, _DAYS, _MONTHS, *more)
    return Periods("periods", required=required, columns=columns, labels="period")


def _power(key: str, *, required: bool = False, low: float = 0.0) -> Number:
    return Number(key, required=required, unit="kW", low=low, high=999)


_PRICED_PERIODS = _periods(Price("price", required=True), Question("day_type"))
_PER_KW = Number("price", unit="{currency}/kW")

EXPORT_SOURCES = ("none", "import", "entity", "provider")

PARTS = {
    "energy": Part((Price("price"), _PRICED_PERIODS), _check_energy),
    "costs": Part((Price("markup"), Number("tax_percent", unit="%", low=-99, high=200), _FACTOR)),
    "export": Part(
        (choice("source", EXPORT_SOURCES, "export_source", default="none"), Price("price"), _PRICED_PERIODS, _FACTOR),
        _check_overlaps,
    ),
    "blocks": Part(
        (
            Rows(
                "steps",
                required=True,
                columns=(_power("above_kw", required=True), Surcharge("surcharge", required=True)),
                labels="power_block",
            ),
            choice("mode", ("marginal", "whole"), "block_mode", default="marginal"),
        ),
        lambda hass, part: _check_distinct(part, "above_kw"),
    ),
    "tiers": Part(
        (
            Rows(
                "bands",
                required=True,
                columns=(
                    Number("from_kwh", unit="kWh"),
                    Number("to_kwh", unit="kWh"),
                    Price("change", required=True),
                    _MONTHS,
                ),
                labels="tier",
            ),
            choice("per", ("bill", "day"), "tier_per", default="bill"),
        ),
        _check_tiers,
    ),
    "demand": Part(
        (
            _PER_KW,
            choice("per", ("day", "month", "year"), "demand_per", default="month", mode="dropdown"),
            choice("minutes", ("15", "30", "60"), "demand_minutes", default="60", mode="dropdown"),
            _periods(_PER_KW),
            _power("floor_kw"),
            Number("top_days", low=1, high=28, whole=True),
            Rows(
                "steps",
                columns=(_power("from_kw", required=True), Number("price", required=True, unit="{currency}")),
                labels="demand_step",
            ),
        ),
        _check_demand,
    ),
    "limits": Part(
        (_periods(_power("limit_kw", required=True, low=0.1), required=True), _power("limit_kw", low=0.1)),
        lambda hass, part: _check_overlaps(hass, part, "limit_kw"),
    ),
    "events": Part((entity("entity_id", "calendar", required=True), Price("price", required=True))),
    "days": Part(
        (
            Holidays("holidays"),
            choice("observed", OBSERVED, "observed", mode="dropdown"),
            entity("holiday_entity_id", "calendar", "binary_sensor", "input_boolean"),
            entity("type_entity_id", "sensor", "select", "input_select", "calendar"),
            entity("tomorrow_type_entity_id", "sensor", "select", "input_select"),
            Clock("day_starts"),
            Picked("ignore_dst", config={"boolean": {}}),
        )
    ),
    "bill": Part(
        (
            Picked("first_day", config={"date": {}}),
            Number("months", low=1, high=12, whole=True),
        )
    ),
    "change": Part((Picked("starts", required=True, config={"date": {}}),)),
}
