"""A thermostat that follows its own programme is steered, and put back on that programme."""

from homeassistant.components.climate import ClimateEntity, ClimateEntityFeature
import pytest

from tests.hardware import stand_ins
from tests.hardware.stand_ins import Part, StandIn, pick
from tests.hardware.test_brands import DAY
from tests.home import QUARTER, prices

ROOM = "climate:room"
# The mode and the preset on the programme and while overridden, and what ends an override.
ROOMS = {
    "tado": (("auto", "home"), ("heat", "home"), "room=auto"),
    "vicare": (("auto", "home"), ("auto", "home"), "room=21.0"),
    "mypyllant": (("auto", "none"), ("auto", "boost"), "cancel_quick_veto"),
    "ecobee": (("heat", "home"), ("heat", "temp"), "resume_program False"),
}


class Thermostat(Part, ClimateEntity):
    _attr_temperature_unit, _attr_current_temperature = "°C", 21
    _attr_hvac_modes, _attr_preset_modes = ("auto", "heat", "off"), ("home", "none", "boost", "temp")
    _attr_supported_features = ClimateEntityFeature.TARGET_TEMPERATURE | ClimateEntityFeature.PRESET_MODE
    hvac_mode = property(lambda self: self.following[0])
    preset_mode = property(lambda self: self.following[1])
    target_temperature = property(lambda self: self.shown)

    @property
    def following(self):
        return ROOMS[self.stand_in.domain][self.stand_in.overridden]

    async def async_set_temperature(self, temperature, **_):
        self.stand_in.overridden = True
        await self.command(temperature)

    async def async_set_hvac_mode(self, hvac_mode):
        await self.command(hvac_mode)


@pytest.fixture
def room(monkeypatch):
    monkeypatch.setitem(stand_ins.KINDS, "climate", Thermostat)

    async def begin(home, domain):
        def react(room):
            if room.log[-1:] == [ROOMS[domain][2]]:
                room[ROOM], room.overridden = 21, False

        await home.begin(DAY + "03:00", prices(3, 4))
        thermostat = StandIn(domain, {ROOM: 21}, ["cancel_quick_veto", "resume_program"], react)
        thermostat.overridden = False
        return await thermostat.install(home.hass)

    return begin


async def until_moved(home, thermostat):
    await pick(home, "thermostat", thermostat)
    for _ in range(12):
        if thermostat[ROOM] == 21:
            await home.tick(QUARTER)
    assert thermostat[ROOM] != 21
    thermostat.told()


@pytest.mark.parametrize("domain", ROOMS)
@pytest.mark.parametrize("leaving", ["control off", "removed"])
async def test_it_is_handed_back_to_its_programme(home, room, domain, leaving):
    thermostat = await room(home, domain)
    await until_moved(home, thermostat)
    assert home.status("thermostat") != "manual"

    await (home.remove("thermostat") if leaving == "removed" else home.switch("Home", "control", False))
    await home.run_for(2)
    assert thermostat.told() == [ROOMS[domain][2]]


async def test_a_persons_own_override_is_not_ended(home, room):
    thermostat = await room(home, "tado")
    thermostat.overridden = True
    thermostat.show()
    await until_moved(home, thermostat)
    await home.switch("Home", "control", False)

    assert (thermostat.told(), thermostat.overridden) == (["room=21.0"], True)


async def test_one_that_was_not_picked_is_left_on_its_programme(home, room):
    thermostat = await room(home, "tado")
    await home.add_entity("thermostat", "room", thermostat.entity_id(ROOM), power_kw=1)
    await home.run_until(DAY + "06:00", QUARTER)

    assert thermostat.told() == []
