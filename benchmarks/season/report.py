"""The results as Markdown tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import fmean

from .meter import Result
from .outcome import Outcome
from .settings import HOME

CONTESTANTS = {"unscheduled": "Unscheduled", "rule": "Usual rule", "antwatt": "Antwatt", "hindsight": "Hindsight"}

type Row = Sequence[object]
type Weeks = Sequence[Outcome]


def report(outcomes: Weeks) -> str:
    """Return the tables, and a line for each missed deadline and each error."""
    homes: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        homes.setdefault(outcome.week.home, []).append(outcome)
    totals = [_shares(home, "all", weeks) for home, weeks in homes.items()]
    tables = [
        _table(
            "Home|Contestant|Metered|Saving|Peak kW|PAR|Over limit kWh|Wait h|Room °C|Discomfort K·h|Switches|Missed",
            (_measures(home, name, weeks) for home, weeks in homes.items() for name in CONTESTANTS),
        ),
        _table(
            "Home|Season|Usual rule|Antwatt|Bound|Share|Fair bound|Fair share|Ledger|Ledger error",
            [*(_shares(each.week.home, each.week.season, [each]) for each in outcomes), *totals],
        ),
        _table(
            "Home|Device|Usual rule|Antwatt|Hindsight|Ledger",
            (row for home, weeks in homes.items() for row in _devices(home, weeks)),
        ),
    ]
    return "\n\n".join([*tables, *_troubles(outcomes)])


def _measures(home: str, contestant: str, weeks: Weeks) -> Row:
    results = [each.results[contestant] for each in weeks]
    return [
        home,
        CONTESTANTS[contestant],
        sum(each.bill for each in results),
        sum(each.saving(contestant) for each in weeks),
        f"{max(each.peak_kw for each in results):.1f}",
        f"{fmean(each.peak_kw / each.mean_kw for each in results):.1f}",
        f"{sum(each.over_limit_kwh for each in results):.1f}",
        f"{fmean(each.waiting_hours for each in results):.1f}",
        f"{fmean(_comfort_c(each, contestant) for each in weeks):+.2f}",
        f"{sum(each.room_degree_hours + each.tank_degree_hours for each in results):.1f}",
        sum(sum(each.switches.values()) for each in results),
        sum(len(each.missed) for each in results),
    ]


def _comfort_c(outcome: Outcome, contestant: str) -> float:
    """Return how much warmer the room was than unscheduled, or in summer how much cooler."""
    warmer_c = outcome.results[contestant].room_mean_c - outcome.results["unscheduled"].room_mean_c
    return warmer_c if outcome.week.room_mode == "heat" else -warmer_c


def _shares(home: str, season: str, weeks: Weeks) -> Row:
    rule, antwatt = (sum(each.saving(name) for each in weeks) for name in ("rule", "antwatt"))
    bound = sum(each.saving_at(each.bound) for each in weeks)
    fair = sum(each.saving_at(each.fair_bound) for each in weeks)
    ledger = sum(each.results["antwatt"].ledger[HOME] for each in weeks)
    shares = f"{antwatt / bound:.0%}", fair, f"{antwatt / fair:.0%}"
    return [home, season, rule, antwatt, bound, *shares, ledger, f"{ledger / antwatt - 1:+.0%}"]


def _devices(home: str, weeks: Weeks) -> Iterator[Row]:
    def row(label: str, cost: Callable[[Result], float], ledger: object = "") -> Row:
        names = ("rule", "antwatt", "hindsight")
        savings = (
            sum(cost(each.results["unscheduled"]) - cost(each.results[name]) for each in weeks) for name in names
        )
        return [home, label, *savings, ledger]

    for device in weeks[0].results["antwatt"].costs:
        if device != "solar":
            claims = [ledger[device] for each in weeks if device in (ledger := each.results["antwatt"].ledger)]
            yield row(device, lambda result, device=device: result.costs[device], sum(claims) if claims else "")  # type: ignore[misc]
    yield row("left in stores", lambda result: result.next_day)


def _troubles(outcomes: Weeks) -> Iterator[str]:
    for outcome in outcomes:
        for name, result in outcome.results.items():
            for trouble in [*result.missed, *result.errors]:
                yield f"{outcome.week.home}, {outcome.week.season}, {CONTESTANTS[name]}: {trouble}"


def _table(heading: str, rows: Iterable[Row]) -> str:
    titles = heading.split("|")
    lines = [" | ".join(f"{cell:z.2f}" if isinstance(cell, float) else str(cell) for cell in row) for row in rows]
    return "\n".join([f"| {' | '.join(titles)} |", "|" + "---|" * len(titles), *(f"| {line} |" for line in lines)])
