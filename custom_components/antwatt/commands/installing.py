"""Copies the integration into a Home Assistant configuration."""

import json
from pathlib import Path
import shutil
from tempfile import TemporaryDirectory

from ..const import DOMAIN
from .errors import CommandError

SOURCE = Path(__file__).parent.parent


def install(folder: Path) -> str:
    """Put this version in the place of any other, and say what to do next."""
    if not any((folder / name).exists() for name in ("configuration.yaml", ".storage")):
        raise CommandError(f"{folder} is not a Home Assistant configuration folder: it has no configuration.yaml.")
    target = folder / "custom_components" / DOMAIN
    if target.is_symlink() or target.resolve() == SOURCE.resolve():
        raise CommandError(f"{target} is a link or this very copy, so it is left as it is.")
    if target.exists() and _manifest(target).get("domain") != DOMAIN and (target.is_file() or any(target.iterdir())):
        raise CommandError(f"{target} holds something other than Antwatt. Move it away, and try again.")
    target.parent.mkdir(exist_ok=True)
    # Copied whole before anything is replaced, so that a full disk leaves the old version working.
    with TemporaryDirectory(dir=target.parent, prefix=f".{DOMAIN}-") as scratch:
        new = shutil.copytree(SOURCE, Path(scratch) / "new", ignore=shutil.ignore_patterns("__pycache__"))
        if target.exists():
            target.rename(Path(scratch) / "old")
        new.rename(target)
    return (
        f"Installed Antwatt {_manifest(target)['version']} in {target}.\n"
        "Restart Home Assistant, then add Antwatt under Settings > Devices & services."
    )


def _manifest(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / "manifest.json").read_bytes()))
    except OSError, TypeError, ValueError:
        return {}
