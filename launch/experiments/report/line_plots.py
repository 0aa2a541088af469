"""Figures of curves: convergence, time to target, diversity and scaling."""

from collections.abc import Callable, Collection
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from swarmshop.experiments.report import axes
from swarmshop.experiments.statistics import measures
from swarmshop.experiments.statistics.curves import Curve
from swarmshop.experiments.statistics.samples import Floats
from swarmshop.experiments.statistics.scaling import Line
from swarmshop.reports.figures import new_figure

# Sets the axes' scales so that they hold the curves, with at most so many ticks along x.
Scales = Callable[[Axes, Collection[Curve], int], None]

_COLUMNS = 4
_OTHERS = "#cfd5db"


def gap_scales(ax: Axes, curves: Collection[Curve], ticks: int) -> None:
    axes.log_x(ax, *_span(curves), ticks)
    values = np.concatenate([np.append(c.y, () if c.band is None else c.band) for c in curves])
    axes.gap_axis(ax, "y", values.min(), values.max(), float(np.median([c.y[-1] for c in curves])))


def share_scales(ax: Axes, curves: Collection[Curve], ticks: int) -> None:
    start, end = _span(curves)
    # A curve's second point is its first hit, or its end if it has none. All is flat before that.
    axes.log_x(ax, max(start, min(curve.x[1] for curve in curves) / 2), end, ticks)
    ax.set_ylim(-3, 103)
    ax.set_yticks([0, 25, 50, 75, 100])


def record_scales(ax: Axes, curves: Collection[Curve], ticks: int) -> None:
    ax.set_xlim(0, 1.02 * _span(curves)[1] or 1)
    ax.xaxis.set_major_locator(MaxNLocator(ticks - 1, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(axes.short_number))
    ax.yaxis.set_major_formatter(FuncFormatter(axes.short_number))


def diversity_scales(ax: Axes, curves: Collection[Curve], ticks: int) -> None:
    record_scales(ax, curves, ticks)
    ax.set_ylim(-0.03, max(1.05, *(curve.y.max() + 0.05 for curve in curves)))


def by_variant(
    curves: dict[str, Curve], variants: list[str], scales: Scales, x: str, y: str
) -> Figure:
    """The curves in one plot or, if there are too many for that, in a panel each."""
    names = axes.short_names(variants)
    if len(curves) <= axes.MOST_LINES:
        # A variant keeps its colour from figure to figure, if there are enough colours for all.
        coloured = variants if len(variants) <= axes.MOST_LINES else list(curves)
        figure = new_figure(axes.WIDTH, 3.6)
        ax = figure.add_subplot(xlabel=x, ylabel=y)
        pens = {variant: axes.pen(coloured.index(variant)) for variant in curves}
        _draw(ax, curves, pens)
        scales(ax, curves.values(), 9)
        axes.legend(figure, {names[variant]: pens[variant] for variant in curves})
        return figure

    figure, panels = _grid([names[variant] for variant in curves], x, y, 1.25)
    everyone = [_outline(curve) for curve in curves.values()]
    for index, (ax, variant) in enumerate(zip(panels, curves, strict=True)):
        ax.add_collection(LineCollection(everyone, colors=_OTHERS, linewidths=0.6, zorder=0.9))
        _draw(ax, curves, {variant: axes.pen(0)})
        scales(ax, curves.values(), 4)
        ax.tick_params(labelleft=index % _COLUMNS == 0, labelbottom=index + _COLUMNS >= len(curves))
    return figure


def by_instance(curves: dict[str, dict[str, Curve]], variants: list[str], x: str, y: str) -> Figure:
    """A panel for each instance, with the convergence of a few variants."""
    figure, panels = _grid(list(curves), x, y, 1.9)
    pens = {variant: axes.pen(index) for index, variant in enumerate(variants)}
    for ax, its in zip(panels, curves.values(), strict=True):
        _draw(ax, its, {variant: pens[variant] for variant in its})
        gap_scales(ax, its.values(), 4)
    drawn = [variant for variant in variants if any(variant in its for its in curves.values())]
    axes.legend(figure, {name: pens[variant] for variant, name in axes.short_names(drawn).items()})
    return figure


def scaling(lines: dict[str, Line], x: str, gap_label: str) -> Figure:
    """Work a second, and the mean gap with its standard error, against islands or nodes."""
    figure = new_figure(axes.WIDTH, 3.2)
    speed, gap = axes.panels(figure, 2, 2)
    pens = {
        name: {**axes.pen(i), "marker": "osD^v"[i % 5], "markersize": 4}
        for i, name in enumerate(lines)
    }
    rates = []
    for name, line in lines.items():
        its_rates = [measures.work(cells).work_per_second or np.nan for cells in line.values()]
        speed.plot(list(line), its_rates, **pens[name])
        rates += [rate for rate in its_rates if rate > 0]
        gaps = [measures.quality(cells) for cells in line.values()]
        errors = [each.gap_error or 0 for each in gaps]
        gap.errorbar(list(line), [each.gap for each in gaps], errors, elinewidth=1, **pens[name])
    if rates and max(rates) > 20 * min(rates):
        speed.set_yscale("log")
    else:
        speed.set_ylim(0, 1.08 * max(rates, default=1))
    speed.yaxis.set_major_formatter(FuncFormatter(axes.short_number))
    sizes = sorted({size for line in lines.values() for size in line})
    for ax, y in (speed, "Work a second"), (gap, gap_label):
        ax.set(xlabel=x, ylabel=y)
        ax.set_xscale("log", base=2)
        ax.xaxis.set_major_formatter(FuncFormatter(axes.short_number))
        if len(sizes) <= 8:
            ax.set_xticks(sizes)
        ax.set_xticks([], minor=True)
        ax.grid()
    axes.legend(figure, pens)
    return figure


def _grid(names: list[str], x: str, y: str, height: float) -> tuple[Figure, list[Axes]]:
    columns = min(_COLUMNS, len(names))
    titles = [axes.label(name, 34) for name in names]
    rows = ceil(len(names) / columns)
    width = axes.WIDE if columns > 2 else axes.WIDTH
    figure = new_figure(width, max(3.0, 0.5 + rows * (height + axes.height(titles))))
    panels = list(axes.panels(figure, len(names), columns))
    for index, (ax, title) in enumerate(zip(panels, titles, strict=True)):
        ax.set_title(title, fontsize=8.5, loc="left", y=1)  # with y, it need not look for a place
        ax.tick_params(labelsize=8)
        if index + columns >= len(names):
            ax.set_xlabel(x)
    figure.supylabel(y, fontsize="medium")
    return figure, panels


def _draw(ax: Axes, curves: dict[str, Curve], pens: dict[str, dict[str, Any]]) -> None:
    for variant, pen in pens.items():
        x, y, band = curves[variant]
        if band is not None:
            shade = 0.22 if len(pens) < 4 else 0.11
            ax.fill_between(x, band[0], band[1], color=pen["color"], alpha=shade, linewidth=0)
        is_a_point = x[-1] < 1.05 * x[0]  # a dispatching rule makes one schedule
        ax.plot(x, y, marker="o" if is_a_point else "", markersize=4, markevery=[-1], **pen)
    ax.grid()


def _outline(curve: Curve) -> Floats:
    """A few of the curve's points, since every panel repeats it."""
    kept = np.unique(np.linspace(0, len(curve.x) - 1, 30).round().astype(int))
    return np.column_stack([curve.x[kept], curve.y[kept]])


def _span(curves: Collection[Curve]) -> tuple[float, float]:
    return min(curve.x[0] for curve in curves), max(curve.x[-1] for curve in curves)
