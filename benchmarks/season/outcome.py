"""All contestants' results for a week, kept in a folder so that only what has changed is run again."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from hashlib import sha256
import json
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from .contest import fair_bound, run_peers
from .meter import Result
from .week import Week

ROOT = Path(__file__).parents[2]
PEER_CODE = ("benchmarks/season", "demo/physics")
ANTWATT_CODE = (*PEER_CODE, "demo/simulated_home", "custom_components/antwatt")
# These files have no part in a result.
SHOWING = ("__main__.py", "report.py")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A week's results. The bounds are for the week and the day after it."""

    week: Week
    results: dict[str, Result]
    bound: float
    fair_bound: float

    def saving(self, contestant: str) -> float:
        """Return what a contestant saves against no schedule, counting what it leaves in the stores."""
        result = self.results[contestant]
        return self.saving_at(result.bill + result.next_day)

    def saving_at(self, cost: float) -> float:
        """Return the saving of one for whom the week and the day after cost so much."""
        return self.results["unscheduled"].bill + self.results["unscheduled"].next_day - cost


def play(week: Week, folder: Path | None = None) -> Outcome:
    """Run a week, or read it from the folder if neither it nor the code has changed."""
    peers = _kept(_play_peers, week, folder, PEER_CODE)
    antwatt = _kept(_play_antwatt_apart, week, folder, ANTWATT_CODE)
    results = {name: Result(**result) for name, result in (peers["results"] | antwatt["results"]).items()}
    return Outcome(week=week, results=results, bound=peers["bound"], fair_bound=antwatt["fair_bound"])


def _play_peers(week: Week) -> dict[str, Any]:
    results, bound = run_peers(week)
    return {"results": {name: asdict(result) for name, result in results.items()}, "bound": bound}


def _play_antwatt(week: Week) -> dict[str, Any]:
    from .live import run_antwatt  # Only this process needs Home Assistant.

    result = run_antwatt(week)
    return {"results": {"antwatt": asdict(result)}, "fair_bound": fair_bound(week, result.room_mean_c)}


def _play_antwatt_apart(week: Week) -> dict[str, Any]:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_play_antwatt, week).result()


def _kept(run: Callable[[Week], dict[str, Any]], week: Week, folder: Path | None, code: tuple[str, ...]) -> Any:
    if folder is None:
        return run(week)
    files = sorted(file for part in code for file in (ROOT / part).rglob("*.py") if file.name not in SHOWING)
    digest = sha256(b"".join([repr(week).encode(), *(file.read_bytes() for file in files)])).hexdigest()
    path = folder / f"{week.home}-{week.season}-{digest[:12]}.json"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(run(week)))
    return json.loads(path.read_text())
