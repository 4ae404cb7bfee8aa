"""A past day, week or month as the card draws it. Times are seconds since 1970."""

from datetime import date, datetime, timedelta
from typing import Any

from homeassistant.util import dt as dt_util

from ..control.home import Home
from ..ledger.days import Entry, Share
from ..ledger.history import History
from ..ledger.past import Past, PastRun
from ..model.clock import DAY, HOUR, SLOT, Period
from ..model.report import Role
from ..model.slots import Draw
from .card_view import run_view
from .history import device_response, names_in, slot_response
from .responses import rounded

PERIODS = ("day", "week", "month")


async def async_past_view(home: Home, history: History, period: str, back: int) -> dict[str, Any]:
    """Describe the period that lies so many before the present one. A week begins on Monday."""
    now = dt_util.utcnow()
    dates = _dates(period, back, dt_util.as_local(now).date())
    start, end = (dt_util.as_utc(dt_util.start_of_local_day(day)) for day in (dates[0], dates[-1] + DAY))
    past = await history.async_past(Period(start, end), now)
    detailed = period == "day" and all(entry.period.length == SLOT for entry in past.entries)
    return {
        "today": dt_util.as_local(now).date().isoformat(),
        "has_earlier": history.reaches_before(dates[0]),
        **_money(past.entries),
        "days": [{"date": key, **_money(past.days.get(key, []))} for key in map(date.isoformat, dates)],
        "slots": _slots(past, Period(start, min(end, now)), now) if detailed and past.entries else None,
        "devices": [
            _device(home, owner, name, past.shares.get(owner, Share()), past.runs.get(owner, []) if detailed else [])
            for owner, name in names_in(home, past).items()
        ],
    }


def _dates(period: str, back: int, today: date) -> list[date]:
    if period == "day":
        return [today - back * DAY]
    if period == "week":
        monday = today - timedelta(days=today.weekday(), weeks=back)
        return [monday + n * DAY for n in range(7)]
    year, month = divmod(today.year * 12 + today.month - 1 - back, 12)
    first = date(year, month + 1, 1)
    return [day for n in range(31) if (day := first + n * DAY).month == first.month]


def _money(entries: list[Entry]) -> dict[str, float | None]:
    if not entries:
        return {"cost": None, "saving": None}
    return {
        "cost": rounded(sum(each.cost for each in entries)),
        "saving": rounded(sum(each.saving for each in entries)),
    }


def _slots(past: Past, day: Period, now: datetime) -> dict[str, Any]:
    """List every quarter-hour of a day. One that was not seen has no price."""
    seen = {entry.start: slot_response(entry, now) for entry in past.entries}
    edges = [day.start + n * SLOT for n in range(-(-day.length // SLOT) + 1)]
    rows = [seen.get(edge, {}) for edge in edges[:-1]]
    blanks = {"price": None, "estimated": False, "grid_kw": 0, "generation_kw": 0, "limit_kw": None}
    columns = {key: [row.get(key, blank) for row in rows] for key, blank in blanks.items()}
    return {"edges": [int(edge.timestamp()) for edge in edges], **columns}


def _device(home: Home, owner: str, name: str, share: Share, runs: list[PastRun]) -> dict[str, Any]:
    def steady(run: PastRun) -> list[Draw]:
        return [Draw(run.period.start, run.period.end, run.energy_kwh / (run.period.length / HOUR))]

    view = device_response(home, owner, name, share) | {"runs": [run_view(run, steady(run)) for run in runs]}
    if owner in home.devices and home.devices[owner].role is Role.BATTERY:
        return view | {"energy_kwh": None, "cost": None}  # What it gave is in the others' figures.
    return view
