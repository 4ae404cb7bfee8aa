"""A thermostat for tests, and the means to set it as a person would."""

from homeassistant.components.climate import DATA_COMPONENT, ClimateEntity, ClimateEntityFeature, HVACMode
from homeassistant.helpers.event import async_call_later
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.home import MINUTE, clock

STEP = 15 * MINUTE


def peak(*dear_hours):
    return [0.50 if hour % 24 in dear_hours else 0.20 for hour in range(72)]


EVENING = peak(17, 18, 19)


class Wall(ClimateEntity):
    """A thermostat that remembers what it was told. Its room keeps whatever temperature the test gives it."""

    entity_id = "climate.wall"
    _attr_should_poll = False
    _attr_hvac_modes = tuple(HVACMode)
    _attr_preset_modes = ("none", "away", "sleep")
    _attr_supported_features = (
        ClimateEntityFeature.TARGET_TEMPERATURE
        | ClimateEntityFeature.TARGET_TEMPERATURE_RANGE
        | ClimateEntityFeature.PRESET_MODE
    )

    def __init__(self, delay=0, deaf=False, **attributes):
        self.commands, self.times = [], []
        self.delay, self.deaf = delay, deaf
        usual = {"hvac_mode": HVACMode.HEAT, "temperature_unit": "°C", "target_temperature_step": 0.5}
        usual |= {"target_temperature": 21, "current_temperature": 21, "preset_mode": "none"}
        self._set(usual | {"target_temperature_low": None, "target_temperature_high": None} | attributes)

    async def async_set_temperature(self, temperature=None, target_temp_low=None, target_temp_high=None, **_):
        self.commands.append((clock(dt_util.utcnow()), temperature or (target_temp_low, target_temp_high)))
        self.times.append(dt_util.utcnow())

        async def obey(_):
            self.show(
                target_temperature=temperature,
                target_temperature_low=target_temp_low,
                target_temperature_high=target_temp_high,
            )

        if self.delay:
            async_call_later(self.hass, self.delay, obey)
        elif not self.deaf:
            await obey(None)

    @property
    def sent(self):
        return [value for _, value in self.commands]

    def show(self, **attributes):
        """Change it at the device itself."""
        self._set(attributes)
        self.async_write_ha_state()

    def _set(self, attributes):
        for name, value in attributes.items():
            setattr(self, f"_attr_{name}", value)


async def hang(home, **attributes):
    assert await async_setup_component(home.hass, "climate", {})
    wall = Wall(**attributes)
    await home.hass.data[DATA_COMPONENT].async_add_entities([wall])
    return wall


async def heated(home, now, hourly_prices=EVENING, answers=None, **attributes):
    """Begin a home with one thermostat, on 12 January."""
    await home.begin(f"2027-01-12 {now}", hourly_prices)
    wall = await hang(home, **attributes)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, **answers or {})
    return wall


async def until(home, time, step=STEP):
    await home.run_until(f"2027-01-12 {time}", step)


def shown(home, attribute, name="Room"):
    return home.state(name, "status").attributes[attribute]
