"""A tariff as it stands on the bill. Every part is optional."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import inf
from typing import Self

from ..planner.problem import BlockMode
from .billing import Billing, Demand, Tiers
from .schedule import DayRules, Schedule, Settings, minute_of_day


@dataclass(frozen=True, kw_only=True)
class PowerStep:
    """A surcharge per kWh above a level of power: an amount, or a percentage of the price at the time."""

    above_kw: float
    surcharge: float = 0.0
    percent: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Tariff:
    """One version of a tariff.

    A kWh costs (the source's price * factor + markup + energy + tier) * tax_factor.
    An exported kWh earns the export source's price * export_factor + export.
    """

    starts: date
    energy: Schedule
    factor: float
    markup: float
    tax_factor: float
    export: Schedule
    export_factor: float
    limit_kw: Schedule
    days: DayRules
    power_steps: Sequence[PowerStep]
    block_mode: BlockMode
    tiers: Tiers
    demand: Demand | None
    billing: Billing

    @classmethod
    def from_settings(cls, parts: Settings) -> Self:
        """Build a tariff from its stored form, which has one part for each form of the dialog."""
        costs, days, blocks, bill = (parts.get(name, {}) for name in ("costs", "days", "blocks", "bill"))
        energy, export = (Schedule.from_settings(parts.get(name, {})) for name in ("energy", "export"))
        limit_kw = Schedule.from_settings(parts.get("limits", {}), "limit_kw", inf)
        return cls(
            starts=date.fromisoformat(parts.get("change", {}).get("starts", "1970-01-02")),
            energy=energy,
            factor=costs.get("factor", 1.0),
            markup=costs.get("markup", 0.0),
            tax_factor=1 + costs.get("tax_percent", 0.0) / 100,
            export=export,
            export_factor=parts["export"].get("factor", 1.0) if export_source(parts) else 0.0,
            limit_kw=limit_kw,
            days=DayRules(
                holidays=frozenset(days.get("holidays", ())),
                observed=days.get("observed"),
                day_starts=minute_of_day(days.get("day_starts", "00:00")),
                ignore_dst=days.get("ignore_dst", False),
                types=tuple(dict.fromkeys(energy.day_types + export.day_types + limit_kw.day_types)),
                usual_type=None if "price" in parts.get("energy", {}) else energy.cheapest_day_type,
            ),
            power_steps=tuple(
                PowerStep(above_kw=row["above_kw"], **row["surcharge"]) for row in blocks.get("steps", ())
            ),
            block_mode=blocks.get("mode", "marginal"),
            tiers=Tiers.from_settings(parts.get("tiers", {})),
            demand=Demand.from_settings(parts["demand"]) if "demand" in parts else None,
            billing=Billing(date.fromisoformat(bill.get("first_day", "2000-01-01")), int(bill.get("months", 1))),
        )


def export_source(parts: Settings) -> str | None:
    """Return what a stored version's export price follows, if it is more than typed amounts."""
    kind: str = parts.get("export", {}).get("source", "none")
    return None if kind == "none" else kind


def tariffs_from_settings(settings: Settings) -> tuple[Tariff, ...]:
    """Return the versions of a home's tariff, oldest first."""
    return tuple(Tariff.from_settings(parts) for parts in settings.get("tariffs") or [{}])
