"""Homes that a release stored in the middle of a night open whole. Their devices are bare states."""

from copy import deepcopy
import json
from pathlib import Path

from homeassistant.core import ServiceCall
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home import DOMAIN, MINUTE, at
from tests.upgrades.test_public_surface import ACTIONS

KEPT = {path.stem: json.loads(path.read_text()) for path in Path(__file__).with_name("releases").glob("*.json")}
NIGHTS = sorted(name for name in KEPT if "-" not in name)
PRICES = ([0.30, 0.10, 0.10, 0.11, 0.12, 0.30] + [0.60] * 4 + [0.32] * 7 + [0.55] * 4 + [0.30] * 3) * 3
COMMANDS = ["switch.turn_on", "switch.turn_off", "select.select_option"]
COMMANDS += ["climate.set_temperature", "water_heater.set_temperature"]
LASTING = ("comfort", "run_time", "deadline", "automatic", "control")
STEP = 5 * MINUTE


class Night:
    """Opens what was kept, with every entity renamed, so that a changed unique id shows."""

    def __init__(self, home, storage, kept):
        self.home, self.hass, self.storage, self.kept = home, home.hass, storage, deepcopy(kept)
        self.commands, self.minutes = [], self.kept["minutes"]

    async def open(self):
        home, hass, kept = self.home, self.hass, self.kept
        await hass.config.async_set_time_zone("Europe/Berlin")
        home.freezer.move_to(at("2027-01-13 02:40"))
        for component in ("homeassistant", "switch"):
            assert await async_setup_component(hass, component, {})
        home.publish("2027-01-12", PRICES)
        for entity_id, (state, attributes) in kept["states"].items():
            hass.states.async_set(entity_id, state, attributes)
        for name in COMMANDS:
            self._take_over(*name.split("."))
        self.storage.update(kept["stores"])
        home.entry = MockConfigEntry(domain=DOMAIN, **kept["entry"])
        home.entry.add_to_hass(hass)
        for row in kept["entities"]:
            domain, _, name = row["entity_id"].partition(".")
            er.async_get(hass).async_get_or_create(
                domain, DOMAIN, row["unique_id"], suggested_object_id=f"my_{name}", config_entry=home.entry
            )
        await home.start()
        return self

    async def run_for(self, minutes):
        for _ in range(minutes * MINUTE // STEP):
            for name in self.minutes:
                self.minutes[name] += self.hass.states.is_state(f"switch.{name}", "on") * STEP / MINUTE
            await self.home.tick(STEP)

    def _take_over(self, domain, action):
        usual = self.hass.services.async_services_for_domain(domain).get(action)

        async def obey(call):
            if not isinstance(entity_id := call.data["entity_id"], str) or entity_id not in self.kept["states"]:
                await usual.job.target(ServiceCall(self.hass, domain, action, usual.schema(dict(call.data))))
                return
            self.commands.append((entity_id, action))
            old = self.hass.states.get(entity_id)
            state = call.data.get("option") or {"turn_on": "on", "turn_off": "off"}.get(action, old.state)
            moved = {key: call.data[key] for key in ("temperature",) if key in call.data}
            self.hass.states.async_set(entity_id, state, {**old.attributes, **moved})

        self.hass.services.async_register(domain, action, obey)


@pytest.fixture(params=NIGHTS)
async def night(request, recorded_home, hass_storage):
    return await Night(recorded_home, hass_storage, KEPT[request.param]).open()


async def test_entities_devices_settings_and_savings_are_kept(night):
    devices = dr.async_entries_for_config_entry(dr.async_get(night.hass), night.home.entry.entry_id)
    assert {each.name: sorted(map(list, each.identifiers)) for each in devices} == night.kept["devices"]
    assert night.home.repairs() == []
    for old in night.kept["entities"]:
        new = night.hass.states.get(old["entity_id"].replace(".", ".my_"))
        assert new.state != "unavailable"
        assert set(new.attributes) >= set(old["attributes"])
        if old["unique_id"].endswith(LASTING):
            assert new.state == old["state"]
        if old["unique_id"].endswith("saving"):
            assert -0.05 < float(new.state) - float(old["state"]) < 0.6  # A sensor lags by up to a quarter-hour.


async def test_actions_keep_their_fields_and_responses(night):
    actions, plan, kept = ACTIONS, await night.home.plan(), night.kept
    assert all(actions[name]["fields"].keys() >= set(fields) for name, fields in kept["actions"].items())
    assert plan["slots"][0].keys() >= kept["plan"]["slots"][0].keys()
    for new, old in zip(plan["devices"], kept["plan"]["devices"], strict=True):
        assert (new.keys() >= old.keys(), new["kind"]) == (True, old["kind"])
        assert all(run.keys() >= was.keys() for run, was in zip(new["runs"], old["runs"], strict=False))


async def test_progress_and_requests_are_kept(night):
    heater_minutes = night.minutes["heater"]
    await night.run_for(215)
    runs = {device["name"]: device["runs"] for device in (await night.home.plan())["devices"]}
    left = [at(run["end"]) - at(run["start"]) for run in runs["pump"] if at(run["start"]) < at("2027-01-14")]

    assert ("switch.washer", "turn_off") not in night.commands
    assert (night.minutes["charger"], night.minutes["heater"], runs["washer"]) == (180, heater_minutes, [])
    assert night.minutes["pump"] + sum(each / MINUTE for each in left) == 240
    assert await night.home.planned("dryer") == ["12:00-13:00"]


async def test_devices_are_handed_back_as_they_were_found(night):
    def shown():
        room, tank, inverter = map(night.hass.states.get, ("climate.room", "water_heater.tank", "select.inverter"))
        return room.attributes["temperature"], tank.attributes["temperature"], inverter.state

    found = (21, 60, "auto")
    assert all(now != own for now, own in zip(shown(), found, strict=True))
    await night.home.switch("Home", "control", False)
    assert shown() == found


async def test_each_kinds_request_repeat_skip_and_run_now_are_kept(recorded_home, hass_storage):
    night = await Night(recorded_home, hass_storage, KEPT["520cfa0-requests"]).open()

    def runs(plan):
        return {
            each["name"]: [(run["start"][:16], run["end"][:16]) for run in each["runs"]] for each in plan["devices"]
        }

    new, old = runs(await night.home.plan()), runs(night.kept["plan"])
    assert all(new[name] == old[name] for name in ("washer", "dryer", "heater", "car")), (new, old)
    assert ("2027-01-13T17:00", "2027-01-13T19:00") in new["pump"]
    await night.run_for(365)
    assert night.home.reason("tank") == "Runs until 09:00, as you asked"
