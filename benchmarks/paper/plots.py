"""The paper's two figures."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure
import numpy as np

from .households import USERS

STYLES = {
    "Unscheduled": {"color": "#999999"},
    "Textbook colony": {"color": "#e69f00"},
    "Antwatt": {"color": "#0072b2", "linewidth": 2.5},
    "Optimum": {"color": "black", "linestyle": ":"},
}
PEAK_HOURS = 16, 22


def plot_loads(import_kw: Mapping[tuple[str, str], Sequence[np.ndarray]], file: Path) -> None:
    """Draw the load curves of the first home, and of all homes together."""
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    rows = figure.subplots(2, len(USERS), sharex=True, sharey="row")
    for (user, name), homes in import_kw.items():
        for axes, count in zip(rows[:, USERS.index(user)], (1, len(homes)), strict=True):
            axes.stairs(sum(homes[:count]), baseline=None, label=name, **{"linewidth": 1.5} | STYLES[name])
            axes.set(title=f"{user.capitalize()}, {count} {'home' if count == 1 else 'homes'}", xticks=range(0, 25, 4))
    for axes in rows.flat:
        axes.axvspan(*PEAK_HOURS, color="#f0f0f0", zorder=0)
    figure.supxlabel("Hour (the peak price is shaded)")
    figure.supylabel("Draw from the grid, kW")
    _save(figure, file)


def plot_waiting(waits: Sequence[int], bills: Mapping[tuple[str, str], Sequence[float]], file: Path) -> None:
    """Draw the first home's bill against the longest wait that it allows."""
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    columns = figure.subplots(1, len(USERS))
    for (user, name), bill in bills.items():
        axes = columns[USERS.index(user)]
        axes.plot(waits, bill, label=name, **STYLES[name])
        axes.set(title=user.capitalize())
    figure.supxlabel("Longest wait allowed, hours")
    figure.supylabel("Bill for the day")
    _save(figure, file)


def _save(figure: Figure, file: Path) -> None:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(file, dpi=90)
