"""What HiGHS makes of a problem. A hard one takes a minute, so the results are kept in a file."""

from dataclasses import asdict, dataclass
from hashlib import sha256
import json
from pathlib import Path

from .referee.exact import solve
from .referee.score import Document, score

STORED = Path(__file__).with_name("references.json")
SECONDS = 60


@dataclass(frozen=True)
class Reference:
    """HiGHS's best objective after a minute, the bound that it proved, and how it got there."""

    objective: float
    bound: float
    seconds: float
    progress: list[list[float]]

    def seconds_to(self, objective: float) -> float:
        """Return how long HiGHS took to do as well as this, counting a minute at most."""
        return min([SECONDS, self.seconds, *(seconds for seconds, found in self.progress if found <= objective)])


def stored(problem: Document, file: Path = STORED) -> Reference | None:
    """Return the result for this very problem, if HiGHS has been run on it."""
    row = _read(file).get(_digest(problem))
    return row and Reference(**row)


def reference(problem: Document, file: Path = STORED) -> Reference:
    """Return the stored result, or else run HiGHS and store that."""
    if known := stored(problem, file):
        return known
    exact = solve(problem, SECONDS)
    result = Reference(
        objective=round(score(problem, exact.plan).objective, 5),
        bound=round(exact.bound, 5),
        seconds=round(exact.seconds, 2),
        progress=[[round(seconds, 2), round(found, 5)] for seconds, found in exact.progress],
    )
    rows = [f'"{key}": {json.dumps(row)}' for key, row in (_read(file) | {_digest(problem): asdict(result)}).items()]
    file.write_text("{\n" + ",\n".join(rows) + "\n}\n")
    return result


def _digest(problem: Document) -> str:
    return sha256(json.dumps(problem, sort_keys=True).encode()).hexdigest()[:12]


def _read(file: Path) -> Document:
    return json.loads(file.read_text()) if file.exists() else {}
