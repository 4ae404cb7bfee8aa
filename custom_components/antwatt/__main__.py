"""The `antwatt` command: installs the integration, and replays a diagnostics file."""

import argparse
from pathlib import Path
import sys

from .commands import CommandError, install, replay


def main(arguments: list[str] | None = None) -> None:
    """Run one command."""
    parser = argparse.ArgumentParser(prog="antwatt", description="Runs a home's devices when power is cheap.")
    commands = parser.add_subparsers(dest="command", required=True)
    installing = commands.add_parser("install", help="copy the integration into Home Assistant")
    installing.add_argument("folder", type=Path, metavar="CONFIG_FOLDER", help="the folder with configuration.yaml")
    replaying = commands.add_parser("replay", help="plan the home in a diagnostics file again, offline")
    replaying.add_argument("file", type=Path, metavar="FILE", help="the file that Download diagnostics gave")
    replaying.add_argument("--seconds", type=_seconds, default=10.0, help="the longest search (default: 10)")
    replaying.add_argument("--seed", type=_seed, default=0, help="the search's random seed (default: 0)")
    given = parser.parse_args(arguments)
    try:
        if given.command == "install":
            print(install(given.folder))
        else:
            print(replay(given.file, seconds=given.seconds, seed=given.seed))
    except (CommandError, OSError) as error:
        sys.exit(f"antwatt: {error}")


def _seconds(text: str) -> float:
    if not (text.replace(".", "", 1).isdecimal() and float(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text)


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 up")
    return int(text)


if __name__ == "__main__":
    main()
