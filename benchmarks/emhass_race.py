"""Plans the same homes with EMHASS and with Antwatt."""

import json
from pathlib import Path
import subprocess
from tempfile import TemporaryDirectory

from .referee.homes import generate, plain
from .referee.score import Document, score
from .trials import Options, percent_of_worth, print_table, search_document, timed

KINDS = "flat", "solar", "heated", "full"
TIME_SHARE = 1 / 12
PEER = Path(__file__).parent / "referee" / "peer_emhass.py"


def report(options: Options) -> None:
    """Print a row for each home."""
    if options.emhass is None:
        print("\nThe race against EMHASS needs --emhass.")
        return
    head = "Home", "EMHASS, s", "EMHASS again, s", "Antwatt, s", "Lead", "Gap %"
    rows = (_row(kind, seed, options) for kind in KINDS for seed in options.seeds)
    print_table("Against EMHASS", head, rows)


def _row(kind: str, seed: int, options: Options) -> list[str]:
    document = plain(generate(kind, seed, options.recordings))
    peer = _emhass(options.emhass, document)
    times = [f"{kind} {seed}", f"{peer['seconds']:.1f}", f"{peer['repeat_seconds']:.1f}"]
    plan, took = timed(search_document, document, seconds=peer["seconds"] * TIME_SHARE)
    if peer["plan"] is None:
        return [*times, f"{took:.2f}", "", "EMHASS found no plan"]
    ours, theirs = score(document, plan), score(document, peer["plan"])
    gap = percent_of_worth(ours.objective - theirs.objective, ours.consumed_kwh, document["import_price"])
    return [*times, f"{took:.2f}", f"{peer['seconds'] / took:.0f}x", f"{gap:.3f}"]


def _emhass(python: Path, document: Document) -> Document:
    with TemporaryDirectory() as folder:
        output = subprocess.check_output([python.absolute(), PEER], input=json.dumps(document), text=True, cwd=folder)
    return json.loads(output[output.index('{"seconds') :])
