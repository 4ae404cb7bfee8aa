"""What energy will cost a device later, under each of several skies. That is what a kWh now is worth to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

import numpy as np

from ..planner.problem import Floats
from .clock import HOUR, SLOT, Period
from .outlook import Outlook, owner_of
from .schedule import Schedule
from .sun import Bid

# Seven skies that are equally likely, in standard deviations of the forecast's error.
SKIES = np.array([-1.47, -0.79, -0.37, 0.0, 0.37, 0.79, 1.47])
# Clouds come and go within a slot, so it counts as a duller and a brighter half.
FLICKER = 0.2
# Nothing is put off into the last of a window.
MARGIN = 2 * SLOT
# Prices that differ by less than this share of their mean count as equal.
TIE = 0.002


@dataclass(frozen=True, kw_only=True)
class Market:
    """The slots after the present one, as one plan leaves them."""

    outlook: Outlook
    loads_kw: Mapping[str, Floats]
    """What each device but the batteries is planned to draw."""
    stored_price: Floats
    """What a kWh of sun earns in each slot, in a battery or as export."""
    peak_kw: float
    """The draw from the grid above which power costs more than its price."""
    rooms_kw: Mapping[str, Floats] = field(default_factory=dict)
    """What the fuses leave each device."""
    unfed: frozenset[str] = frozenset()
    """The devices that a battery must not supply."""

    def bid(self, key: str, need_kwh: float, until: datetime, lowest_kw: float, full_kw: float) -> Bid:
        """Value a need that may be met at any time until a moment, by the last kWh that it would take."""
        outlook, price = self.outlook, float(self.outlook.rates.import_price[0])
        prices, sizes_kwh = self._offers(key, until, lowest_kw, full_kw)

        def worth(energy_kwh: float) -> float:
            last = (sizes_kwh < max(energy_kwh, 1e-6)).sum(axis=1)
            return float(prices[np.arange(len(prices)), last].mean())

        planned_kwh, tie = float(self.loads_kw[key][0] * outlook.slots.hours[0]), TIE * outlook.mean_price
        firm = worth(need_kwh) > price + tie or worth(need_kwh - planned_kwh) > price - tie
        return Bid(worth_per_kwh=worth(need_kwh), firm=firm)

    def heat_worth(self, key: str, full_kw: float, loss_per_hour: float) -> float | None:
        """Value heat that is stored now by the planned heating that it would replace, less what leaks until then."""
        slots, own_kw = self.outlook.slots, self.loads_kw[key]
        later_kwh = (own_kw * slots.hours)[1:]
        # What an hour at full power stores is all that is looked at.
        replaced_kwh = np.clip(full_kw - (later_kwh.cumsum() - later_kwh), 0, later_kwh)
        if replaced_kwh.sum() < full_kw * SLOT / HOUR:
            return None
        covered = np.clip(self._spare_kw(key) / full_kw, 0, 1).mean(axis=(0, 1))
        price = covered * self._sun_price + (1 - covered) * self.outlook.rates.import_price
        kept = np.exp(-loss_per_hour * slots.hours.cumsum())
        return float(np.average((price * kept)[1:], weights=replaced_kwh))

    def _offers(self, key: str, until: datetime, lowest_kw: float, full_kw: float) -> tuple[Floats, Floats]:
        """Return the rising prices of energy under each sky, and how much there is up to each."""
        outlook, slots, spare_kw = self.outlook, self.outlook.slots, self._spare_kw(key)
        hours = slots.hours * slots.shares(Period(slots.edges[1], until - MARGIN)) / spare_kw.shape[1]
        sure_kw = outlook.limit_kw + outlook.sure_sun_kw - self._drawn_kw + self.loads_kw[key]
        most_kw = np.minimum(np.minimum(self.rooms_kw.get(key, full_kw), full_kw), sure_kw)
        room_kw = np.minimum(self.peak_kw + spare_kw, most_kw)
        room_kw = np.where(room_kw + 1e-6 < lowest_kw, 0, room_kw)
        # It cannot run under its lowest power, so a weak sun has to be topped up.
        sunny_kw = np.minimum(np.maximum(spare_kw, lowest_kw), room_kw)
        sun_kw = np.clip(spare_kw, 0, sunny_kw)
        paid_kw = sun_kw - np.clip(spare_kw - outlook.export_limit_kw, 0, sun_kw)
        cost = paid_kw * self._sun_price + (sunny_kw - sun_kw) * outlook.rates.import_price
        import_price = np.broadcast_to(outlook.rates.import_price, spare_kw.shape)
        prices = np.hstack([cost / np.maximum(sunny_kw, 1e-9), import_price]).reshape(len(SKIES), -1)
        sizes_kwh = (np.hstack([sunny_kw, room_kw - sunny_kw]) * hours).reshape(len(SKIES), -1)
        order = prices.argsort(axis=1)
        unmet = np.full((len(SKIES), 1), outlook.unmet_cost)
        return np.hstack([np.take_along_axis(prices, order, 1), unmet]), np.take_along_axis(sizes_kwh, order, 1).cumsum(
            1
        )

    def _spare_kw(self, key: str) -> Floats:
        """Return what the rest of the home leaves of the sun, by sky, half and slot."""
        return self._left_kw + self.loads_kw[key]

    @cached_property
    def _left_kw(self) -> Floats:
        outlook = self.outlook
        shares = np.exp(outlook.sun_spread * SKIES[:, None] + FLICKER * np.array([-1, 1]))
        left_kw: Floats = shares[..., None] * outlook.generation_kw - self._drawn_kw
        return left_kw

    @cached_property
    def _drawn_kw(self) -> Floats:
        return sum(self.loads_kw.values(), self.outlook.base_kw)

    @cached_property
    def _sun_price(self) -> Floats:
        rates = self.outlook.rates
        price: Floats = np.minimum(self.stored_price, rates.import_price)
        return price


def market_of(schedule: Schedule) -> Market:
    """Read a plan."""
    outlook, plan, batteries = schedule.outlook, schedule.plan, schedule.problem.batteries
    loads = schedule.draws.keys() - {battery.id for battery in batteries}
    stored_prices = [plan.stored_worth[battery.id] * battery.efficiency for battery in batteries]
    peaks_kw = [block.above_kw for block in outlook.rates.blocks]
    if outlook.peak_charge.per_kw:
        peaks_kw.append(max(outlook.peak_charge.already_kw, float(plan.grid_kw.max())))
    return Market(
        outlook=outlook,
        loads_kw={key: outlook.slots.mean_kw(draws) for key, draws in schedule.draws.items() if key in loads},
        stored_price=np.max([outlook.rates.export_price, *stored_prices], axis=0),
        peak_kw=min(peaks_kw, default=np.inf),
        rooms_kw={owner_of(name): room_kw for name, room_kw in plan.room_kw.items()},
        unfed=frozenset(owner_of(name) for battery in batteries for name in battery.never_feeds),
    )
