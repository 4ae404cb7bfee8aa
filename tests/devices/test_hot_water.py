"""A tank is heated in cheap hours, is hot when it must be, and is never left cold."""

from datetime import timedelta
from zoneinfo import ZoneInfo

from homeassistant.components.water_heater import DATA_COMPONENT, WaterHeaterEntity, WaterHeaterEntityFeature
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from demo.physics.load import Moment
from demo.physics.thermal import Tank
from tests.devices.heating import STEP, shown
from tests.home import CHEAP, DEAR, MINUTE, at, clock, prices

SENSOR, METER = "sensor.water_temperature", "sensor.tank_power"
NIGHTS = [CHEAP if 2 <= hour % 24 < 6 else DEAR for hour in range(240)]


class Heater(WaterHeaterEntity):
    """Shows a simulated tank, and remembers what it was told."""

    entity_id = "water_heater.tank"
    _attr_should_poll = False
    _attr_supported_features = WaterHeaterEntityFeature.TARGET_TEMPERATURE
    _attr_temperature_unit = "°C"
    _attr_min_temp, _attr_max_temp = 35, 70

    def __init__(self, tank):
        self.tank, self.commands = tank, []

    current_temperature = property(lambda self: self.tank.water_c)
    target_temperature = property(lambda self: self.tank.target_c)
    current_operation = property(lambda self: "electric" if self.tank.on else "off")

    async def async_set_temperature(self, temperature, **_):
        self.commands.append((clock(dt_util.utcnow()), temperature))
        self.tank.target_c = temperature
        self.async_write_ha_state()


class Bathroom:
    """A simulated tank, with showers and baths that Antwatt is not told of, as a water heater or on a plug."""

    def __init__(self, home, **physics):
        self.home, self.tank = home, Tank(**{"target_c": 55, "water_c": 55} | physics)
        self.heater = self.plug = None
        self.water_c, self.heating = {}, []
        self.sensor_works = True

    async def begin(self, kind, now, hourly_prices=NIGHTS, **answers):
        await self.home.begin(f"2027-01-12 {now}", hourly_prices)
        if kind == "plug":
            self.plug = await self.home.plug_in("tank", on=True)
            answers = {"temperature_sensor": SENSOR, "hot_c": 55} | answers
        else:
            assert await async_setup_component(self.home.hass, "water_heater", {})
            self.heater = Heater(self.tank)
            await self.home.hass.data[DATA_COMPONENT].async_add_entities([self.heater])
        self.report()
        entity_id = (self.plug or self.heater).entity_id
        answers |= {"power_kw": self.tank.rated_kw, "litres": self.tank.litres}
        self.step = await self.home.try_adding("hot_water", name="Tank", entity_id=entity_id, **answers)
        return self

    def metered_kw(self):
        return self.tank.rated_kw * self.tank.running

    def report(self):
        self.home.hass.states.async_set(METER, str(self.metered_kw()), {"unit_of_measurement": "kW"})
        if self.heater:
            self.heater.async_write_ha_state()
        value = f"{self.tank.water_c:.1f}" if self.sensor_works else "unavailable"
        self.home.hass.states.async_set(SENSOR, value, {"unit_of_measurement": "°C"})

    async def until(self, end, step=STEP):
        while (now := dt_util.utcnow()) < at(f"2027-01-{end}"):
            self.tank.on = self.plug.is_on if self.plug else self.tank.on
            for when in (now + n * MINUTE for n in range(step // MINUTE)):
                moment = Moment(local=when.astimezone(ZoneInfo("Europe/Berlin")), outdoor_c=0, sun=0, seed=1)
                self.heating += [moment.local] * (self.tank.power_kw(moment) > 0)
                self.tank.step(moment, 1 / 60)
                self.water_c[when] = self.tank.water_c
            self.home.freezer.tick(step)
            self.report()
            await self.home.tick(timedelta())


@pytest.mark.parametrize("kind", ["heater", "plug"])
async def test_the_water_is_heated_in_cheap_hours_and_is_hot_by_the_set_time(home, kind):
    room = await Bathroom(home).begin(kind, "18:00", deadline="06:30:00", min_c=40)
    await room.until("13 06:30")

    assert room.heating
    assert [when for when in room.heating if not 2 <= when.hour < 7] == []
    assert room.tank.water_c > 52
    assert min(room.water_c.values()) > 40


async def test_a_set_time_in_dear_hours_is_met_all_the_same(home):
    room = await Bathroom(home, water_c=46, rated_kw=1.5).begin("heater", "15:00", also_ready="18:00:00")
    await room.until("12 18:00")

    assert room.tank.water_c > 53


@pytest.mark.parametrize("kind", ["heater", "plug"])
async def test_a_tank_under_its_minimum_recovers_at_once_and_only_that_far_in_dear_hours(home, kind):
    room = await Bathroom(home, water_c=38).begin(kind, "22:00")
    assert (await home.plan())["slots"][0]["grid_kw"] == pytest.approx(3.6)
    await room.until("12 23:30", 5 * MINUTE)

    assert clock(room.heating[0]) <= "22:01"
    assert 45 <= room.tank.water_c < 50


async def test_on_a_flat_price_a_water_heater_is_told_nothing(home):
    room = await Bathroom(home).begin("heater", "18:00", [0.3] * 72)
    await room.until("12 22:00")

    assert room.heating
    assert room.heater.commands == []


async def test_a_water_heater_that_is_off_is_left_alone(home):
    room = await Bathroom(home, on=False).begin("heater", "20:00")
    await room.until("12 21:00")

    assert (room.heater.commands, shown(home, "reason_code", "Tank")) == ([], "mode_left_alone")


async def test_run_now_heats_at_once_and_removal_restores_the_setpoint(home):
    room = await Bathroom(home, water_c=48).begin("heater", "22:00")
    await home.press("Tank", "run_now")
    await room.until("12 23:00")
    assert room.tank.water_c > 54
    await room.until("13 01:00")
    await home.remove("Tank")

    assert [value for _, value in room.heater.commands][:2] == [45, 55]
    assert room.tank.target_c == 55


async def test_a_request_has_the_water_hot_by_its_deadline(home):
    room = await Bathroom(home, water_c=47).begin("plug", "22:00")
    await home.request("Tank", deadline="2027-01-13 00:30")
    await room.until("13 00:30")

    assert room.tank.water_c > 52


async def test_a_plug_that_is_switched_by_hand_is_left_alone_for_an_hour(home):
    room = await Bathroom(home, water_c=50).begin("plug", "22:00")
    room.plug.press(True)
    await room.until("12 22:45")
    assert (home.status("Tank"), room.plug.is_on) == ("manual", True)
    await room.until("12 23:15")

    assert not room.plug.is_on


async def test_a_tank_whose_sensor_fails_is_left_to_its_own_thermostat(home):
    room = await Bathroom(home, water_c=50).begin("plug", "22:00")
    assert not room.plug.is_on
    room.sensor_works = False
    await room.until("12 22:30")

    assert (room.plug.is_on, shown(home, "reason_code", "Tank")) == (True, "no_temperature")


@pytest.mark.parametrize("kind", ["heater", "plug"])
async def test_the_legionella_run_is_done_in_cheap_hours_and_is_due_again_in_a_week(home, kind):
    room = await Bathroom(home, target_c=55 if kind == "heater" else 70).begin(kind, "23:00", legionella=True)
    await room.until("13 03:00")
    await home.reload()
    await room.until("13 06:15")

    assert sum(water_c >= 60 for water_c in room.water_c.values()) >= 30
    assert {when.hour for when in room.heating} <= {2, 3, 4, 5}
    done = shown(home, "legionella_done", "Tank")
    assert shown(home, "legionella_due", "Tank") == done + timedelta(days=7)
    assert kind == "plug" or room.tank.target_c <= 55


async def test_a_legionella_run_that_was_missed_starts_at_once_and_complains_until_it_is_done(home):
    room = await Bathroom(home).begin("heater", "10:00", legionella=True)
    await home.restart(48 * 60)
    home.publish("2027-01-12", NIGHTS)
    await room.until("14 10:15")
    assert (room.tank.target_c, home.repairs()) == (62, ["legionella_late"])
    await room.until("14 12:30")

    assert (room.tank.target_c <= 55, home.repairs()) == (True, [])


async def test_a_plug_alone_gets_time_to_heat_the_whole_tank_in_the_cheapest_hours_of_the_night(home):
    await home.begin("2027-01-12 18:00", prices(23, 24, 27, 28, 36))
    plug = await home.add("hot_water", "tank", power_kw=3)
    await home.run_until("2027-01-13 13:00", STEP)

    assert plug.clock_runs == ["23:00-01:00", "03:00-05:00"]


async def test_a_plug_alone_is_heated_before_each_set_time_and_on_request(home):
    await home.begin("2027-01-12 08:00", prices(12, 18, 26))
    await home.add("hot_water", "tank", power_kw=3, litres=50, also_ready="18:00:00")
    assert await home.planned("tank", "2027-01-13 07:00") == ["12:00-13:00", "02:00-03:00"]
    await home.request("tank", deadline="2027-01-12 11:00")

    assert (await home.planned("tank"))[0] == "08:00-09:00"


@pytest.mark.parametrize(
    ("kind", "answers", "fault"),
    [
        ("plug", {"min_c": 56}, ("min_c", "not_under_hot")),
        ("plug", {"hot_c": 95}, ("hot_c", "bad_number")),
        ("heater", {"sun_c": 42}, ("sun_c", "not_over_min")),
        ("plug", {"temperature_sensor": "sensor.spot_price"}, ("temperature_sensor", "not_temperature")),
        ("plug", {"temperature_sensor": None, "legionella": True}, ("legionella", "legionella_needs_sensor")),
        ("heater", {"legionella": True, "legionella_c": 70}, ("legionella_c", "over_heater_limit")),
    ],
)
async def test_settings_that_cannot_work_are_refused(home, kind, answers, fault):
    room = await Bathroom(home).begin(kind, "10:00", **answers)

    assert fault in room.step["errors"].items()


async def test_the_daily_use_is_learnt_from_the_recorder(recorded_home):
    home, room = recorded_home, Bathroom(recorded_home)
    await home.hass.config.async_set_time_zone("Europe/Berlin")
    home.freezer.move_to(at("2027-01-09 12:00"))
    await room.until("12 12:00")
    await async_wait_recording_done(home.hass)
    await room.begin("plug", "12:00")

    standing_kwh = 24 * room.tank.loss_kw_per_k * 35
    assert shown(home, "model", "Tank") == "learnt"
    assert shown(home, "daily_use_kwh", "Tank") == pytest.approx(room.tank.energy_kwh / 3 - standing_kwh, rel=0.5)


async def test_a_tank_does_not_heat_beside_a_load_with_which_it_would_pass_the_grid_limit(home):
    room = await Bathroom(home, water_c=47).begin("heater", "23:00")
    await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=9, end="2027-01-13 09:00")
    window = {"earliest": "02:00:00", "deadline": "06:00:00", "run_time": {"hours": 3}}
    plug = await home.add("elastic", "car", power_kw=7, **window)
    await room.until("13 06:30")

    # The element takes a minute to answer its setpoint.
    assert [when for when in room.heating if any(on < when < off for on, off in plug.runs)] == []
    assert (plug.minutes_on(), room.tank.water_c > 52) == (180, True)


async def test_a_metered_tanks_saving_is_what_the_same_baths_cost_a_tank_that_is_left_alone(home):
    room, alone = await Bathroom(home).begin("heater", "18:00", power_sensor=METER), Bathroom(home)
    for minute in range(12 * 60):
        moment = Moment(local=dt_util.as_local(at("2027-01-12 18:00") + minute * MINUTE), outdoor_c=0, sun=0, seed=1)
        alone.heating += [moment.local] * alone.tank.running
        alone.tank.step(moment, 1 / 60)
    await room.until("13 06:00", 2 * MINUTE)

    held, steered = (sum(NIGHTS[when.hour] for when in each.heating) * 3.6 / 60 for each in (alone, room))
    per_degree = 0.29 * sum(NIGHTS) / len(NIGHTS)
    saved = held - steered + (room.tank.water_c - alone.tank.water_c) * per_degree
    # Where in its swing of 2 °C the other thermostat is cannot be known.
    assert float(home.state("Tank", "saving").state) == pytest.approx(saved, abs=2 * per_degree)


async def test_a_tank_is_heated_late_to_lose_less_though_the_price_is_a_little_higher(home):
    hourly = [DEAR if 8 <= hour % 24 < 20 else 0.300 if hour % 24 > 6 else 0.309 for hour in range(72)]
    room = await Bathroom(home, water_c=47).begin("heater", "21:30", hourly, min_c=40)
    await room.until("13 06:30")

    assert room.heating[0].hour in (4, 5, 6)


async def test_a_water_heater_without_modes_is_steered_though_its_state_is_unknown(home, monkeypatch):
    monkeypatch.setattr(Heater, "current_operation", None)
    room = await Bathroom(home, water_c=48).begin("heater", "22:00")
    assert home.hass.states.get(room.heater.entity_id).state == "unknown"
    await home.remove("Tank")

    assert [value for _, value in room.heater.commands] == [45, 55]


async def test_cancelling_skips_one_heating_of_a_plug_alone(home):
    await home.begin("2027-01-12 08:00", NIGHTS)
    await home.add("hot_water", "Tank", power_kw=3, also_ready="18:00:00")
    await home.call("antwatt", "cancel", device_id=home.device_id("Tank"))

    assert await home.planned("Tank", until="2027-01-13 07:00") == ["02:00-06:00"]


async def test_a_tank_takes_its_whole_power_out_of_the_grid_limit_and_is_hot_in_time(home):
    room = await Bathroom(home, water_c=46).begin("heater", "01:00", deadline="06:00:00")
    await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=5, end="2027-01-13 00:00")
    pump = await home.add("elastic", "pump", power_kw=2, run_time={"hours": 3}, earliest="01:00", deadline="06:00")
    await room.until("12 06:00")

    assert (pump.minutes_on(), room.tank.water_c > 53) == (180, True)
    # The element takes a minute to answer its setpoint.
    assert [when for when in room.heating if any(on < when < off for on, off in pump.runs)] == []
