"""Imports go one way, and each folder knows only what its job needs."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from custom_components import antwatt
from custom_components.antwatt.model.slots import Slots
from tests.home import QUARTER
from tests.upgrades.whole_home import begin_whole_home

ROOT = Path(antwatt.__file__).parent
# Each may import those before it. The files at the top level come last.
LAYERS = [
    *("const", "planner", "learning", "model", "common", "storage", "drivers", "prices", "house", "control"),
    *("ledger", "views", "forms", "devices", "flows", "commands"),
]
PURE = {
    *("__future__", "bisect", "collections", "copy", "dataclasses", "datetime", "enum", "functools", "itertools"),
    *("math", "numbers", "numpy", "statistics", "time", "typing", "zlib"),
}
FILES = {
    ".".join(file.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for file in ROOT.rglob("*.py")
}


def imports(file):
    """Yield each module that a file imports, wherever it does so, for types too."""
    package = ".".join(file.relative_to(ROOT.parent).parent.parts)
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (name if (name := f"{module}.{alias.name}") in FILES else module for alias in node.names)


IMPORTS = {module: set(imports(file)) for module, file in FILES.items()}
OWN = [(module, other) for module, others in IMPORTS.items() for other in others if other in FILES]


def part(module, depth=1):
    return [*module.split("."), "", ""][depth]


def test_no_files_import_each_other_in_a_circle():
    order = TopologicalSorter({module: others & FILES.keys() for module, others in IMPORTS.items()}).static_order()

    assert len(list(order)) == len(FILES)


def test_a_folder_imports_only_those_below_it():
    def height(module):
        return LAYERS.index(part(module)) if part(module) in LAYERS else len(LAYERS)

    assert [(module, other) for module, other in OWN if height(other) > height(module)] == []
    assert {file.parent.name for file in ROOT.glob("*/__init__.py")} - {*LAYERS} == {"sensor", "services"}


@pytest.mark.parametrize(
    ("folder", "unknown"),
    [
        ("planner", ["const"]),
        ("learning", ["const"]),
        ("model", ["const", "learning"]),
        ("ledger", ["drivers"]),
        ("devices", ["prices", "ledger", "views"]),
    ],
)
def test_a_folder_knows_nothing_of_what_is_not_its_business(folder, unknown):
    assert [(module, other) for module, other in OWN if part(module) == folder and part(other) in unknown] == []


@pytest.mark.parametrize("folder", ["planner", "learning", "model"])
def test_the_core_needs_only_numpy_and_pure_parts_of_the_standard_library(folder):
    used = {part(other, 0) for module, others in IMPORTS.items() if part(module) == folder for other in others}

    assert "numpy" in used
    assert used - PURE == {"antwatt"} or used <= PURE


def test_no_kind_of_device_knows_another():
    among_kinds = [(one, other) for one, other in OWN if part(one) == part(other) == "devices" and part(one, 2)]

    assert [(one, other) for one, other in among_kinds if part(other, 2) not in (part(one, 2), "parts")] == []


def test_no_device_reads_a_state_or_names_an_action():
    behaviours = [file for file in (ROOT / "devices").rglob("*.py") if not file.stem.endswith("form")]
    marks = ("hass.states", "hass.services", ".attributes", "State,", "State)", "STATE_", "Command(")

    assert len(behaviours) > 20
    assert [(file.name, mark) for file in behaviours for mark in marks if mark in file.read_text()] == []


@pytest.mark.usefixtures("brief_searches")
async def test_stating_a_need_or_a_want_changes_nothing(recorded_home):
    await begin_whole_home(recorded_home)
    await recorded_home.request("Dishwasher")
    await recorded_home.change("Hot water", legionella=True)
    recorded_home.freezer.tick(QUARTER)
    home = recorded_home.entry.runtime_data.home
    outlook = home.house.outlook(Slots(home.schedule.slots.now + QUARTER), home.comfort)

    for device in home.devices.values():
        before = device.dump(), device.revision, device.report(outlook.slots.now)
        device.behaviour.need(outlook)
        device.behaviour.want(outlook.slots.now)
        assert (device.dump(), device.revision, device.report(outlook.slots.now)) == before, device.name
