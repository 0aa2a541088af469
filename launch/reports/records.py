"""The plot of a record, for the islands of a solve or the variants of an experiment."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from swarmshop.reports.figures import GRID, literal
from swarmshop.solver.arrays import Floats

Row = Mapping[str, Any]  # with an `iteration` and a `value`
Groups = Mapping[str, Sequence[Row]]  # by their label in the legend

MEANINGS = {
    "island.best": "The cost of each island's gBest.",
    "diversity.within": "How much an island's particles differ: 0 alike, about 1 random.",
    "diversity.between": "How far an island lies from the mean of all islands.",
    "migrants.accepted": "Migrants that an island has taken in so far.",
    "bytes": "Bytes that an island has sent and received so far.",
}

_MOST_LINES = 10
_MOST_DOTS = 40  # on one line


def by_island(rows: Sequence[Row]) -> Groups:
    """Too many islands to tell apart make one group."""
    islands = sorted({row["island"] for row in rows})
    if len(islands) > _MOST_LINES:
        return {f"{len(islands)} islands": rows}
    return {f"island {each}": [row for row in rows if row["island"] == each] for each in islands}


def plot_records(groups: Groups, ax: Axes, name: str, colours: Iterable[Any] = ()) -> Axes:
    """A line for each group: the mean of its numbers at each iteration, with their quartiles.

    The arrays of a single group are shown whole, in colour.
    """
    tables = {label: _table(rows) for label, rows in groups.items() if rows}
    is_array = any(values.shape[1] > 1 for _, values in tables.values())
    if is_array and len(tables) == 1:
        _heat_map(*next(iter(tables.values())), ax, name)
    else:
        palette = cycle(list(colours) or [colormaps["tab10"](n) for n in range(_MOST_LINES)])
        for (label, table), colour in zip(tables.items(), palette, strict=False):
            _line(*table, ax, label, colour)
        ax.set_ylabel(literal(name, 32), usetex=False)
        ax.grid(axis="y", color=GRID)
        if tables and (len(tables) > 1 or ax.collections or name == "bytes"):
            title = "mean and quartiles" if ax.collections else None
            ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), title=title, alignment="left")
    ax.set_xlabel("Iteration")
    ax.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    return ax


def _table(rows: Sequence[Row]) -> tuple[Floats, Floats]:
    """The iterations in order, and a row of numbers for each. What is missing is NaN."""
    rows = sorted(rows, key=lambda row: row["iteration"])
    arrays = [np.array(row["value"], float, ndmin=1) for row in rows]
    values = np.full((len(rows), max(1, *map(len, arrays))), np.nan)
    for place, array in enumerate(arrays):
        values[place, : len(array)] = array
    # Matplotlib's margins would overflow near the greatest float.
    values[np.abs(values) > 1e300] = np.nan
    return np.array([row["iteration"] for row in rows], float), values


def _by_iteration(iterations: Floats, values: Floats) -> tuple[Floats, list[Floats]]:
    distinct, firsts = np.unique(iterations, return_index=True)
    return distinct, np.split(values, firsts[1:])


def _line(iterations: Floats, values: Floats, ax: Axes, label: str, colour: Any) -> None:
    distinct, parts = _by_iteration(iterations, values)
    numbers = [part[~np.isnan(part)] for part in parts]
    means = [each.mean() if len(each) else np.nan for each in numbers]
    marker = "o" if len(distinct) <= _MOST_DOTS else ""
    # The space keeps Matplotlib from skipping a label that begins with an underscore.
    label = f" {literal(label, 28)}"
    ax.plot(distinct, means, color=colour, label=label, linewidth=1.3, marker=marker, markersize=3)
    if any(len(each) > 1 for each in numbers):
        bands = [np.percentile(each, [25, 75]) if len(each) else [np.nan] * 2 for each in numbers]
        low, high = np.array(bands).T
        ax.fill_between(distinct, low, high, color=colour, alpha=0.18, linewidth=0)


def _heat_map(iterations: Floats, values: Floats, ax: Axes, name: str) -> None:
    distinct, parts = _by_iteration(iterations, values)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # all may be NaN
        means = np.transpose([np.nanmean(part, axis=0) for part in parts])
    middles = (distinct[1:] + distinct[:-1]) / 2
    edges = [distinct[0] - 0.5, *middles, distinct[-1] + 0.5]
    mesh = ax.pcolormesh(edges, np.arange(len(means) + 1) - 0.5, means, rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, pad=0.02).set_label(literal(name, 32), usetex=False)
    ax.yaxis.set_major_locator(MaxNLocator(8, integer=True))
    ax.set_ylabel("Place in the array")
