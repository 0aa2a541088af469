"""The marks of a Gantt chart on Matplotlib axes: bars, their labels, instants and releases."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from swarmshop.reports.figures import INK, literal
from swarmshop.solver.arrays import Floats
from swarmshop.solver.model.schedule import Schedule

# Jobs take these in turn. All are light enough to carry dark text.
JOB_COLOURS = (
    *("#6fa8dc", "#f6a95b", "#7cc47f", "#ee8683", "#b39ddb"),
    *("#f2d264", "#62c6c0", "#f2a7cf", "#c4a484", "#a9b4c0"),
    *("#bcd9f5", "#fbd5ad", "#c5e3a5", "#d584c4", "#8d97e3"),
    *("#b8b94f", "#b2e8df", "#d98f62", "#e0cdf2", "#5fae9a"),
)
_HALF_HEIGHT = 0.38  # of a bar, in rows
_MOST_LABELLED = 1500  # text is slow to draw
_MOST_MARKED = 600  # past that, marks shrink to dots


def draw_bars(ax: Axes, schedule: Schedule) -> None:
    shop = schedule.instance
    starts, ends = _in_units(schedule)
    low, high = shop.machine - _HALF_HEIGHT, shop.machine + _HALF_HEIGHT
    corners = np.array([[starts, low], [ends, low], [ends, high], [starts, high]])
    boxes = corners.transpose(2, 0, 1)  # [operations, corner, (time, row)]
    # A white outline parts neighbours, but would swallow a thin bar, which gets its own colour.
    wide = (shop.duration > schedule.makespan_ticks // 400) & (shop.machines <= 100)
    thin = (shop.duration > 0) & ~wide
    hairline = 0.4 if shop.operations <= 10_000 else 0.15
    # One path for each colour is many times quicker to draw than one for each bar.
    for index, colour in enumerate(JOB_COLOURS[: shop.jobs]):
        coloured = shop.job % len(JOB_COLOURS) == index
        for chosen, edge, width, layer in ((wide, "white", 0.5, 1), (thin, colour, hairline, 1.1)):
            path = Path.make_compound_path_from_polys(boxes[coloured & chosen])
            bars = PathPatch(path, facecolor=colour, edgecolor=edge, linewidth=width, zorder=layer)
            bars.set(snap=False, in_layout=False)
            ax.add_artist(bars)


def draw_labels(ax: Axes, schedule: Schedule) -> None:
    """Write each job's name on those of its bars that have room for it."""
    shop = schedule.instance
    if shop.machines > 60:
        return
    starts, ends = _in_units(schedule)
    size = 8 if shop.operations <= 600 else 6.5
    longest = np.argsort(-shop.duration, kind="stable")[:_MOST_LABELLED]
    for step in longest[shop.duration[longest] > schedule.makespan_ticks // 180]:
        job = shop.job[step]
        name = literal(shop.names.jobs[job], 24) if shop.names.jobs else str(job)
        ax.add_artist(_BarLabel(name, size, shop.machine[step], starts[step], ends[step]))


def draw_marks(ax: Axes, schedule: Schedule) -> None:
    """Mark operations that take no time, and each late release on its job's first machine."""
    shop = schedule.instance
    colours = np.array(JOB_COLOURS)[shop.job % len(JOB_COLOURS)]
    instants = np.flatnonzero(shop.duration == 0)
    late = np.flatnonzero(shop.release > 0)
    firsts = shop.job_start[late]
    for label, marker, steps, times, offset in (
        ("zero duration", "d", instants, schedule.starts[instants], 0),
        ("release", "v", firsts, shop.release[late], -_HALF_HEIGHT),
    ):
        if len(steps):
            crowded = len(steps) > _MOST_MARKED or shop.machines > 60
            ax.scatter(
                times / 10**shop.decimals,
                shop.machine[steps] + offset,
                s=3 if crowded else 36,
                c=INK if crowded else colours[steps],
                marker=marker,
                edgecolors=INK,
                linewidths=0 if crowded else 0.7,
                label=label,
                zorder=4,
            )


def _in_units(schedule: Schedule) -> tuple[Floats, Floats]:
    ticks_per_unit = 10.0**schedule.instance.decimals
    return schedule.starts / ticks_per_unit, schedule.ends / ticks_per_unit


class _BarLabel(Text):
    """Text that shows only while it fits its bar, however the axes are resized or zoomed."""

    def __init__(self, text: str, size: float, row: int, start: float, end: float) -> None:
        super().__init__((start + end) / 2, row, text, color=INK, fontsize=size, clip_on=True)
        self.set(ha="center", va="center_baseline", usetex=False, in_layout=False)
        self._corners = [(start, row - _HALF_HEIGHT), (end, row + _HALF_HEIGHT)]

    def draw(self, renderer: RendererBase) -> None:
        (left, top), (right, bottom) = self.get_transform().transform(self._corners)
        needed = self.get_window_extent(renderer)
        if needed.width + 1 <= abs(right - left) and needed.height <= abs(top - bottom):
            super().draw(renderer)
