"""Things that store heat or cold."""

from dataclasses import dataclass

from .load import Load, Moment, Plug, thermostat

INDOOR_C = 20.0
MAINS_WATER_C = 14.0
SHOWER_C = 40.0
WATER_KWH_PER_LITRE_K = 4.186 / 3600


@dataclass(kw_only=True)
class Room(Load):
    """A room with a reverse-cycle air conditioner. Its air is quick to change, and its walls are slow."""

    mode: str = "heat"
    target_c: float = 21.0
    air_c: float = 21.0
    walls_c: float = 20.5
    running: bool = False
    rated_kw: float = 1.5
    heat_per_kw: float = 3.0
    air_kwh_per_k: float = 1.2
    walls_kwh_per_k: float = 9.0
    air_to_walls_kw_per_k: float = 0.9
    air_to_outdoors_kw_per_k: float = 0.1
    walls_to_outdoors_kw_per_k: float = 0.08
    window_m2: float = 2.5

    def power_kw(self, now: Moment) -> float:
        """Return the compressor's draw."""
        return self.rated_kw if self.running and self.mode != "off" else 0.0

    def step(self, now: Moment, hours: float) -> None:
        """Move heat between the outdoors, the walls and the air."""
        super().step(now, hours)
        direction = -1 if self.mode == "cool" else 1
        pumped_kw = direction * self.heat_per_kw * self.power_kw(now)
        people_kw = 0.25 + 0.2 * now.noise("people", 1)
        sun_kw = self.window_m2 * now.sun
        to_walls_kw = self.air_to_walls_kw_per_k * (self.air_c - self.walls_c)
        air_loss_kw = self.air_to_outdoors_kw_per_k * (self.air_c - now.outdoor_c)
        walls_loss_kw = self.walls_to_outdoors_kw_per_k * (self.walls_c - now.outdoor_c)
        self.air_c += hours * (pumped_kw + people_kw + 0.4 * sun_kw - to_walls_kw - air_loss_kw) / self.air_kwh_per_k
        self.walls_c += hours * (to_walls_kw + 0.6 * sun_kw - walls_loss_kw) / self.walls_kwh_per_k
        self.running = self.mode != "off" and thermostat(self.running, direction * (self.target_c - self.air_c), 0.3)


@dataclass(kw_only=True)
class Tank(Plug):
    """A well-mixed hot-water tank, drawn on in the morning and the evening."""

    rated_kw: float = 3.6
    on: bool = True
    litres: float = 250.0
    target_c: float = 60.0
    water_c: float = 59.0
    loss_kw_per_k: float = 0.002
    running: bool = False

    def power_kw(self, now: Moment) -> float:
        """Return the element's draw."""
        return super().power_kw(now) if self.running else 0.0

    def step(self, now: Moment, hours: float) -> None:
        """Heat the water, and lose heat to the taps and the air."""
        super().step(now, hours)
        tap_kw = self._litres_an_hour(now) * WATER_KWH_PER_LITRE_K * (min(self.water_c, SHOWER_C) - MAINS_WATER_C)
        loss_kw = self.loss_kw_per_k * (self.water_c - INDOOR_C)
        self.water_c += hours * (self.power_kw(now) - tap_kw - loss_kw) / (self.litres * WATER_KWH_PER_LITRE_K)
        self.running = thermostat(self.running, self.target_c - self.water_c, 2)

    @staticmethod
    def _litres_an_hour(now: Moment) -> float:
        morning = 0 <= now.hour - now.today("shower", 6.5, 7.5) < 0.25
        evening = 0 <= now.hour - now.today("bath", 19, 21) < 0.2
        return now.today("hot water", 350, 500) if morning or evening else 0.0


@dataclass(kw_only=True)
class Freezer(Plug):
    """A chest freezer, which warms by about a degree an hour without power."""

    rated_kw: float = 0.12
    on: bool = True
    inside_c: float = -19.0
    running: bool = False

    def power_kw(self, now: Moment) -> float:
        """Return the compressor's draw."""
        return super().power_kw(now) if self.running else 0.0

    def step(self, now: Moment, hours: float) -> None:
        """Warm towards the room, and cool while the compressor runs."""
        super().step(now, hours)
        self.inside_c += hours * ((INDOOR_C - self.inside_c) / 40 - 22 * self.power_kw(now))
        self.running = thermostat(self.running, self.inside_c + 19, 0.7)
