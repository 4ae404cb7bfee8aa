"""A car that takes what it likes, with sensors that may lie."""

from homeassistant.util import dt as dt_util

from tests.home import MINUTE, at, prices
from tests.house.mains import show_power

LEVEL, CABLE, METER = "sensor.car_level", "binary_sensor.car_cable", "sensor.car_power"
PARTS = {
    "level": {"level_sensor": LEVEL, "capacity_kwh": 63},
    "cable": {"plugged_entity": CABLE},
    "meter": {"power_sensor": METER},
}
FIVE = 5 * MINUTE
NIGHT = prices(1, 2, 3, 25, 26, 27)


class Driveway:
    """Each percent takes 0.7 kWh, so at 7 kW ten take an hour. It is due at 07:00 on 12 January."""

    def __init__(self, home, percent=50.0, takes_kw=7.0, own_limit=100):
        self.home, self.percent, self.takes_kw, self.own_limit = home, percent, takes_kw, own_limit
        self.plugged, self.kwh, self.warnings, self.shown = True, 0.0, {}, {}

    async def begin(self, now="00:00", parts=("level",), hourly_prices=NIGHT, **answers):
        await self.home.begin(f"2027-01-12 {now}", hourly_prices)
        self.charger = await self.home.plug_in("car")
        await self.report()
        for part in parts:
            answers |= PARTS[part]
        await self.home.add_entity("car", "car", self.charger.entity_id, power_kw=7, **answers)
        await self.report()
        return self

    @property
    def kw(self):
        return self.takes_kw * (self.charger.is_on and self.plugged and self.percent < self.own_limit)

    async def report(self, **shown):
        """Show the truth, but for what is given, now and from now on. None brings the truth back."""
        self.shown |= shown
        truth = {"level": round(self.percent), "cable": "on" if self.plugged else "off", "meter": self.kw}
        shown = truth | {key: value for key, value in self.shown.items() if value is not None}
        self.home.hass.states.async_set(LEVEL, shown["level"], {"unit_of_measurement": "%"})
        self.home.hass.states.async_set(CABLE, shown["cable"])
        show_power(self.home.hass, METER, shown["meter"])
        await self.home.settle()

    async def until(self, clock, step=FIVE, day=12):
        """Let time pass, and note when each warning is first shown."""
        while dt_util.utcnow() < at(f"2027-01-{day} {clock}"):
            kwh = self.kw * step / MINUTE / 60
            self.kwh, self.percent = self.kwh + kwh, self.percent + kwh / 0.7
            self.home.freezer.tick(step)
            await self.report()
            await self.home.tick(0 * MINUTE)
            await self.report()
            if (shown := self.home.state("car", "status").attributes)["at_risk"]:
                self.warnings.setdefault(shown["reason_code"], f"{dt_util.now():%H:%M}")
