"""The page of brands is made from their files. `WRITE_PAGE=1` writes it anew."""

import os
from pathlib import Path

from custom_components.antwatt.drivers.brands import BRANDS
from custom_components.antwatt.model.clock import MINUTE
from custom_components.antwatt.model.signals import MODES
from tests.hardware.catalogue import APPLIANCES, BATTERIES, CHARGERS
from tests.hardware.test_real_integrations import REAL
from tests.hardware.test_rooms import ROOMS

PAGE = Path(__file__).parents[2] / "docs/reference/brands.md"
HEAD = """# Brands

Pick one of these devices in its dialog, and Antwatt finds its entities and commands. Any metering plug, thermostat or
water heater can be picked too, and [other brands](picking.md#other-brands) need no YAML.

**No real device was tried.** Each row was written from its integration's source. Use **Test it** on a charger or a
battery before you rely on it.

| Tested with | Means |
|---|---|
| Real integration | The tests run Home Assistant's own integration, with a made-up device behind its client library |
| Stand-in | The tests give Antwatt entities and actions like the integration's, and check what it reads and sends |

This page is made from `custom_components/antwatt/drivers/brands/`, by
`WRITE_PAGE=1 scripts/test tests/hardware/test_page.py`.
"""
READINGS = {
    "level": "level",
    "capacity": "size",
    "cable": "cable",
    "power": "power",
    "target": "charge limit",
    "dispatches": "dispatches",
    "ready": "readiness",
    "status": "state",
    "ends": "time left",
}
# The brands that a test of their own covers, besides those in the tables.
STAND_INS = {
    "car": {*CHARGERS, "keba", "tesla_wall_connector", "volvo", "octopus_energy"},
    "battery": {*BATTERIES, "powerwall"},
    "appliance": set(APPLIANCES),
    "room": set(ROOMS),
}
SECTIONS = {
    "car": "Chargers and cars",
    "battery": "Batteries",
    "appliance": "Appliances",
    "room": "Thermostats with a programme",
}


def commands(sort, brand, profile):
    every = f"{brand.write_every // MINUTE} min"
    if sort == "room":
        return f"Setpoint, every {every}" + ("; resume the programme" if profile.resume else "")
    if (recipe := profile.recipe) is None:
        return "None"
    if sort == "appliance":
        return "Start"
    if sort == "car":
        return "Start, stop" + (
            f", current (every {every})" if recipe.adjustable or "current" in profile.entities else ""
        )
    modes = [mode + " (lapses)" * (mode in recipe.renew) for mode in MODES[1:] if mode in recipe.states]
    return ", ".join(modes + ["power"] * recipe.adjustable).capitalize()


def row(sort, domain, brand, profile):
    reads = ", ".join(word for role, word in READINGS.items() if role in getattr(profile, "entities", ()))
    tested = "Real integration" if domain in REAL else "Stand-in" if domain in STAND_INS[sort] else "Not tested"
    notes = " ".join(filter(None, [profile.note, profile.unverified and f"**Unverified:** {profile.unverified}"]))
    cells = [
        f"{brand.name} (`{domain}`)",
        commands(sort, brand, profile),
        reads.capitalize() or "Temperature",
        tested,
        notes,
    ]
    return f"| {' | '.join(cells)} |".replace("|  |", "| |")


def page():
    lines = [HEAD]
    for sort, title in SECTIONS.items():
        lines += [f"## {title}\n", "| Brand | Commands | Reads | Tested with | Notes |", "|---|---|---|---|---|"]
        for domain, brand in sorted(BRANDS.items(), key=lambda item: item[1].name.lower()):
            if (profile := getattr(brand, sort)) and domain != "simulated_home":
                lines.append(row(sort, domain, brand, profile))
        lines.append("")
    return "\n".join(lines)


def test_the_page_is_up_to_date_and_every_brand_has_a_test():
    if os.environ.get("WRITE_PAGE"):
        PAGE.write_text(page(), encoding="utf-8")

    assert PAGE.read_text(encoding="utf-8") == page()
    assert "Not tested" not in page()
