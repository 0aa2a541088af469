"""What the figures share: colours, names as labels, and scales with plain numbers."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import takewhile
from math import ceil, log10
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from swarmshop.experiments.grids import shortened
from swarmshop.reports.figures import literal

WIDTH = 7.0  # inches: the text width of a two-column paper
WIDE = 10.0  # for a figure of many panels
LINE = 0.16  # the height of a line of text
_TALLEST_LABEL = 6  # lines

# Okabe and Ito's colours, which colour-blind readers can tell apart; the dashes are for print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#8c6d31")
_DASHES = ("-", "--", "-.", ":")
MOST_LINES = len(_COLOURS)  # that one plot can hold and stay legible


def pen(index: int) -> dict[str, Any]:
    dashes = _DASHES[(index + index // MOST_LINES) % len(_DASHES)]
    return {"color": _COLOURS[index % MOST_LINES], "linestyle": dashes, "linewidth": 1.5}


def label(name: str, width: int) -> str:
    """A name on a few lines, broken after a comma where it can be."""
    lines = [name] if len(name) <= width else textwrap.wrap(re.sub(r",(?! )", ", ", name), width)
    if len(lines) > _TALLEST_LABEL:
        lines[_TALLEST_LABEL - 1 :] = [" ".join(lines[_TALLEST_LABEL - 1 :])]
    return "\n".join(literal(line, width) for line in lines)


def short_names(names: list[str]) -> dict[str, str]:
    """A grid's names in short, and with an ellipsis for a long start that all of them have."""
    short = shortened(names)
    return dict(zip(short, _without_start(list(short.values())), strict=True))


def _without_start(names: list[str]) -> list[str]:
    words = zip(*(re.split(r"(?<= )", name)[:-1] for name in names), strict=False)
    shared = sum(len(same[0]) for same in takewhile(lambda its: len(set(its)) == 1, words))
    if len(names) == 1 or shared < 12 or max(map(len, names)) <= 40:
        return names
    return [f"…{name[shared:]}" for name in names]


def height(labels: Iterable[str]) -> float:
    """Of the tallest label."""
    return LINE * max(text.count("\n") + 1 for text in labels)


def legend(figure: Figure, pens: dict[str, dict[str, Any]]) -> None:
    """Put a legend under the plots, and make the figure taller by as much."""
    width, tall = figure.get_size_inches()
    letters = int(width * 13)
    labels = [label(name, letters - 8) for name in pens]
    columns = min(len(labels), max(1, letters // (max(map(len, labels)) + 8)))
    handles = [Line2D([], [], **its) for its in pens.values()]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=2.6)
    figure.set_size_inches(width, tall + ceil(len(labels) / columns) * (height(labels) + 0.06))


def panels(figure: Figure, count: int, columns: int) -> Sequence[Axes]:
    rows = ceil(count / columns)
    grid = figure.add_gridspec(rows, columns)
    return [figure.add_subplot(grid[divmod(index, columns)]) for index in range(count)]


def short_number(value: float, _position: object = None) -> str:
    for size, suffix in (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:zg}".replace("-", "−")


def log_x(ax: Axes, low: float, high: float, ticks: int) -> None:
    low, high = (low / 1.15, high * 1.15) if high > 4 * low else (low / 2, high * 2)
    ax.set_xscale("log")
    ax.set_xlim(low, high)
    steps = (1.0,) if high > 40 * low else (1.0, 2.0, 5.0)
    ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=ticks))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(short_number))


def gap_axis(ax: Axes, which: str, low: float, high: float, usual: float, ticks: int = 5) -> None:
    """Axis x or y. Logarithmic above 1 %, if the highest gaps would flatten the `usual` ones."""
    axis, low = getattr(ax, f"{which}axis"), min(low, 0)
    if high > 5 and high > 8 * usual:
        getattr(ax, f"set_{which}scale")("symlog", linthresh=1, linscale=0.5)
        powers = range(0, 19, 1 + int(log10(high)) // (2 * ticks))
        within = (1, 3) if ticks > 4 and high < 1e4 else (1,)
        steps = [step * 10**power for power in powers for step in within]
        marks = (*(-step for step in steps), 0, *steps)
        axis.set_major_locator(FixedLocator(sorted(m for m in marks if low <= m <= 1.15 * high)))
        axis.set_minor_locator(NullLocator())
        limits = (1.1 * low - 0.1, 1.15 * high)
    else:
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        margin = 0.04 * (high - low) or 0.5
        limits = (low - margin, high + margin)
    ax.set(**{f"{which}lim": limits})
    axis.set_major_formatter(FuncFormatter(short_number))
