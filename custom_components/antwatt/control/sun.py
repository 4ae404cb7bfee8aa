"""Follows the sun between plans: it asks the meters and the devices, and lets `share_sun` decide."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from math import inf

from ..const import LOGGER
from ..house.house import House
from ..learning.sun import DARK_KW
from ..model.market import Market, market_of
from ..model.report import Role
from ..model.schedule import Schedule
from ..model.signals import Reading
from ..model.sun import Appetite, Bid, Spare
from .behaviour import SunTaker
from .device import Device, for_each
from .lag import LONGEST_ANSWER, Lag
from .sun_share import Regret, share_sun

NOISE_KW = 0.1
# After this long at one level, what a device draws shows how much of it it takes.
SETTLED_AFTER = timedelta(minutes=1)
# A device's own meter that has not moved for this long after a change is believed again.
SLOWEST_METER = timedelta(minutes=3)
# A meter that is missing for less than this changes nothing.
BLINK = timedelta(minutes=3)
# One that takes nothing keeps a little of the sun, so that it is stopped when there is none.
LEAST_UPTAKE, MOST_UPTAKE = 0.1, 1.5


@dataclass
class Follower:
    """One device in the loop."""

    device: Device
    taker: SunTaker
    bid: Bid | None = None
    uptake: float = 1.0
    moved_at: datetime | None = None
    drew_kw: float = 0.0
    """What its meter showed when it was last moved."""
    least_kw: float | None = None
    """Its lowest choice at the last look, if it was in the loop."""

    def appetite(self, now: datetime) -> Appetite | None:
        """Ask the device, and put right what its meter cannot know yet."""
        device, bid = self.device, self.bid
        if bid is None or not device.steered or device.manual_until or device.on_trial:
            return None
        if (appetite := self.taker.appetite(bid, now)) is None:
            return None
        set_kw, drawn_kw = appetite.set_kw if device.sun_kw is None else device.sun_kw, appetite.drawn_kw
        lasted = now - self.moved_at if self.moved_at else SLOWEST_METER
        if drawn_kw == self.drew_kw and lasted < SLOWEST_METER and not device.grant.held:
            drawn_kw = set_kw * self.uptake
        elif set_kw and lasted >= SETTLED_AFTER:
            self.uptake = min(max(drawn_kw / set_kw, LEAST_UPTAKE), MOST_UPTAKE)
        if not set_kw:
            self.uptake = max(self.uptake, 1)
        return replace(appetite, set_kw=set_kw, drawn_kw=drawn_kw, uptake=self.uptake)


class Sun:
    """Sets each device's `sun_kw`. Whoever calls it drives the devices for which that changed."""

    def __init__(self, house: House, devices: Mapping[str, Device]) -> None:
        self._house = house
        takers = ((device, device.behaviour) for device in devices.values())
        self._followers = {each.id: Follower(each, taker) for each, taker in takers if isinstance(taker, SunTaker)}
        self._batteries = [device for device in devices.values() if device.role is Role.BATTERY]
        self._schedule: Schedule | None = None
        self._market: Market | None = None
        self._regret: Regret | None = None
        self._lag: Lag | None = None
        self._followed_at: datetime | None = None

    def check(self, now: datetime, schedule: Schedule | None, may_move: Callable[[Device], bool]) -> list[Device]:
        """Share the spare sun anew. Return the devices that are to draw something else."""
        if schedule is not self._schedule:
            self._take(schedule)
        free = [each.device for each in self._followers.values() if may_move(each.device)]
        appetites: dict[str, Appetite] = {}

        def ask(device: Device) -> None:
            if appetite := self._followers[device.id].appetite(now):
                appetites[device.id] = appetite

        market, levels_kw = self._market, {}
        net = self._net(now) if market else None
        if market and net and self._is_light(market, net):
            for_each(free, ask)
            self._followed_at = now
            levels_kw = self._share(market, appetites, net, now) if appetites else {}
        elif market and net is None and self._followed_at and now - self._followed_at < BLINK:
            for_each(free, ask)
            levels_kw = _as_they_are(appetites)
        for device in free:
            self._followers[device.id].least_kw = appetites[device.id].levels_kw[0] if device.id in appetites else None
        changed = [device for device in free if device.sun_kw != levels_kw.get(device.id)]
        for device in changed:
            device.sun_kw = levels_kw.get(device.id)
        return changed

    def _take(self, schedule: Schedule | None) -> None:
        """Ask each device what the sun is worth to it under a new plan."""
        self._schedule, self._market = schedule, None
        house = self._house
        if schedule is None or not (self._followers and house.meters.grid.sensors):
            return
        if not (house.generation.exists or schedule.outlook.generation_kw.any()):
            return
        market = self._market = market_of(schedule)

        def ask(device: Device) -> None:
            follower = self._followers[device.id]
            follower.bid = None
            follower.bid = follower.taker.bid(market)
            LOGGER.debug("%s: bids %s for the sun", device.name, follower.bid)

        for_each((each.device for each in self._followers.values()), ask)

    def _net(self, now: datetime) -> Reading[float] | None:
        """Return the grid's power as it would be without what the batteries do by themselves."""
        grid, battery_kw = self._house.meters.grid.reading(), self._house.battery_kw(now)
        if grid is None or battery_kw is None:
            return None
        is_told = battery_kw > 0 and any(each.behaviour.want(now).set_kw for each in self._batteries)
        return Reading(grid.value - (0.0 if is_told else battery_kw), grid.at)

    def _is_light(self, market: Market, net: Reading[float]) -> bool:
        """Tell whether there is sun to follow. In the dark, and while the grid is no dearer, the plan rules."""
        rates = market.outlook.rates
        if rates.import_price[0] <= max(rates.export_price[0], 0):
            return False
        made_kw = max(market.outlook.generation_kw[0], self._house.meters.generation.power_kw() or 0.0)
        return made_kw >= DARK_KW or net.value < -NOISE_KW

    def _share(
        self, market: Market, appetites: dict[str, Appetite], net: Reading[float], now: datetime
    ) -> dict[str, float]:
        if self._lag and self._lag.is_over(net):
            self._lag = None
        # One that joins, or that the plan has let go of, is decided on at once.
        if any(each.levels_kw[0] < _or_inf(self._followers[key].least_kw) for key, each in appetites.items()):
            self._regret = None
        if self._lag:
            levels_kw = _as_they_are(appetites)
        else:
            spare = self._spare(market, sum(each.drawn_kw for each in appetites.values()) - net.value, net, now)
            unfed = {key: replace(each, unfed=key in market.unfed) for key, each in appetites.items()}
            levels_kw, self._regret = share_sun(unfed, spare, self._regret, now)
        self._await(levels_kw, appetites, net, now)
        return levels_kw

    def _spare(self, market: Market, left_kw: float, net: Reading[float], now: datetime) -> Spare:
        """Say where what is left would go without the devices: into a battery first, then out, and then nowhere."""
        house, rates = self._house, market.outlook.rates
        house.sense_curtailment(now)
        curtailment, grid_kw, made_kw = house.generation.curtailment, house.grid_kw() or 0.0, house.generation_kw()
        # Sun that has no meter may be more than the one that has, so what is exported is always believed.
        if house.meters.generation.sensors and made_kw is not None:
            left_kw = min(left_kw, made_kw + max(-net.value, 0))
        left_kw, stored_kw = max(left_kw + curtailment.hidden_kw, 0), grid_kw - net.value
        takes_all = abs(stored_kw) > NOISE_KW and grid_kw > -NOISE_KW
        stored_kw = left_kw if takes_all else min(max(stored_kw, 0), left_kw)
        exported_kw = min(left_kw - stored_kw, curtailment.limit_kw)
        return Spare(
            clipped_kw=left_kw - stored_kw - exported_kw,
            exported_kw=exported_kw,
            stored_kw=stored_kw,
            export_price=float(rates.export_price[0]),
            stored_price=float(market.stored_price[0]),
            import_price=float(rates.import_price[0]),
        )

    def _await(
        self, levels_kw: dict[str, float], appetites: dict[str, Appetite], net: Reading[float], now: datetime
    ) -> None:
        """Decide nothing more until the meter has had the chance to show these changes."""
        moved = {key: each for key, each in appetites.items() if abs(levels_kw[key] - each.set_kw) > 1e-6}
        for key, appetite in moved.items():
            follower = self._followers[key]
            follower.moved_at, follower.drew_kw = now, follower.device.usage(now).draw_kw or 0.0
            LOGGER.debug("%s: takes %.2f kW for the sun, as %s", follower.device.name, levels_kw[key], appetite)
        if moved:
            change_kw = sum((levels_kw[key] - each.set_kw) * each.uptake for key, each in moved.items())
            self._lag = Lag(change_kw, net.value, now, LONGEST_ANSWER)


def _as_they_are(appetites: dict[str, Appetite]) -> dict[str, float]:
    return {key: each.nearest_kw(each.set_kw) for key, each in appetites.items()}


def _or_inf(power_kw: float | None) -> float:
    return inf if power_kw is None else power_kw
