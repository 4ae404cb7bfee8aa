"""Machines with a programme, the lights, and everything that nobody manages."""

from dataclasses import dataclass

from .load import Load, Moment, Plug

# The minutes and kW of each phase.
type Cycle = tuple[tuple[float, float], ...]

# Fill, heat, wash, soak, rinse and spin.
WASH: Cycle = ((4, 0.04), (18, 2.0), (25, 0.15), (12, 0.003), (21, 0.14), (10, 0.5))
# Dry and cool, then a tumble now and then against creases.
DRY: Cycle = ((50, 2.2), (15, 1.2), (10, 0.2), *((4, 0.003), (1, 0.15)) * 6)
# Pre-rinse, heat, wash, drain, hot rinse, dry in its own heat, and drain.
DISHES: Cycle = ((10, 0.06), (15, 1.9), (40, 0.08), (8, 0.003), (17, 1.9), (14, 0.003), (1, 0.04))
# Knead, rest, knead, rise and bake.
BREAD: Cycle = ((15, 0.1), (14, 0.003), (6, 0.1), (40, 0.03), (45, 0.55))

STANDBY_KW = 0.001


@dataclass(kw_only=True)
class Machine(Plug):
    """A machine that, once loaded, runs whenever its plug gives power, and so resumes after a cut."""

    cycle: Cycle
    rated_kw: float = STANDBY_KW
    loaded: bool = True
    minutes_done: float = 0.0
    cycles_finished: int = 0
    minutes_interrupted: float = 0.0

    @property
    def status(self) -> str:
        """Return what its display shows."""
        if not self.loaded:
            return "empty"
        if self.on:
            return "running"
        return "interrupted" if self.minutes_done else "loaded"

    def power_kw(self, now: Moment) -> float:
        """Return the draw of the current phase."""
        if self.status == "running":
            end = 0.0
            for minutes, power_kw in self.cycle:
                end += minutes
                if self.minutes_done < end:
                    return power_kw
        return super().power_kw(now)

    def step(self, now: Moment, hours: float) -> None:
        """Go on with the cycle."""
        super().step(now, hours)
        if self.status == "interrupted":
            self.minutes_interrupted += hours * 60
        elif self.status == "running":
            self.minutes_done += hours * 60
            if self.minutes_done >= sum(minutes for minutes, _ in self.cycle):
                self.loaded, self.minutes_done = False, 0.0
                self.cycles_finished += 1


@dataclass(kw_only=True)
class Lights(Plug):
    """Lights that the family switches on in the evening and off at bedtime."""

    rated_kw: float = 0.18
    evening: bool = False

    def step(self, now: Moment, hours: float) -> None:
        """Switch as the evening begins and ends."""
        super().step(now, hours)
        evening = now.today("lights", 18, 19) <= now.hour < now.today("bedtime", 22, 23.5)
        if evening != self.evening:
            self.on = self.evening = evening


@dataclass(kw_only=True)
class BaseLoad(Load):
    """Everything without a meter of its own."""

    def power_kw(self, now: Moment) -> float:
        """Return standby, daytime life, the kettle and dinner."""
        weekend = now.local.weekday() >= 5
        at_home = 7 <= now.hour < 23 and (weekend or not 9 <= now.hour < 17)
        kettle = 0 <= now.hour - now.today("kettle", 6.5, 7.5) - weekend < 4 / 60
        dinner = 0 <= now.hour - now.today("dinner", 17.5, 19) < 0.75
        return (
            0.2
            + 0.04 * now.noise("standby", 0.1)
            + at_home * (0.3 + 0.15 * now.noise("life", 0.5))
            + 2.0 * kettle
            + 1.8 * dinner
        )
