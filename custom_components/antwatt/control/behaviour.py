"""What the loop asks of each kind of device."""

from datetime import datetime
from typing import Protocol, runtime_checkable

from ..model.clock import Period
from ..model.market import Market
from ..model.outlook import Need, Outlook
from ..model.power import Grant, Want
from ..model.report import Baseline, Report, Role, Usage
from ..model.routine import OwnDays, Routine
from ..model.slots import Draw, Slots
from ..model.sun import Appetite, Bid
from ..model.targets import Request, Target
from ..planner.plan import Plan
from ..planner.problem import Floats


class Behaviour[N: Need](Protocol):
    """Only `sense`, `follow`, `drive` and `async_learn` change anything. The rest just answer."""

    role: Role
    entity_keys: frozenset[str]

    @property
    def reachable(self) -> bool:
        """Whether its main entity can be read."""

    def sense(self, now: datetime) -> None:
        """Read the entities, and account for the time since the last call."""

    def need(self, outlook: Outlook) -> N:
        """State what it needs in the hours ahead."""

    def follow(self, plan: Plan, need: N, outlook: Outlook) -> list[Draw]:
        """Take its part of the plan that answers a need."""

    def want(self, now: datetime) -> Want:
        """State what it would draw now, and how far it can bend."""

    def drive(self, grant: Grant, now: datetime) -> None:
        """Bring the real device into line with the plan, within the grant."""

    def report(self, now: datetime) -> Report:
        """Say what it does, and why."""

    def usage(self, now: datetime) -> Usage:
        """Return its present draw."""

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Tell the ledger what stands for the present draw in a home without Antwatt."""

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return what it drew in past slots, with NaN for unknown."""


@runtime_checkable
class SunTaker(Protocol):
    """A device that can follow the sun between plans. What it gets is its `sun_kw`."""

    def bid(self, market: Market) -> Bid | None:
        """State what a kWh is worth to it under a new plan, unless it has to keep to that plan."""

    def appetite(self, bid: Bid, now: datetime) -> Appetite | None:
        """State what it could be set to now, unless it has to keep to the plan."""


@runtime_checkable
class Learner(Protocol):
    """A device that learns from the recorder, or needs a forecast."""

    async def async_learn(self, now: datetime) -> None:
        """Refresh what it has learnt. Called at the start and then hourly."""


@runtime_checkable
class Forgetful(Protocol):
    """A device that keeps what it has learnt."""

    def forget(self, now: datetime) -> None:
        """Start again from what the user stated."""


@runtime_checkable
class Bookable(Protocol):
    """A device that people can ask for a run."""

    @property
    def day_fields(self) -> frozenset[str]:
        """Which of `earliest`, `run_time`, `energy_kwh` and `target_level` a weekday can have, besides a deadline."""

    def routine(self, own_days: OwnDays) -> Routine:
        """Return its week, if some days are as given."""

    def target(self, request: Request, now: datetime) -> Target | None:
        """Return the target that a request means, or None if it asks for nothing new. This changes nothing."""

    def run_now(self, now: datetime) -> None:
        """Run without waiting."""

    def next_routine_run(self, now: datetime) -> Target | None:
        """Return the run that Skip would leave out."""


@runtime_checkable
class Supplied(Protocol):
    """A device that its supplier runs, in periods for which the whole home pays the lowest price."""

    def cheap_periods(self, now: datetime) -> list[Period]:
        """List the periods that are not over."""


@runtime_checkable
class ExportControl(Protocol):
    """A device that stops the export while its price is under zero."""

    @property
    def stops_export(self) -> bool:
        """Whether the plan may count on it."""


@runtime_checkable
class Stoppable(Protocol):
    """A device with something to do when its home stops."""

    def stop(self) -> None:
        """End its own work, and leave the real device safe."""
