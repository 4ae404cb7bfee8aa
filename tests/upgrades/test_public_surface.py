"""Whatever a release offered is still there. `KEEP_SURFACE=1` adds today's surface to the list."""

import json
import os
from pathlib import Path

from homeassistant.util.yaml import load_yaml_dict

from custom_components.antwatt.trigger import async_get_triggers
from tests.home import DOMAIN
from tests.upgrades.whole_home import begin_whole_home, own_entities

KEPT = Path(__file__).with_name("surface.json")
FOLDER = Path(__file__).parents[2] / "custom_components/antwatt"
REASONS = json.loads((FOLDER / "translations/en.json").read_text())["common"]
ACTIONS = load_yaml_dict(FOLDER / "services.yaml")
PROMISED = json.loads(KEPT.read_text())


def paths(prefix, value):
    """Yield the path of each key in a response."""
    for item in value if isinstance(value, list) else ():
        yield from paths(f"{prefix}[]", item)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield f"{prefix}.{key}"
        yield from paths(f"{prefix}.{key}", item)


def entity_lines(home):
    for entity in own_entities(home):
        subentry = home.entry.subentries.get(entity.config_subentry_id)
        unique_id = entity.unique_id.removeprefix(entity.config_subentry_id or home.entry.entry_id)
        line = f"entity {subentry.subentry_type if subentry else 'home'} {entity.domain} {unique_id}"
        attributes = home.hass.states.get(entity.entity_id).attributes
        yield f"{line} key {entity.translation_key}"
        yield from (f"{line} attribute {name}" for name in attributes.keys() - {"friendly_name", "attribution"})
        yield from (f"{line} state {option}" for option in attributes.get("options", ()))


async def action_lines(home):
    hass, lines = home.hass, []
    for action in hass.services.async_services_for_domain(DOMAIN):
        description = ACTIONS[action]
        required = sorted(name for name, field in description["fields"].items() if field.get("required"))
        lines += [f"action {action} requires {', '.join(required)}"]
        lines += [f"action {action} field {name}" for name in description["fields"]]
    hass.states.async_set(
        "sensor.price",
        0.3,
        {"unit_of_measurement": "AUD/kWh", "prices": {"2027-01-12 10:00": 0.3, "2027-01-12 11:00": 0.2}},
    )
    home_id = {"config_entry_id": home.entry.entry_id}
    for action, data in {
        "get_plan": home_id,
        "trade_off": home_id,
        "read_prices": {"entity_id": "sensor.price"},
    }.items():
        lines += paths(
            f"response {action}", await hass.services.async_call(DOMAIN, action, data, True, None, None, True)
        )
    return lines


async def test_nothing_that_was_promised_has_gone_and_nothing_new_is_unlisted(recorded_home):
    home = recorded_home
    await begin_whole_home(home)

    surface = {*entity_lines(home), *await action_lines(home)}
    surface |= {f"trigger {name}" for name in await async_get_triggers(home.hass)}
    surface |= {
        f"reason {code}"
        for code in REASONS
        if not code.startswith(("when_", "log_", "sent_", "found_", "trial_", "setup_"))
    }

    if os.environ.get("KEEP_SURFACE"):
        PROMISED[:] = sorted(surface | set(PROMISED))
        await home.hass.async_add_executor_job(KEPT.write_text, json.dumps(PROMISED, indent=0) + "\n")
    assert sorted(surface) == PROMISED
