"""The planner and the learning code need numpy alone, and do no input or output."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

from custom_components import antwatt

ROOT = Path(antwatt.__file__).parent
ALLOWED = {
    *("__future__", "bisect", "collections", "copy", "dataclasses", "datetime", "enum", "functools", "itertools"),
    *("math", "numbers", "numpy", "statistics", "time", "typing", "zlib"),
}


def imports(file):
    package = ".".join(file.relative_to(ROOT.parent).parent.parts)
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(("folder", "may_use"), [("planner", ["planner"]), ("learning", ["learning", "planner"])])
def test_it_imports_only_numpy_and_pure_parts_of_the_standard_library(folder, may_use):
    names = {name for file in (ROOT / folder).rglob("*.py") for name in imports(file)}
    own = tuple(f"antwatt.{part}." for part in may_use)

    assert "numpy" in names
    assert {name for name in names if name.partition(".")[0] not in ALLOWED and not name.startswith(own)} == set()
