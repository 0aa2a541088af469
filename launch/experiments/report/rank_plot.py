"""The critical-difference plot, after Demšar."""

from math import ceil

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from swarmshop.experiments.report import axes
from swarmshop.experiments.statistics.friedman import Friedman
from swarmshop.reports.figures import ACCENT, INK, MUTED, new_figure

_BAR_STEP = 0.09  # inches, as are all heights here
_RULER = 0.42  # above the axis
_WORDS = 0.15  # above the ruler


def rank_plot(test: Friedman) -> Figure:
    """Each variant hangs from its mean rank. The better half are named on the left."""
    count, groups = len(test.ranks), test.groups()
    short = axes.short_names([*test.ranks])
    names = [axes.label(f"{short[name]} ({rank:.2f})", 28) for name, rank in test.ranks.items()]
    top, step = _BAR_STEP * (len(groups) + 2), axes.height(names) + 0.06
    left = ceil(count / 2)
    depth = top + step * (left - 0.5)
    figure = new_figure(axes.WIDTH, depth + _RULER + _WORDS + 0.15)
    end = max(count, 1 + test.critical_difference)
    ax = figure.add_subplot(xlim=(1, end), ylim=(depth, -_RULER - _WORDS), yticks=[])
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set(visible=True, bounds=(1, count), position=("data", 0))
    ax.xaxis.tick_top()
    ticks = MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]).tick_values(1, count)
    ax.set_xticks(sorted({1, *(tick for tick in ticks if 1 < tick <= count)}))

    for place, (name, rank) in enumerate(zip(names, test.ranks.values(), strict=True)):
        is_left = place < left
        y = top + step * (place if is_left else count - 1 - place)
        edge = 1 if is_left else count
        ax.plot([rank, rank, edge], [0, y, y], color=MUTED, linewidth=0.9, clip_on=False)
        ax.annotate(
            name,
            (edge, y),
            (-4 if is_left else 4, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            fontsize=8.5,
        )
    for place, ends in enumerate(groups, 1):
        bar = {"linewidth": 3, "solid_capstyle": "round", "marker": "o", "markersize": 3}
        ax.plot(ends, [_BAR_STEP * place] * 2, color=ACCENT, clip_on=False, **bar)  # type: ignore[arg-type]
    ruler = [1, 1 + test.critical_difference]
    ax.plot(ruler, [-_RULER + 0.06] * 2, color=INK, linewidth=1, marker="|", clip_on=False)
    words = f"Critical difference {test.critical_difference:.2f} in mean rank"
    ax.text(1, -_RULER, words, va="bottom", fontsize=8.5)
    return figure
