"""The car and the home battery."""

from dataclasses import dataclass

from .load import Moment, Plug

VOLTS = 230
BATTERY_MODES = ("self_use", "hold", "charge", "discharge")


@dataclass(kw_only=True)
class Car(Plug):
    """A car on a single-phase charger. It is away during working hours."""

    rated_kw: float = 32 * VOLTS / 1000
    current_a: float = 16.0
    capacity_kwh: float = 60.0
    level: float = 0.45
    efficiency: float = 0.9
    plugged_in: bool = True

    def power_kw(self, now: Moment) -> float:
        """Return the charger's draw."""
        wanted_kw = self.current_a * VOLTS / 1000 if self.plugged_in and self.level < 1 else 0.0
        return min(super().power_kw(now), wanted_kw)

    def step(self, now: Moment, hours: float) -> None:
        """Charge or drive."""
        super().step(now, hours)
        driving_kw = 0 if self.plugged_in else now.today("driving", 0.6, 1.6)
        gain_kwh = hours * (self.efficiency * self.power_kw(now) - driving_kw)
        self.level = min(max(self.level + gain_kwh / self.capacity_kwh, 0), 1)
        at_work = now.today("leaving", 7.5, 8.25) <= now.hour < now.today("return", 17, 18.5)
        self.plugged_in = now.local.weekday() >= 5 or not at_work


@dataclass(kw_only=True)
class Battery:
    """A home battery. `set_kw` is its power in the modes charge and discharge."""

    capacity_kwh: float = 10.0
    rated_kw: float = 5.0
    one_way_efficiency: float = 0.95
    level: float = 0.5
    mode: str = "self_use"
    set_kw: float = 5.0
    charged_kwh: float = 0.0
    discharged_kwh: float = 0.0

    def power_kw(self, shortfall_kw: float) -> float:
        """Return its output, given what the home needs beyond the sun. Charging is negative."""
        wanted_kw = {"self_use": shortfall_kw, "hold": 0.0, "charge": -self.set_kw, "discharge": self.set_kw}[self.mode]
        # Tapering near each end also keeps a step from overshooting it.
        most_out_kw = self.rated_kw * min(self.level / 0.02, 1)
        most_in_kw = self.rated_kw * min((1 - self.level) / 0.02, 1)
        return min(max(wanted_kw, -most_in_kw), most_out_kw)

    def step(self, power_kw: float, hours: float) -> None:
        """Give or take power for a short time."""
        out_kwh, in_kwh = max(power_kw, 0) * hours, max(-power_kw, 0) * hours
        self.discharged_kwh += out_kwh
        self.charged_kwh += in_kwh
        self.level += (in_kwh * self.one_way_efficiency - out_kwh / self.one_way_efficiency) / self.capacity_kwh
