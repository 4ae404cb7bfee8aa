"""The set-up script, on a machine whose Python, uv and micromamba are stand-ins."""

import shutil
import subprocess

import pytest

from demo.folder import DEMO

PYTHON = """#!/bin/sh
case "$2" in
  venv) mkdir -p "$3/bin" && cp "$0" "$3/bin/python" && touch "$3/pyvenv.cfg" && echo venv >>calls ;;
  uv) [ "$3" = --version ] || { echo install >>calls && [ ! -e offline ]; } ;;
esac
"""
TOOLS = {
    "python3.14": PYTHON,
    "uv": "#!/bin/sh\necho uv >>calls; mkdir -p .python/cpython/bin; cp fetched .python/cpython/bin/python3.14",
    "micromamba": "#!/bin/sh\necho micromamba >>calls; mkdir -p .python/bin; cp fetched .python/bin/python3.14",
}


class Machine:
    def __init__(self, root):
        self.root = root
        (root / "bin").mkdir()
        for tool in ("bash", "cmp", "cp", "dirname", "grep", "mkdir", "rm", "touch"):
            (root / "bin" / tool).symlink_to(shutil.which(tool))
        shutil.copytree(DEMO.parent / "scripts", root / "scripts")
        (root / "requirements.txt").write_text("uv==1\n")
        self.write("fetched", PYTHON)
        self.write("bin/python3", "#!/bin/sh\nexit 1")

    def write(self, name, text):
        (self.root / name).write_text(text)
        (self.root / name).chmod(0o755)

    def install(self, *tools):
        for tool in tools:
            self.write(f"bin/{tool}", TOOLS[tool])

    def set_up(self, *, fails=False):
        """Run the script, and return what it did."""
        self.write("calls", "")
        environment = {"PATH": str(self.root / "bin")}
        result = subprocess.run([self.root / "scripts/setup"], env=environment, capture_output=True, text=True)
        assert bool(result.returncode) == fails, result.stderr
        self.errors = result.stderr
        return (self.root / "calls").read_text().split()


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


@pytest.mark.parametrize(
    ("tools", "fetch"), [(TOOLS, []), (["uv", "micromamba"], ["uv"]), (["micromamba"], ["micromamba"])]
)
def test_python_comes_from_the_path_then_uv_then_micromamba(machine, tools, fetch):
    machine.install(*tools)
    assert machine.set_up() == [*fetch, "venv", "install"]
    assert machine.set_up() == []


def test_micromamba_steps_in_when_uv_fails(machine):
    machine.install("micromamba")
    machine.write("bin/uv", "#!/bin/sh\nexit 1")
    assert machine.set_up() == ["micromamba", "venv", "install"]


def test_a_machine_with_no_way_to_python_is_told_what_to_install(machine):
    assert machine.set_up(fails=True) == []
    assert "uv or micromamba" in machine.errors


def test_new_requirements_are_installed_into_the_same_environment(machine):
    machine.install("python3.14")
    machine.set_up()
    machine.write("requirements.txt", "uv==2\n")
    assert machine.set_up() == ["install"]


def test_a_half_made_environment_is_made_again(machine):
    machine.install("python3.14")
    machine.write("offline", "")
    machine.set_up(fails=True)
    (machine.root / "offline").unlink()
    assert machine.set_up() == ["venv", "install"]


def test_a_linked_environment_is_never_changed(machine):
    machine.install("python3.14")
    machine.set_up()
    shared = (machine.root / ".venv").rename(machine.root / "shared")
    (machine.root / ".venv").symlink_to(shared)
    machine.write("requirements.txt", "uv==2\n")
    assert machine.set_up() == []

    (shared / "bin/python").unlink()
    assert machine.set_up(fails=True) == []
    assert (shared / "pyvenv.cfg").exists()
