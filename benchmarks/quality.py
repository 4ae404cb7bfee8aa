"""How near the planner comes to HiGHS, and how much sooner."""

from statistics import mean, median

from .referee.homes import KINDS
from .referee.score import Document, score
from .references import reference
from .trials import Options, percent_of_worth, print_table, search_document, timed

MARGIN_PERCENT = 0.05


def report(options: Options) -> None:
    """Print the gaps and leads at each cap on the planner's time."""
    head = "Kind", "Mean gap %", "Worst gap %", "Mean gap to bound %", "Median time, s", "Median lead", "Least lead"
    for seconds in (1, 0.25, 0.1):
        print_table(f"Against HiGHS, in at most {seconds} s", head, (_row(kind, seconds, options) for kind in KINDS))


def _row(kind: str, seconds: float, options: Options) -> list[str]:
    results = [_measure(document, seconds, options) for document in options.documents(kind)]
    gaps, to_bound, times, leads = zip(*results, strict=True)
    figures = [f"{value:.3f}" for value in (mean(gaps), max(gaps), mean(to_bound))]
    return [kind, *figures, f"{median(times):.2f}", f"{median(leads):.1f}x", f"{min(leads):.1f}x"]


def _measure(document: Document, seconds: float, options: Options) -> tuple[float, float, float, float]:
    highs = reference(document, options.references)
    plan, took = timed(search_document, document, seconds=seconds)
    ours = score(document, plan)
    percent = percent_of_worth(1, ours.consumed_kwh, document["import_price"])
    lead = highs.seconds_to(ours.objective + MARGIN_PERCENT / percent) / took
    return (ours.objective - highs.objective) * percent, (ours.objective - highs.bound) * percent, took, lead
