"""The figure of the speed-up in time to equal quality."""

from collections import defaultdict
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from swarmshop.experiments.report import axes
from swarmshop.experiments.statistics.speed_ups import SpeedUp
from swarmshop.reports.figures import MUTED, new_figure

_IDEAL = "in proportion to the cores"
_MARKERS = {"about": "o", "over": "^", "under": "v"}


def speed_up_plot(points: Sequence[SpeedUp]) -> Figure:
    """A line for each instance if there is room, and else for the mean over them."""
    each_instance = _by_name([point for point in points if point.instance])
    overall = _by_name([point for point in points if not point.instance])
    lines = each_instance if 0 < len(each_instance) <= axes.MOST_LINES else overall
    figure = new_figure(axes.WIDTH, 3.6)
    ax = figure.add_subplot(xlabel="Cores", ylabel="Speed-up in time to equal quality")
    pens = {name: axes.pen(index) for index, name in enumerate(lines)}
    for name, line in lines.items():
        yardstick_point = [(line[0].yardstick_cores, 1.0)]
        path = sorted(yardstick_point + [(point.cores, point.factor) for point in line])
        cores, factors = zip(*path, strict=True)
        ax.plot(cores, factors, **pens[name])
        for point in line:
            marker = _MARKERS[point.relation]
            ax.plot(point.cores, point.factor, marker, color=pens[name]["color"], markersize=5)
    sizes = sorted({size for point in points for size in (point.cores, point.yardstick_cores)})
    pens[_IDEAL] = {"color": MUTED, "linestyle": ":"}
    for yardstick in {point.yardstick_cores for point in points}:
        ax.plot(sizes, [size / yardstick for size in sizes], **pens[_IDEAL])
    ax.set_xscale("log", base=2)
    ax.set_yscale("log", base=2)
    ax.set_xticks(sizes)
    ax.minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(axes.short_number))
    ax.grid()
    axes.legend(figure, {short: pens[name] for name, short in axes.short_names([*pens]).items()})
    return figure


def _by_name(points: Sequence[SpeedUp]) -> dict[str, list[SpeedUp]]:
    """A name says only what sets its line apart."""
    has_lines = len({point.line for point in points}) > 1
    lines = defaultdict(list)
    for point in points:
        parts = (point.line * has_lines, point.instance, f"{point.seconds:g} s")
        lines[", ".join(filter(None, parts))].append(point)
    return lines
