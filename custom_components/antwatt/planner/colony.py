"""The colony's rounds: each ant takes a few loads out of its plan and puts them back."""

import numpy as np

from .ants import Ants
from .clock import Clock
from .draws import Draws
from .problem import Ints
from .settings import Settings
from .trails import Trails

PULL = 0.005
"""What a trail takes off the price of a slot for each factor of e in its weight, as a share of the mean price."""
HOMING = 2
"""How many ants set out from the best plan in every round. The others wander on from their own."""
SETBACK = 0.1
LAG = 0.4
"""The loss that a wanderer typically accepts, and how far it may fall behind, as shares of all gains so far."""
WORTHWHILE = 3
"""The gain that renews the colony's patience, as a multiple of a negligible one."""
MOST_GAINED = 0.03
"""Gains count up to this share of what the planned energy is worth."""
MOST_SLOT_ROUNDS = 5000
"""The most patience that gains can buy, times the slots: rounds are cheap on a short horizon."""


class Colony:
    """Holds the best plan, and the plan of each ant."""

    def __init__(self, best: Ants, settings: Settings, rng: np.random.Generator, clock: Clock) -> None:
        self._draws = Draws(best.home, settings, rng, settings.ants)
        self.best, self.rounds = best, 0
        self._ants = best.take([0] * self._draws.ants)
        self._first_cost = best.costs()[0]
        self._trails, self._clock = Trails(best.home, settings), clock

    def search(self, patience: int, *, thorough: bool) -> bool:
        """Run rounds until `patience` in a row have gained nothing worth having. Return whether there was time.

        Large gains show that the home is a hard one, so in a `thorough` search they buy more patience.
        """
        home, mark, idle, earned = self.best.home, self._first_cost, 0, 0.0
        most_earned = min((2 * home.parts) ** 2, MOST_SLOT_ROUNDS / home.problem.slots) * thorough
        while idle < patience + earned:
            if not self._round():
                return False
            self.rounds += 1
            idle += 1
            cost, worthwhile = self.best.costs()[0], WORTHWHILE * self.best.negligible()
            if cost < mark - worthwhile:
                mark, idle, earned = cost, 0, min(self._gained() / worthwhile, most_earned)
        return True

    def _round(self) -> bool:
        """Return whether there was time to finish."""
        if self._clock.is_over():
            return False
        draws, ants = self._draws, self._ants.take(np.arange(len(self._ants)))
        lifted = draws.loads_to_lift(self.best)
        ants.ceiling_kw = draws.ceilings_kw(ants)
        buffer, blur_kw, boldness = ants.buffer(draws.give_kw()), draws.blur_kw(), draws.boldness()
        # The ants share one order. Each lifts only some loads ahead of their turn, which gives it an order of its own.
        ants.lift(lifted, stay=draws.coins(len(lifted)))
        for load in lifted[:-1]:
            bend = (draws.noise() - PULL * self._trails.pull(load)) * boldness
            ants.place(load, bend=bend, buffer=buffer, blur_kw=blur_kw)
            if self._clock.is_over():
                return False
        # The last load sees true prices at once, which saves placing it twice.
        for load in np.roll(lifted, 1):
            ants.place(load, bend=draws.drift(), buffer=buffer)
            if self._clock.is_over():
                return False
        ants.dispatch(afresh=np.logical_and(*draws.coins(2)), clock=self._clock)
        self._learn(ants, lifted)
        self._move_on(ants)
        return not self._clock.is_over()

    def _learn(self, ants: Ants, lifted: Ints) -> None:
        self._trails.wear(ants, lifted)
        winner = ants.best()
        if winner.beats(self.best):
            self.best = winner
        self._trails.reinforce(self.best)

    def _move_on(self, ants: Ants) -> None:
        """Let each ant keep its new plan, go back to its last, or return to the best."""
        least, gained = self.best.costs()[0], self._gained()
        accepts = ants.costs() <= self._ants.costs() + SETBACK * gained * self._draws.tolerances()
        self._ants.adopt(ants, accepts)
        returns = (np.arange(len(ants)) < HOMING) | (self._ants.costs() > least + LAG * gained)
        self._ants.adopt(self.best, returns)

    def _gained(self) -> float:
        return float(np.clip(self._first_cost - self.best.costs()[0], 0, MOST_GAINED * self.best.worth_planned()))

    def tidy(self) -> None:
        """Settle the ties that the ants' drift has left unsettled."""
        tidy = self.best.take([0])
        tidy.hold_peak()
        for load in tidy.home.smallest_first:
            if self._clock.is_over():
                return
            tidy.place(load)
        tidy.dispatch(afresh=False, clock=self._clock)
        if tidy.beats(self.best):
            self.best = tidy
