"""Figures of the final gaps, with a row for each variant."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.figure import Figure

from swarmshop.experiments.report import axes
from swarmshop.experiments.statistics.samples import Floats
from swarmshop.reports.figures import ACCENT, INK, MUTED, new_figure

_BOX = "#b5cfea"


def boxes(panels: dict[str, dict[str, Floats]], variants: list[str], x: str) -> Figure:
    """Box plots of each variant's gaps, in a titled panel for each set of them."""
    names = [axes.label(name, 44) for name in axes.short_names(variants).values()]
    titles = [axes.label(title, 16 if len(panels) > 1 else 40) for title in panels]
    tall = 0.8 + axes.height(titles) + len(names) * (axes.height(names) + 0.1)
    figure = new_figure(axes.WIDE if len(panels) > 2 else axes.WIDTH, tall)
    plots = axes.panels(figure, len(panels), len(panels))
    for ax, title, gaps in zip(plots, titles, panels.values(), strict=True):
        _draw(ax, {variants.index(variant): its for variant, its in gaps.items()})
        ax.set_title(title, fontsize="medium", y=1)
        ax.set(ylim=(len(names) - 0.5, -0.5), yticks=[])
        ax.hlines(range(len(names)), 0, 1, "#f0f2f4", transform=ax.get_yaxis_transform(), zorder=0)
        every = np.concatenate(list(gaps.values()))
        usual = float(np.quantile(every, 0.75))
        axes.gap_axis(ax, "x", every.min(), every.max(), usual, ticks=2 + 6 // len(panels))
        ax.grid(axis="x")
    plots[0].set_yticks(range(len(names)), names, fontsize=8.5)
    if len(plots) == 1:
        plots[0].set_xlabel(x)
    else:
        figure.supxlabel(x, fontsize="medium")
    return figure


def _draw(ax: Axes, rows: dict[int, Floats]) -> None:
    # Axes.boxplot makes seven artists for each box, and a report may have 1,500 boxes.
    y, summaries = np.array(list(rows)), [boxplot_stats(gaps)[0] for gaps in rows.values()]
    of = {key: [each[key] for each in summaries] for key in summaries[0]}
    ax.hlines(y, of["whislo"], of["whishi"], MUTED, linewidth=1)
    ax.hlines(y, of["q1"], of["q3"], _BOX, linewidth=11)
    ax.plot(of["med"], y, "|", color=ACCENT, markersize=11, markeredgewidth=2)
    ax.plot(of["mean"], y, "D", color=INK, markersize=3)
    outliers = [(gap, row) for row, far in zip(y, of["fliers"], strict=True) for gap in set(far)]
    ax.plot(*np.reshape(outliers, (-1, 2)).T, "o", color=MUTED, markersize=2.5, fillstyle="none")
