"""How a load that may be paused follows the sun."""

from collections.abc import Callable
from datetime import datetime, timedelta

from ...control.device import Device
from ...model.clock import HOUR
from ...model.market import Market
from ...model.outlook import Outlook
from ...model.report import Usage
from ...model.sun import Appetite, Bid
from .pausable import PausableLoad

# Half the time between two readings of a usual meter.
NEAR_ENOUGH = timedelta(seconds=10)


class SunLoad:
    """Does its open job on the sun where that is cheaper than later, and may take more than the job."""

    def __init__(
        self,
        device: Device,
        load: PausableLoad,
        *,
        wear: float = 1.0,
        wants_more: Callable[[datetime], bool] = lambda _: False,
    ) -> None:
        self._settings = load.settings
        self._device, self._load, self._wear, self._wants_more = device, load, wear, wants_more

    def bid(self, market: Market) -> Bid | None:
        """Value the job that is open."""
        load, now, levels = self._load, market.outlook.slots.now, self._load.levels()
        if (job := load.open_job(now)) is None or job.is_met:
            return Bid(worth_per_kwh=None, firm=True) if self._wants_more(now) else None
        if job.urgent:
            return None
        bid = market.bid(self._device.id, job.hours * levels.full_kw, job.end, levels.lowest_kw, levels.full_kw)
        return Bid(worth_per_kwh=bid.worth_per_kwh, firm=bid.firm or self._is_planned_beyond_need(market.outlook))

    def appetite(self, bid: Bid, now: datetime, usage: Usage) -> Appetite | None:
        """Offer the levels that its minimum times and its budget of writes allow."""
        device, load = self._device, self._load
        if load.switch.value is None or device.agenda.run_now:
            return None
        job, want = load.open_job(now), load.throttle.want(now, usage)
        is_owed = bid.worth_per_kwh is not None and job is not None and job.hours * HOUR >= NEAR_ENOUGH
        least_kw = device.planned_kw(now) if bid.firm and (is_owed or self._runs_beyond_need) else 0.0
        useful_kw = [kw for kw in load.throttle.choices_kw(now) if kw + 1e-6 >= least_kw]
        if not (is_owed or self._wants_more(now)):
            useful_kw = useful_kw[:1]
        if not useful_kw:
            return None
        return Appetite(
            levels_kw=tuple(useful_kw),
            set_kw=want.set_kw,
            drawn_kw=want.drawn_kw,
            worth_per_kwh=bid.worth_per_kwh if is_owed else None,
            gear_kw=load.levels().lowest_kw if load.throttle.gears else 0.0,
            wear=self._wear,
        )

    @property
    def _runs_beyond_need(self) -> bool:
        """Whether a planned run may have a cause besides its job."""
        return self._settings.longest_rest is not None or self._settings.extra_below_price is not None

    def _is_planned_beyond_need(self, outlook: Outlook) -> bool:
        """Tell whether what is planned now may have such a cause."""
        threshold = self._settings.extra_below_price
        is_cheap = threshold is not None and outlook.rates.import_price[0] < threshold
        return bool(is_cheap or self._settings.longest_rest)
