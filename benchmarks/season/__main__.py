"""Run the weeks, and print the tables."""

from argparse import ArgumentParser
from collections.abc import Sequence
from itertools import product
from pathlib import Path
import sys

from .outcome import play
from .report import report
from .series import recorded
from .week import HOMES, SEASONS, Week


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 1 if Home Assistant logged an error."""
    parser = ArgumentParser(prog="python -m benchmarks.season", description=sys.modules[__package__].__doc__)
    parser.add_argument("--recordings", type=Path, metavar="FOLDER", help="recorded series (default: made-up ones)")
    parser.add_argument("--homes", nargs="+", choices=HOMES, default=list(HOMES))
    parser.add_argument("--seasons", nargs="+", choices=SEASONS, default=list(SEASONS))
    parser.add_argument("--days", type=int, choices=range(1, 29), metavar="1-28", default=7, help="days measured")
    parser.add_argument(
        "--history-days", type=int, choices=range(11), metavar="0-10", default=7, help="days before Antwatt is added"
    )
    parser.add_argument("--seed", type=int, default=0, help="for habits, forecast errors and made-up series")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep results here, and reuse those that still hold"
    )
    options = parser.parse_args(arguments)
    if options.recordings:
        try:
            recorded(options.recordings)
        except (OSError, KeyError, ValueError) as error:
            parser.error(f"cannot read the recordings: {error}")
    shared = {key: getattr(options, key) for key in ("days", "history_days", "seed", "recordings")}
    outcomes = []
    for home, season in product(options.homes, options.seasons):
        print(f"{home}, {season} ...", file=sys.stderr)
        outcomes.append(play(Week(home=home, season=season, **shared), options.keep))
    print(report(outcomes))
    return int(any(each.results["antwatt"].errors for each in outcomes))


if __name__ == "__main__":
    sys.exit(main())
