"""What the card is served and sent, and who may see and do what."""

from functools import partial
import gzip
import json
import re

from homeassistant.auth.const import GROUP_ID_READ_ONLY, GROUP_ID_USER
from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.setup import async_setup_component
import pytest

from custom_components.antwatt.views.card import FOLDER
from tests.card import subscribe_card
from tests.home import QUARTER, at, prices
from tests.house.mains import LEVEL, MODE, Mains
from tests.users import log_in

SOURCES = {path.name: path.read_text() for path in FOLDER.glob("*.js")}


@pytest.fixture
async def washing(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await home.add("shiftable", "washer", power_kw=1.5, run_time={"hours": 2})
    await home.request("washer")
    return home


@pytest.fixture
def subscribe(washing, hass_ws_client):
    return partial(subscribe_card, washing, hass_ws_client)


def test_the_card_is_small_loads_nothing_from_outside_and_parses_no_html():
    code = "".join(SOURCES.values())
    assert sum(len(gzip.compress(source.encode())) for source in SOURCES.values()) < 40_000
    assert set(re.findall(r"\w+://[\w./]+", code)) == {"http://www.w3.org/2000/svg"}
    assert set(re.findall(r'(?:from |import\()"\./([^"]+\.js)"', code)) == set(SOURCES) - {"antwatt-card.js"}
    assert not re.search("innerHTML|outerHTML|insertAdjacentHTML|eval\\(", code)


def test_each_file_that_is_linted_is_type_checked_too():
    linted = json.loads((FOLDER.parents[2] / "biome.json").read_text())["files"]["includes"]
    checked = {name for name, source in SOURCES.items() if source.startswith("// @ts-check\n")}
    assert checked == {name for name in SOURCES if f"!**/{name}" not in linted}


def test_each_of_the_cards_texts_has_four_languages_with_the_same_placeholders():
    texts = {key: json.loads(row) for key, row in re.findall(r"^  (\w+): (\[.*\]),$", SOURCES["texts.js"], re.M)}
    assert set(re.findall(r'\bsay\("(\w+)"', "".join(SOURCES.values()))) < set(texts)
    for key, row in texts.items():
        assert len(list(filter(None, row))) == 4, key
        assert len({frozenset(re.findall(r"{\w+}", text)) for text in row}) == 1, key


async def test_the_card_is_served_once_there_is_a_frontend(washing, hass_client_no_auth):
    assert "frontend" not in washing.hass.config.components
    assert await async_setup_component(washing.hass, "frontend", {})
    await washing.settle()

    (url,) = washing.hass.data[DATA_EXTRA_MODULE_URL].urls
    assert await (await (await hass_client_no_auth()).get(url)).text() == SOURCES["antwatt-card.js"]


async def test_changes_are_pushed_once_and_go_on_after_a_reload(washing, subscribe):
    card = await subscribe()
    (view,) = await card.views()
    (run,) = view["devices"][0]["runs"]
    assert (run["start"], run["cost"]) == (at("2027-01-12 13:00").timestamp(), 0.15)
    assert run["reason"]["code"] == "waits_for_price"
    washing.entry.runtime_data.async_update_listeners()
    assert await card.views() == []

    await washing.reload()
    assert [view["state"] for view in await card.views()] == ["ready"]
    await washing.press("washer", "run_now")
    assert [view["devices"][0]["status"] for view in await card.views()] == ["running"]


async def test_a_battery_is_sent_with_its_level_through_the_plan(washing, subscribe):
    mains = Mains(washing, 1.0)
    await mains.install_battery(20)
    await mains.connect("battery_power")
    await washing.add_entity("battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, mode_entity=MODE)

    (view,) = await (await subscribe()).views()

    battery = view["devices"][1]
    (run, *_), level_at = battery["runs"], dict(zip(view["slots"]["edges"], battery["levels"], strict=True))
    assert battery["levels"][0] == 20
    assert level_at[run["end"]] - level_at[run["start"]] == pytest.approx(run["energy_kwh"] * 0.9**0.5 * 10, abs=0.2)


async def test_the_card_is_told_when_its_home_stops_or_goes(washing, subscribe):
    entries, entry_id = washing.hass.config_entries, washing.entry.entry_id
    await washing.add_home(name="Cabin")
    chosen, first = await subscribe(config_entry_id=entry_id), await subscribe()

    await entries.async_set_disabled_by(entry_id, ConfigEntryDisabler.USER)
    assert (await chosen.views())[-1] == {"state": "not_running"}
    assert [view["name"] for view in await first.views()] == ["Home", "Cabin"]
    await entries.async_remove(entry_id)
    assert await chosen.views() == [{"state": "no_home"}]


@pytest.mark.parametrize(("group", "may_control"), [(GROUP_ID_USER, True), (GROUP_ID_READ_ONLY, False)])
async def test_anyone_sees_the_plan_but_a_read_only_user_cannot_change_it(washing, subscribe, group, may_control):
    user, token = await log_in(washing.hass, group)
    call, context = washing.hass.services.async_call, Context(user_id=user.id)
    device, whole = {"device_id": washing.device_id("washer")}, {"config_entry_id": washing.entry.entry_id}

    (view,) = await (await subscribe(token)).views()
    assert (view["state"], view["may_control"]) == ("ready", may_control)
    for action in ("get_plan", "trade_off"):
        assert await call("antwatt", action, whole, blocking=True, context=context, return_response=True)
    refused = []
    for action, data in (("replan", whole), ("cancel", device), ("request", device), ("run_now", device)):
        try:
            await call("antwatt", action, data, blocking=True, context=context)
        except Unauthorized:
            refused.append(action)
    await washing.settle()

    assert (len(refused), washing.status("washer")) == ((0, "running") if may_control else (4, "waiting"))


async def test_a_user_who_may_read_nothing_is_shown_nothing(washing, subscribe):
    user, token = await log_in(washing.hass, GROUP_ID_READ_ONLY)
    await washing.hass.auth.async_update_user(user, group_ids=[])

    card = await subscribe(token)
    assert await card.views() == [{"state": "not_allowed"}]
    washing.expects_errors = True
    assert await card.past("day", 0) == "unauthorized"


async def test_the_card_pages_back_by_day_week_and_month(home, hass_ws_client):
    await home.begin("2027-01-31 22:30", prices(23, 24))
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 2})
    await home.request("washer")
    await home.run_until("2027-02-01 01:30", QUARTER)
    card = await subscribe_card(home, hass_ws_client)

    day, week, month, before = [await card.past(*page) for page in (("day", 1), ("week", 0), ("month", 1), ("day", 2))]

    assert day["slots"]["price"] == [None] * 90 + [0.4] * 2 + [0.05] * 4
    assert [(run["start"], run["cost"]) for run in day["devices"][0]["runs"]] == [
        (at("2027-01-31 23:00").timestamp(), 0.1)
    ]
    assert [each["cost"] for each in week["days"]] == [0.05] + [None] * 6
    assert (len(month["days"]), month["cost"], month["saving"]) == (31, day["cost"], day["saving"])
    assert (week["has_earlier"], month["has_earlier"], before["cost"]) == (True, False, None)
    home.expects_errors = True
    assert await card.past("day", -1) == await card.past("year", 0) == "invalid_format"


async def test_skip_belongs_to_the_programme_that_waits_and_not_to_the_one_that_runs(washing, subscribe):
    await washing.press("washer", "run_now")
    card = await subscribe()
    assert (await card.views())[-1]["devices"][0]["skips"] is None

    await washing.request("washer", deadline="2027-01-12 18:00")

    (washer,) = (await card.views())[-1]["devices"]
    running, waiting = ({"start": run["start"], "end": run["end"]} for run in washer["runs"])
    assert washer["skips"] == waiting | {"data": {}} != running
