"""The folder that holds the demo's Home Assistant."""

from collections.abc import Iterator
from contextlib import contextmanager
import fcntl
import json
from pathlib import Path
from typing import Any

from .errors import DemoError

HOST = "127.0.0.1"
DEMO = Path(__file__).parent
INTEGRATIONS = {"antwatt": DEMO.parent / "custom_components/antwatt", "simulated_home": DEMO / "simulated_home"}
LOGIN = "login.json"
MARK = ".antwatt-demo"
# A folder that has one of these without the mark is somebody else's.
WRITTEN = (
    ".storage",
    "automations.yaml",
    "configuration.yaml",
    "console.log",
    "custom_components",
    "home-assistant.log",
    "home-assistant_v2.db",
    LOGIN,
    "token",
)


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Keep a folder for this demo alone, unless it holds another configuration."""
    if not (folder / MARK).exists() and (found := [name for name in WRITTEN if (folder / name).exists()]):
        raise DemoError(f"{folder} holds {found[0]}, which the demo did not make. Choose another folder with --dir.")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / MARK).open("a") as mark:
        try:
            fcntl.flock(mark, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise DemoError(f"A demo is already running in {folder}. Choose another folder with --dir.") from None
        yield


def prepare(folder: Path, port: int) -> None:
    """Write what Home Assistant needs, keeping what an earlier start left."""
    (folder / "token").unlink(missing_ok=True)
    (folder / ".storage").mkdir(exist_ok=True)
    (folder / "custom_components").mkdir(exist_ok=True)
    for domain, source in INTEGRATIONS.items():
        link = folder / "custom_components" / domain
        if link.is_symlink():
            link.unlink()
        if not link.exists():
            link.symlink_to(source)
    first_files = {
        "configuration.yaml": (DEMO / "configuration.yaml").read_text(),
        "automations.yaml": "[]\n",
        # These steps would add integrations that call outside services.
        ".storage/onboarding": _store("onboarding", 4, {"done": ["core_config", "analytics", "integration"]}),
    }
    for name, text in first_files.items():
        if not (folder / name).exists():
            (folder / name).write_text(text)
    # An address given in YAML is only a trial, after which Home Assistant listens on every interface.
    (folder / ".storage/http").write_text(_store("http", 1, {"server_host": [HOST], "server_port": port}))


def read_login(folder: Path) -> dict[str, str] | None:
    """Return the login that an earlier start made."""
    return json.loads((folder / LOGIN).read_text()) if (folder / LOGIN).exists() else None


def write_secret(path: Path, text: str) -> None:
    """Write a file that only its owner can read, and that appears whole."""
    draft = path.with_name(f".{path.name}.draft")
    draft.touch(mode=0o600)
    draft.write_text(text)
    draft.replace(path)


def _store(key: str, version: int, data: dict[str, Any]) -> str:
    return json.dumps({"version": version, "key": key, "data": data})
