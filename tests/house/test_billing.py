"""The billing cycle's peak and energy are metered, kept, planned against and guarded."""

from collections import defaultdict
import os
import random

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.antwatt.model.slots import slot_start
from tests.home import DOMAIN, MINUTE, at, prices
from tests.house.mains import Mains, set_tariff

FLANDERS = {"price": 54.20, "per": "year", "minutes": "15", "floor_kw": 2.5}
# The whole month takes minutes, so by default one night of it is run.
FLEMISH_NIGHTS = int(os.environ.get("FLEMISH_NIGHTS", "1"))
FIVE = 5 * MINUTE


async def begin(home, now, hourly_prices=None, **tariff):
    await home.begin(now, hourly_prices or prices())
    await set_tariff(home, **tariff)
    return await Mains(home).connect()


def peak_kw(home):
    return pytest.approx(float(home.state("Home", "billing_peak").state), abs=0.01)


def quarter_means_kw(mains):
    means = defaultdict(float)
    for when, step, power_kw in mains.log:
        means[slot_start(when)] += power_kw * (step / MINUTE) / 15
    return means


async def test_the_peak_is_a_quarter_hours_mean_outlives_a_restart_and_ends_with_the_month(home):
    mains = await begin(home, "2027-01-31 23:00", demand=FLANDERS)
    await mains.show(base_kw=9.3)
    await mains.tick(FIVE)
    await mains.show(base_kw=0.3)
    await home.restart(0)
    await mains.run_until("2027-01-31 23:45", FIVE)
    assert peak_kw(home) == 3.3

    await home.restart(0)
    assert peak_kw(home) == 3.3
    await mains.run_until("2027-02-01 00:15", FIVE)
    assert peak_kw(home) == 0.3


async def test_a_peak_outside_the_charged_hours_does_not_count(home):
    hours = [{"start": "16:00", "end": "19:00"}]
    mains = await begin(home, "2027-01-12 15:00", demand={"price": 13.7, "minutes": "60", "periods": hours})
    await mains.show(base_kw=7)
    await mains.run_until("2027-01-12 16:30", FIVE)
    await mains.show(base_kw=1)
    await mains.run_until("2027-01-12 17:00", FIVE)

    assert peak_kw(home) == 4


async def test_loads_keep_under_the_peak_that_is_paid_for_and_a_wrong_one_can_be_reset(home):
    mains = await begin(home, "2027-01-12 10:00", prices(12), demand=FLANDERS)
    await mains.show(base_kw=40)
    await mains.tick(FIVE)
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:30", FIVE)
    for name in ("pump", "heater"):
        await mains.add("elastic", name, 2, run_time={"hours": 1}, earliest="11:00", deadline="15:00")
    assert max(slot["grid_kw"] for slot in (await home.plan())["slots"]) == 4.3

    await home.press("Home", "reset_peak")

    assert home.state("Home", "billing_peak").state == "unknown"
    assert max(slot["grid_kw"] for slot in (await home.plan())["slots"]) == 2.3


async def test_loads_stay_below_the_next_step_of_a_stepped_charge(home):
    steps = [{"from_kw": 0, "price": 12}, {"from_kw": 2, "price": 19}, {"from_kw": 5, "price": 30}]
    mains = await begin(home, "2027-01-12 10:00", prices(12), demand={"steps": steps, "top_days": 3})
    await home.call(DOMAIN, "reset_peak", config_entry_id=home.entry.entry_id, power_kw=3)
    for name in ("pump", "heater", "boiler"):
        await mains.add("elastic", name, 2, run_time={"hours": 1}, earliest="11:00", deadline="15:00")

    assert max(slot["grid_kw"] for slot in (await home.plan())["slots"]) == 4.3


async def test_a_home_without_a_demand_charge_has_no_peak_to_reset(home):
    await home.begin("2027-01-12 10:00", prices())

    with pytest.raises(ServiceValidationError) as refusal:
        await home.call(DOMAIN, "reset_peak", config_entry_id=home.entry.entry_id)

    assert refusal.value.translation_key == "no_demand_charge"


async def test_the_price_follows_the_tier_that_the_bill_has_reached(home):
    mains = await begin(home, "2027-01-12 10:00", tiers={"bands": [{"from_kwh": 2, "change": 0.1}]})
    await mains.show(base_kw=6)
    await mains.run_until("2027-01-12 10:15", FIVE)
    await home.restart(0)
    assert home.state("Home", "price").state == "0.4"

    await mains.run_until("2027-01-12 10:30", FIVE)

    assert (home.state("Home", "billing_energy").state, home.state("Home", "price").state) == ("3.0", "0.5")


async def test_damaged_peaks_are_set_aside_and_the_home_plans(home, hass_storage):
    await begin(home, "2027-01-12 10:00", demand=FLANDERS)
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    hass_storage[f"{DOMAIN}.{home.entry.entry_id}"]["data"]["house"]["billing"]["peaks_kw"] = {"someday": 3}

    await home.hass.config_entries.async_setup(home.entry.entry_id)
    await home.settle()

    assert (home.repairs(), bool((await home.plan())["slots"])) == (["store_lost"], True)


@pytest.mark.parametrize("kettle_at", [2, 11])
async def test_a_kettle_on_top_of_the_car_sets_no_new_peak(home, kettle_at):
    mains = await begin(home, "2027-01-12 10:00", prices(10, 11), demand=FLANDERS | {"floor_kw": 4})
    charger = await mains.add("car", "car", 3.7)
    await home.request("car", energy_kwh=7.4, deadline="2027-01-12 14:00")

    for minute in range(30):
        await mains.show(base_kw=2.3 if kettle_at <= minute < kettle_at + 4 else 0.3)
        await mains.tick()

    assert max(quarter_means_kw(mains).values()) <= 4 * 1.02
    assert (len(charger.runs), charger.is_on) == (2, True)


@pytest.mark.parametrize(("deadline", "least_minutes"), [("14:00", 35), ("11:30", 45)])
async def test_a_load_that_draws_more_than_it_said_is_paced_and_never_starved(home, deadline, least_minutes):
    mains = await begin(home, "2027-01-12 10:00", prices(10, 11), demand=FLANDERS)
    charger = await mains.add("car", "car", 3.7, lambda: 4.1, power_sensor=await home.meter("car", 4100))
    await home.request("car", energy_kwh=7.4, deadline=f"2027-01-12 {deadline}")

    for _ in range(45):
        await home.meter("car", 4100 * charger.is_on)
        await mains.tick()

    assert charger.minutes_on() >= least_minutes
    assert len(charger.runs) <= 4


async def test_in_flanders_managed_loads_add_little_to_the_peak_that_the_plan_chose(home):
    chance = random.Random(7)
    hourly = [0.22 + 0.12 * (7 <= hour % 24 < 22) + chance.uniform(0, 0.04) for hour in range(24 * 34)]
    mains = await begin(home, "2027-01-01 22:00", hourly[:48], demand=FLANDERS)
    loads = {"charger": (3.7, 120), "boiler": (2.0, 60), "pump": (0.8, 120)}
    window = {"earliest": "22:00", "deadline": "03:00"}
    plugs = [
        await mains.add("elastic", name, power_kw, run_time={"minutes": minutes}, **window)
        for name, (power_kw, minutes) in loads.items()
    ]
    chosen_kw, kettle_minutes = 0.0, 0

    # By day, with no load to manage, the home comes nowhere near its peak.
    for night in range(FLEMISH_NIGHTS):
        home.freezer.move_to(at(f"2027-01-{night + 1:02} 22:00"))
        home.publish(f"2027-01-{night + 1:02}", hourly[24 * night :][:48])
        await mains.show(base_kw=0.3)
        for minute in range(5 * 60):
            if minute % 15 == 0:
                chosen_kw = max(chosen_kw, *(slot["grid_kw"] for slot in (await home.plan())["slots"]))
            kettle_minutes = max(kettle_minutes - 1, 0) or 4 * (chance.random() < 1 / 60)
            await mains.show(base_kw=chance.uniform(0.25, 0.35) + 2 * bool(kettle_minutes))
            await mains.tick()

    metered_kw = max(quarter_means_kw(mains).values())
    nightly_minutes = [plug.minutes_on() / FLEMISH_NIGHTS for plug in plugs]
    print(f"Planned peak {chosen_kw:.2f} kW, metered {metered_kw:.2f} kW, minutes a night {nightly_minutes}")
    assert metered_kw <= 1.05 * chosen_kw
    assert chosen_kw < sum(power_kw for power_kw, _ in loads.values())
    assert nightly_minutes == pytest.approx([minutes for _, minutes in loads.values()], abs=15)


async def test_the_entities_of_a_demand_charge_go_with_it(home):
    def keys():
        registered = er.async_entries_for_config_entry(er.async_get(home.hass), home.entry.entry_id)
        return {each.translation_key for each in registered}

    await begin(home, "2027-01-12 10:00", demand=FLANDERS)
    before = keys()
    plain = {**home.entry.data["prices"], "tariffs": [{}]}
    home.hass.config_entries.async_update_entry(home.entry, data={**home.entry.data, "prices": plain})
    await home.settle()

    assert before - keys() == {"billing_peak", "reset_peak"}
