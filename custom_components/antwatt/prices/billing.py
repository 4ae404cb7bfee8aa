"""The parts of a tariff that depend on a whole billing cycle: energy tiers and demand charges."""

from bisect import bisect_right
from calendar import monthrange
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from math import inf
from typing import Literal, NamedTuple, Self

from .schedule import MONTHS, Period, Settings

type Peaks = Mapping[date, float]
"""Each day's highest mean power in kW, among the stretches that count for the demand charge."""


class Cycle(NamedTuple):
    """The local days of one bill, from `start` up to `end`."""

    start: date
    end: date

    @property
    def days(self) -> list[date]:
        """The days billed."""
        return [self.start + timedelta(days=n) for n in range((self.end - self.start).days)]

    @property
    def month(self) -> str:
        """The month that the bill is named after: that of its last day."""
        return MONTHS[(self.end - timedelta(days=1)).month - 1]


@dataclass(frozen=True)
class Billing:
    """When bills begin: on the day of the month of `first_day`, every so many months."""

    first_day: date = date(2000, 1, 1)
    months: int = 1

    def cycle(self, day: date) -> Cycle:
        """Return the cycle that holds a day."""
        count = ((day.year - self.first_day.year) * 12 + day.month - self.first_day.month) // self.months
        count -= self._start(count) > day
        return Cycle(self._start(count), self._start(count + 1))

    def _start(self, count: int) -> date:
        year, month = divmod(self.first_day.year * 12 + self.first_day.month - 1 + count * self.months, 12)
        return date(year, month + 1, min(self.first_day.day, monthrange(year, month + 1)[1]))


@dataclass(frozen=True, kw_only=True)
class Band:
    """A change to the price of the kWh between two amounts of a cycle's use."""

    change: float
    from_kwh: float = 0.0
    to_kwh: float = inf
    months: Sequence[str] = MONTHS


@dataclass(frozen=True, kw_only=True)
class Tiers:
    """Energy tiers. In a cycle that spans two seasons, each band counts for its share of the days."""

    bands: Sequence[Band] = ()
    per_day: bool = False
    """The bands' amounts are multiplied by the days billed."""

    @classmethod
    def from_settings(cls, part: Settings) -> Self:
        """Build the tiers from their stored form."""
        return cls(bands=tuple(Band(**row) for row in part.get("bands", ())), per_day=part.get("per") == "day")

    def change(self, cycle: Cycle, used_kwh: float) -> float:
        """Return what is added to the price of the next kWh, once `used_kwh` have been used in the cycle."""
        return sum(change for low, high, change in self._bands_in(cycle) if low <= used_kwh < high)

    def cost(self, cycle: Cycle, used_kwh: float) -> float:
        """Return what the tiers add to a cycle's bill."""
        return sum(max(min(used_kwh, high) - low, 0) * change for low, high, change in self._bands_in(cycle))

    def _bands_in(self, cycle: Cycle) -> list[tuple[float, float, float]]:
        months = [MONTHS[day.month - 1] for day in cycle.days]
        scale = len(months) if self.per_day else 1
        shares = [sum(month in band.months for month in months) / len(months) for band in self.bands]
        return [
            (band.from_kwh * scale, band.to_kwh * scale, band.change * share)
            for band, share in zip(self.bands, shares, strict=True)
        ]


class Step(NamedTuple):
    """What a bill costs from a level of demand upwards."""

    from_kw: float
    price: float


class Headroom(NamedTuple):
    """What a higher peak today would cost."""

    paid_kw: float
    """Up to this level, nothing. With steps, the level itself already belongs to the dearer step."""
    per_kw: float
    """Each kW above it."""
    jump: float
    """Reaching it at all, once. Only a stepped charge has this."""


@dataclass(frozen=True, kw_only=True)
class Demand:
    """A charge on the mean of a cycle's highest daily peaks."""

    hours: Sequence[Period]
    """The periods in which peaks count, each with its price per kW. Their months are those of the bill."""
    minutes: int = 60
    """The averaging time. Its stretches follow the local clock."""
    floor_kw: float = 0.0
    top_days: int = 1
    steps: Sequence[Step] = ()
    per: Literal["day", "month", "year"] = "month"

    @classmethod
    def from_settings(cls, part: Settings) -> Self:
        """Build the charge from its stored form."""
        rows = part.get("periods") or [{}]
        return cls(
            hours=[Period.from_settings({"price": part.get("price", 0.0)} | row, "price") for row in rows],
            minutes=int(part.get("minutes", 60)),
            floor_kw=part.get("floor_kw", 0.0),
            top_days=int(part.get("top_days", 1)),
            steps=sorted(Step(**row) for row in part.get("steps", ())),
            per=part.get("per", "month"),
        )

    def periods_in(self, cycle: Cycle) -> list[Period]:
        """Return the periods in which peaks count for a cycle's bill."""
        return [period for period in self.hours if cycle.month in period.months]

    def level_kw(self, peaks: Peaks) -> float:
        """Return the demand that a cycle with these peaks is billed for."""
        top = sorted(peaks.values(), reverse=True)[: self.top_days]
        return max(sum(top) / len(top) if top else 0.0, self.floor_kw)

    def cost(self, cycle: Cycle, peaks: Peaks) -> float:
        """Return all that a cycle's peaks cost, also where a yearly mean spreads that over later bills."""
        level = self.level_kw(peaks)
        return (level * self._per_kw(cycle) + self._step_price(level)) * self._times(cycle)

    def headroom(self, cycle: Cycle, peaks: Peaks, today: date) -> Headroom:
        """Return the level that is already paid for today, and the price of going above it.

        Until the cycle has enough days for the mean, the missing ones are taken to be like today.
        """
        others = sorted((kw for day, kw in peaks.items() if day != today), reverse=True)
        fellows = others[: self.top_days - 1]
        weight = (self.top_days - len(fellows)) / self.top_days
        rest = sum(fellows) / self.top_days
        reached = max([peaks.get(today, 0.0), *others[self.top_days - 1 :]])
        level = max(rest + weight * reached, self.floor_kw)
        per_kw, jump = self._per_kw(cycle) * weight, 0.0
        if self.steps and not per_kw:
            above = next((step for step in self.steps if step.from_kw > level), Step(inf, self._step_price(level)))
            level, jump = above.from_kw, above.price - self._step_price(level)
        return Headroom((level - rest) / weight, per_kw * self._times(cycle), jump * self._times(cycle))

    def _per_kw(self, cycle: Cycle) -> float:
        return max((period.value for period in self.periods_in(cycle)), default=0.0)

    def _step_price(self, level_kw: float) -> float:
        # Rounded, because a mean that is exactly on a threshold belongs to the higher step.
        index = bisect_right(self.steps, round(level_kw, 9), key=lambda step: step.from_kw)
        return self.steps[index - 1].price if index else 0.0

    def _times(self, cycle: Cycle) -> float:
        """Return how many times the stated prices are due in a cycle."""
        months = round(len(cycle.days) / 30.4)
        return {"day": len(cycle.days), "month": months, "year": months / 12}[self.per]
