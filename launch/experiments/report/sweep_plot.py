"""The figure of the mean gap against a swept setting."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swarmshop.experiments import grids
from swarmshop.experiments.report import axes
from swarmshop.experiments.statistics.sweeps import Sweep
from swarmshop.reports.figures import MUTED, literal, new_figure

_MOST_TICKS = 12
_REACH = 4  # A level that is further off, in heights of the lines' own plot, would flatten them.


def sweep_plot(sweep: Sweep, y: str) -> Figure:
    figure = new_figure(axes.WIDTH, 3.4)
    ax = figure.add_subplot(xlabel=literal(sweep.key), ylabel=y)
    values = list(dict.fromkeys(value for line in sweep.lines.values() for value in line))
    is_numeric = all(type(value) in (int, float) for value in values)
    places = _number_axis(ax, sorted(values)) if is_numeric else _name_axis(ax, values)
    pens = {name: axes.pen(i) for i, name in enumerate(sweep.lines)}
    for index, (name, line) in enumerate(sweep.lines.items()):
        pen = pens[name]
        pen |= {"marker": "osD^v"[index % 5], "markersize": 4}
        shift = 0.0
        if not is_numeric:  # nothing lies between two names, so their points stand side by side
            pen["linestyle"] = "none"
            shift = 0.08 * (index - (len(sweep.lines) - 1) / 2)
        points = [(places[v] + shift, at.gap, at.gap_error or 0) for v, at in line.items()]
        ax.errorbar(*np.transpose(sorted(points)), elinewidth=1, capsize=2, **pen)
    names = axes.short_names([*sweep.lines, *sweep.levels])
    low, high = ax.get_ylim()
    reach = _REACH * max(high - low, 1)
    for index, (name, level) in enumerate(sweep.levels.items(), 1):
        if not low - reach <= level.gap <= high + reach:
            names[name] += f" (off the scale, at {level.gap:.1f})"
            pens[name] = {"linestyle": "none"}
            continue
        pens[name] = axes.pen(index) | {"color": MUTED, "linewidth": 1}
        ax.axhline(level.gap, **pens[name])
        if error := level.gap_error:
            band = level.gap - error, level.gap + error
            ax.axhspan(*band, color=MUTED, alpha=0.1, linewidth=0)
    ax.grid(axis="y")
    if len(pens) > 1:
        axes.legend(figure, {short: pens[name] for name, short in names.items()})
    return figure


def _number_axis(ax: Axes, values: list[float]) -> dict[Any, float]:
    """Logarithmic for values such as 1, 4, 16 or 0, 1, 10, 100."""
    least = min((value for value in values if value > 0), default=0)
    steps = [after - before for before, after in pairwise(values)]
    if values[0] >= 0 and values[-1] >= 8 * least and steps[-1] >= 3 * steps[0]:
        if values[0] > 0:
            ax.set_xscale("log")
        else:
            ax.set_xscale("symlog", linthresh=least, linscale=0.35)
    if len(values) <= _MOST_TICKS:
        ax.set_xticks(values, [axes.short_number(value) for value in values])
    ax.set_xticks([], minor=True)
    return {value: value for value in values}


def _name_axis(ax: Axes, values: list[Any]) -> dict[Any, float]:
    names = grids.shortened(map(grids.label, values)).values()
    is_crowded = len(values) > 7
    labels = [axes.label(name, 28 if is_crowded else 84 // len(values)) for name in names]
    ax.set_xticks(range(len(values)), labels, rotation=90 if is_crowded else 0)
    ax.set_xlim(-0.5, len(values) - 0.5)
    return {value: place for place, value in enumerate(values)}
