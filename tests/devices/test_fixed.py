"""Fixed loads are forecast and planned around, and never switched."""

from datetime import timedelta

from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from tests.home import at, prices


async def test_a_load_that_is_on_now_is_planned_around(home):
    await home.begin("2027-01-12 10:00", prices(10, 13), grid_limit_kw=3)
    oven = await home.add("fixed", "oven", on=True, power_kw=2.5)
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1}, earliest="10:00", deadline="15:00")

    assert await home.planned("pump", until="2027-01-13") == ["13:00-14:00"]
    assert (oven.commands, home.status("oven")) == ([], "running")


async def test_loads_are_forecast_by_time_of_day_from_their_history(recorded_home):
    home = recorded_home
    await home.begin("2027-01-10 12:00", prices(length=120))
    lights = await home.plug_in("lights")
    await home.meter("cooker", 0)
    for start in ("2027-01-10 18:00", "2027-01-11 18:00"):
        home.freezer.move_to(at(start))
        lights.press(True)
        await home.meter("cooker", 2000)
        home.freezer.tick(timedelta(hours=1))
        await home.meter("cooker", 0)
        home.freezer.tick(timedelta(hours=1))
        lights.press(False)
    home.freezer.move_to(at("2027-01-12 12:00"))
    await async_wait_recording_done(home.hass)

    await home.add_entity("fixed", "lights", lights.entity_id, power_kw=0.3)
    await home.add_entity("fixed", "cooker", "sensor.cooker_power")

    day = (await home.plan())["slots"][:96]
    assert [slot["grid_kw"] for slot in day] == [0] * 24 + [2.3] * 4 + [0.3] * 4 + [0] * 64


async def test_a_television_on_standby_is_not_running(home):
    await home.begin("2027-01-12 10:00", prices())
    home.hass.states.async_set("media_player.tv", "standby")
    await home.add_entity("fixed", "tv", "media_player.tv", power_kw=0.2)

    assert (home.status("tv"), (await home.plan())["slots"][0]["grid_kw"]) == ("idle", 0)
