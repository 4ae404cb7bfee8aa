"""Every command of a week in the demo home. Run it with `pytest benchmarks/trace.py`, and see `git diff`.

A change that is meant to leave behaviour alone leaves trace.txt alone. The first line that differs is the one to
explain, for all that follows may only be its consequence.
"""

# ruff: noqa: F811

from datetime import timedelta
import logging
from pathlib import Path
import random

from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from demo.household import DEVICES, HOME
from demo.physics.home import Home
from demo.physics.weather import Weather
from demo.testing import show_home
from tests.conftest import home  # noqa: F401
from tests.home import MINUTE
from tests.upgrades.whole_home import settle_in

TRACE = Path(__file__).with_suffix(".txt")
STEP, DAYS = 5 * MINUTE, 7
COMMANDED = ("switch", "number", "select", "climate", "water_heater")


def _load(machine, hours):
    async def ask_and_load(home):
        await home.request(machine, deadline=dt_util.utcnow() + timedelta(hours=hours))
        await home.call("button", "press", entity_id=f"button.{machine.lower().replace(' ', '_')}_plug_load_machine")

    return ask_and_load


def _limit(power_kw, hours):
    return lambda home: home.call(
        "antwatt",
        "limit_power",
        config_entry_id=home.entry.entry_id,
        power_kw=power_kw,
        end=dt_util.utcnow() + timedelta(hours=hours),
    )


# What the family does.
DIARY = {
    "Mon 08:00": _load("Washing machine", 10),
    "Mon 20:00": _load("Dishwasher", 10),
    "Tue 09:00": _load("Dryer", 8),
    "Tue 12:10": lambda home: home.reload(),
    "Tue 17:00": lambda home: home.press("Pool pump", "run_now"),
    "Wed 07:00": lambda home: home.call("switch", "turn_on", entity_id="switch.dehumidifier_plug"),
    "Wed 15:00": lambda home: home.request("Hot water", deadline=dt_util.utcnow() + timedelta(hours=5)),
    "Wed 20:00": _load("Dishwasher", 10),
    "Thu 06:00": lambda home: home.press("Pool pump", "cancel"),
    "Thu 13:00": lambda home: home.restart(5),
    "Thu 19:00": lambda home: home.press("Car", "run_now"),
    "Fri 10:00": lambda home: home.switch("Demo home", "control", False),
    "Fri 14:00": lambda home: home.switch("Demo home", "control", True),
    "Fri 18:00": lambda home: home.call(
        "climate", "set_temperature", entity_id="climate.air_conditioner", temperature=22
    ),
    "Sat 08:00": _load("Washing machine", 6),
    "Sat 08:30": lambda home: home.press("Washing machine", "run_now"),
    "Sun 17:00": lambda home: home.press("Hot water", "run_now"),
    "Sun 21:00": _limit(2, 3),
}


async def test_a_week(home):
    """Write the commands down."""
    logging.disable(logging.WARNING)
    hass, lines = home.hass, []
    await settle_in(home, "2027-07-12 00:00")
    random.seed(0)  # Home Assistant scatters its timers.
    place = {"latitude": hass.config.latitude, "longitude": hass.config.longitude, "zone": hass.config.time_zone}
    physics = Home(dt_util.utcnow(), Weather(**place, seed=0))
    show = await show_home(hass, physics)
    home.entry = await home.add_home(**HOME)
    await hass.config_entries.async_unload(home.entry.entry_id)
    for kind, answers in DEVICES:
        await home.add_entity(kind, **answers)

    @callback
    def note(event):
        if event.data["domain"] in COMMANDED:
            entity_id, *values = event.data["service_data"].values()
            lines.append((dt_util.now(), entity_id, " ".join(map(str, [event.data["service"], *values]))))

    hass.bus.async_listen("call_service", note)
    await home.start()
    end = dt_util.utcnow() + timedelta(days=DAYS)
    while dt_util.utcnow() < end:
        physics.step(STEP.seconds)
        home.freezer.tick(STEP)
        show()
        await home.settle()
        await home.tick(timedelta())
        if happens := DIARY.get(f"{dt_util.now():%a %H:%M}"):
            await happens(home)

    lines.sort(key=lambda line: line[:2])
    text = "".join(f"{when:%a %H:%M} {entity_id} {command}\n" for when, entity_id, command in lines)
    await hass.async_add_executor_job(TRACE.write_text, text)
    assert len(lines) > DAYS * len(DEVICES)
