"""Measures the planner, prints the tables and draws the plots."""

from argparse import ArgumentParser
from pathlib import Path

from . import ablation, emhass_race, event_loop, limits, paper, quality, replanning, sizes
from .references import STORED
from .trials import Options

SECTIONS = {
    "quality": quality,
    "emhass": emhass_race,
    "replanning": replanning,
    "ablation": ablation,
    "sizes": sizes,
    "limits": limits,
    "event-loop": event_loop,
    "paper": paper,
}


def main() -> None:
    """Run the sections that were asked for, or all."""
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", choices=SECTIONS, help="by default, all")
    add("--seeds", type=int, nargs="+", default=[4, 5], help="one home of each kind is made for each (default: 4 5)")
    add("--recordings", type=Path, help="a folder of recorded prices, sun, load and weather; else they are made up")
    add("--references", type=Path, default=STORED, help="HiGHS's results; name a new file to time it on this machine")
    add("--emhass", type=Path, metavar="PYTHON", help="a Python that has EMHASS installed")
    add("--plots", type=Path, default=Path("build/plots"), help="where the plots go (default: build/plots)")
    add("--homes", type=int, default=50, help="how many of the paper's homes to plan (default: 50)")
    arguments = vars(parser.parse_args())
    if arguments["homes"] < 1 or min(arguments["seeds"]) < 0:
        parser.error("--homes must be 1 or more, and --seeds 0 or more")
    for name in ("recordings", "emhass"):
        if arguments[name] and not arguments[name].exists():
            parser.error(f"--{name}: {arguments[name]} does not exist")
    for name in arguments.pop("sections") or SECTIONS:
        SECTIONS[name].report(Options(**arguments))


if __name__ == "__main__":
    main()
