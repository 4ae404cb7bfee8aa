"""The price dialogs and actions, as the tests use them."""

from datetime import datetime
import json
from pathlib import Path

from homeassistant.data_entry_flow import FlowResultType
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest

from tests.home import DOMAIN, answers_for, at

CASES = {path.stem: json.loads(path.read_text()) for path in sorted((Path(__file__).parent / "cases").glob("*.json"))}
ENTITY = "sensor.prices"
GRAIN = 300


def cases(via):
    return [name for name, case in CASES.items() if case["via"] == via]


async def arrive(home, now, zone="Europe/Berlin", currency="EUR"):
    """Set the place and the time, with no home made yet."""
    await home.hass.config.async_set_time_zone(zone)
    home.hass.config.currency = currency
    home.freezer.move_to(at(now))
    for component in ("homeassistant", "switch", DOMAIN):
        assert await async_setup_component(home.hass, component, {})


async def walk(home, route, *, stop_at=None, **forms):
    """Go through the dialog with answers for each step, until it ends, fails or reaches a step.

    A list holds the answers for each time that a step is shown. A home that exists is reconfigured.
    """
    flows = home.hass.config_entries.flow
    context = {"source": "reconfigure", "entry_id": home.entry.entry_id} if home.entry else {"source": "user"}
    forms = {"user": {"name": "Home"}, "reconfigure": {"next_step_id": "prices"}} | forms
    forms["prices"] = {"next_step_id": route}
    step = await flows.async_init(DOMAIN, context=context)
    while step["type"] in (FlowResultType.FORM, FlowResultType.MENU):
        if step.get("errors") or step["step_id"] == stop_at:
            return step
        answers = forms.get(step["step_id"], {})
        answers = answers.pop(0) if isinstance(answers, list) else answers
        step = await flows.async_configure(step["flow_id"], answers_for(step["data_schema"], answers))
    home.entry = home.entry or step["result"]
    await home.settle()
    return step


async def set_up(home, route, **forms):
    step = await walk(home, route, **forms)
    assert step["type"] in (FlowResultType.CREATE_ENTRY, FlowResultType.ABORT), step.get("errors")


async def type_tariff(home, tariff, **parts):
    """Type a tariff in, ticking each part that is given."""
    forms = {f"tariff_{name}": answers for name, answers in parts.items()}
    await set_up(home, "tariff", tariff=tariff | {"parts": list(parts)}, **forms)


async def read(home, state, attributes, **fields):
    """Return what `read_prices` makes of an entity."""
    home.hass.states.async_remove(ENTITY)
    home.hass.states.async_set(ENTITY, state, attributes)
    return await read_prices(home, **fields)


async def read_prices(home, **fields):
    data = {"entity_id": ENTITY} | fields
    response = await home.hass.services.async_call(DOMAIN, "read_prices", data, blocking=True, return_response=True)
    return response["prices"]


def by_instant(rows, key="price", since=0):
    """Return the price in each five minutes, so that it does not matter how prices are cut into rows."""
    edges = [[int(datetime.fromisoformat(row[edge]).timestamp()) for edge in ("start", "end")] for row in rows]
    return {
        instant: row[key]
        for row, (start, end) in zip(rows, edges, strict=True)
        for instant in range(-(-start // GRAIN) * GRAIN, end, GRAIN)
        if instant >= since
    }


def rates(home, *edges):
    """Return the rates that the house is given, between instants or local times."""
    return home.entry.runtime_data.home.prices.rates([at(edge) if isinstance(edge, str) else edge for edge in edges])


def assert_known(home, case):
    """Check a home's prices against a case, row by row, and that its holes are estimates."""
    assert case["expect"]
    for row, after in zip(case["expect"], [*case["expect"][1:], None], strict=True):
        found = rates(home, row["start"], row["end"])
        price = found.export_price if case["kind"] == "export_price" else found.import_price
        assert (price[0], found.estimated[0]) == (pytest.approx(row["value"], abs=1e-6), False)
        if after and after["start"] != row["end"]:
            assert rates(home, row["end"], after["start"]).estimated[0]


async def slot(home, when):
    """Return the price of the plan's slot that holds a local time, and whether it is an estimate."""
    (found,) = [each for each in (await home.plan())["slots"] if at(each["start"]) <= at(when) < at(each["end"])]
    return found["price"], found["estimated"]


def with_datetimes(value):
    """Turn zoned ISO strings into the local datetimes that many integrations really hold."""
    if isinstance(value, dict):
        return {with_datetimes(key): with_datetimes(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_datetimes(item) for item in value]
    if isinstance(value, str) and (instant := dt_util.parse_datetime(value)) and instant.tzinfo:
        return dt_util.as_local(instant)
    return value


async def choose_provider(home, kind, provider, /, **options):
    """Take the import price from a provider, or the export price beside a flat tariff."""
    forms = {"provider": {"provider": provider}, "provider_options": options}
    if kind == "import_price":
        return await set_up(home, "provider", **forms)
    tariff = {"price": "0.3", "parts": ["export"]}
    return await set_up(home, "tariff", tariff=tariff, tariff_export={"source": "provider"}, **forms)
