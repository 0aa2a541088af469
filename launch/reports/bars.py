"""The marks of a Gantt chart on Matplotlib axes: closed time, bars, their labels and marks."""

from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from swarmshop.reports.figures import INK, literal
from swarmshop.reports.working_time import (
    changeover_spans,
    chart_end,
    closed_spans,
    downtime_spans,
    pieces,
)
from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.calendar import Span
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.schedule import Schedule

# Jobs take these in turn. All are light enough to carry dark text.
JOB_COLOURS = (
    *("#6fa8dc", "#f6a95b", "#7cc47f", "#ee8683", "#b39ddb"),
    *("#f2d264", "#62c6c0", "#f2a7cf", "#c4a484", "#a9b4c0"),
    *("#bcd9f5", "#fbd5ad", "#c5e3a5", "#d584c4", "#8d97e3"),
    *("#b8b94f", "#b2e8df", "#d98f62", "#e0cdf2", "#5fae9a"),
)
CLOSED, CHANGEOVER, LATE = "#eee8dc", "#4b5563", "#c62828"
_DOWNTIME = {"facecolor": "#fbe3e0", "edgecolor": "#d9776f", "hatch": "////"}
_HALF_HEIGHT = 0.38  # of a bar, in rows
_MOST_LABELLED = 1500  # text is slow to draw
_MOST_MARKED = 600  # past that, marks shrink to dots


class Bars:
    """A row for each machine and a colour for each job, or `by_job` the other way round."""

    def __init__(self, ax: Axes, schedule: Schedule, *, by_job: bool) -> None:
        self.ax, self.schedule, self.shop, self.by_job = ax, schedule, schedule.instance, by_job
        shop, self.end = self.shop, chart_end(schedule)
        sides = [(schedule.machines, shop.names.machines), (shop.job, shop.names.jobs)]
        (self.row, self.row_names), (self.kind, self.kind_names) = sides[:: -1 if by_job else 1]
        self.rows, self.kinds = (shop.machines, shop.jobs)[:: -1 if by_job else 1]
        self._closed = {each: closed_spans([each], self.end) for each in set(shop.calendars)}

    def draw(self) -> None:
        self._draw_closed()
        self._draw_bars()
        self._draw_changeovers()
        self._draw_labels()
        self._draw_marks()

    @cached_property
    def _pieces(self) -> Ints:
        """[3, pieces] The operation, start and end of each stretch of work."""
        schedule = self.schedule
        whole = np.stack([np.arange(len(schedule)), schedule.starts, schedule.ends], axis=1)
        pauses = (schedule.ends - schedule.starts > schedule.durations) & bool(self._closed)
        cut = [(s, *p) for s, a, b in whole[pauses].tolist() for p in self._cut(s, (a, b))]
        return np.concatenate([whole[~pauses], np.reshape(cut, (-1, 3)).astype(np.int64)]).T

    def _cut(self, step: int, span: Span) -> list[Span]:
        if not self._closed:
            return [span]
        return pieces(span, self._closed[self.shop.calendars[self.schedule.machines[step]]])

    def _boxes(self, boxes: Any, half: float, **style: Any) -> None:
        """One path is many times quicker to draw than one for each box."""
        rows, starts, ends = boxes
        left, right = (np.divide(times, self.shop.resolution) for times in (starts, ends))
        low, high = np.subtract(rows, half), np.add(rows, half)
        corners = np.array([[left, low], [right, low], [right, high], [left, high]])
        patch = PathPatch(Path.make_compound_path_from_polys(corners.transpose(2, 0, 1)))
        patch.set(**{"snap": False, "in_layout": False, "linewidth": 0, **style})
        self.ax.add_artist(patch)

    def _draw_closed(self) -> None:
        if self.by_job and self._closed:
            half = self.rows / 2
            boxes = [(half - 0.5, *span) for span in closed_spans(self._closed, self.end)]
        else:
            half, every = 0.5, enumerate(self.shop.calendars)
            boxes = [(row, *span) for row, calendar in every for span in self._closed[calendar]]
        if boxes:
            self._boxes(np.transpose(boxes), half, facecolor=CLOSED, zorder=0.4, label="closed")
        machines = () if self.by_job else enumerate(self.shop.calendars)
        if boxes := [(row, *span) for row, c in machines for span in downtime_spans(c, self.end)]:
            self._boxes(np.transpose(boxes), half, zorder=0.5, label="downtime", **_DOWNTIME)

    def _draw_bars(self) -> None:
        schedule, (steps, starts, ends) = self.schedule, self._pieces
        # A white outline parts neighbours, but would swallow a thin bar, which gets its own colour.
        wide = (ends - starts > self.end // 400) & (self.rows <= 100)
        thin = (ends > starts) & ~wide
        hairline = 0.4 if len(schedule) <= 10_000 else 0.15
        paused = np.flatnonzero(np.bincount(steps) > 1)
        for index, colour in enumerate(JOB_COLOURS[: self.kinds]):
            coloured = self.kind % len(JOB_COLOURS) == index
            for kind, edge, width, layer in (wide, "white", 0.5, 1), (thin, colour, hairline, 1.1):
                its = coloured[steps] & kind
                style = {"facecolor": colour, "edgecolor": edge, "linewidth": width}
                box = self.row[steps[its]], starts[its], ends[its]
                self._boxes(box, _HALF_HEIGHT, zorder=layer, **style)
            if len(its := paused[coloured[paused]]):  # a thin band joins the pieces
                box = self.row[its], schedule.starts[its], schedule.ends[its]
                self._boxes(box, _HALF_HEIGHT / 5, facecolor=colour, zorder=0.9)

    def _draw_changeovers(self) -> None:
        spans = {} if self.by_job else changeover_spans(self.schedule)
        if boxes := [(self.row[s], *p) for s, span in spans.items() for p in self._cut(s, span)]:
            style = {"facecolor": CHANGEOVER, "zorder": 1.2, "label": "changeover"}
            self._boxes(np.transpose(boxes), _HALF_HEIGHT / 2, **style)

    def _draw_labels(self) -> None:
        """Write the name of its colour on each bar that has room for it."""
        if self.rows > 60:
            return
        steps, starts, ends = self._pieces
        size = 8 if len(self.schedule) <= 600 else 6.5
        longest = np.argsort(starts - ends, kind="stable")[:_MOST_LABELLED]
        for piece in longest[(ends - starts)[longest] > self.end // 180]:
            kind, row = self.kind[steps[piece]], self.row[steps[piece]]
            name = literal(self.kind_names[kind], 24) if self.kind_names else str(kind)
            start, end = (times[piece] / self.shop.resolution for times in (starts, ends))
            self.ax.add_artist(_BarLabel(name, size, row, start, end))

    def _draw_marks(self) -> None:
        """Operations that take no time, releases at a job's first step, due dates at its last."""
        schedule, shop = self.schedule, self.shop
        colours = np.array(JOB_COLOURS)[self.kind % len(JOB_COLOURS)]
        instants = np.flatnonzero(schedule.starts == schedule.ends)
        firsts = np.lexsort((schedule.starts, shop.job))[shop.job_start[:-1]]
        lasts = np.lexsort((schedule.ends, shop.job))[shop.job_start[1:] - 1]
        released, late, due = shop.release > 0, schedule.tardiness > 0, np.maximum(shop.due, 0)
        met = ~late & (due != NEVER) & (due <= self.end)
        for label, marker, steps, times, offset, edge in (
            ("zero duration", "d", instants, schedule.starts[instants], 0, INK),
            ("release", "v", firsts[released], shop.release[released], -_HALF_HEIGHT, INK),
            ("due", "^", lasts[met], due[met], _HALF_HEIGHT, INK),
            ("due, and missed", "^", lasts[late], due[late], _HALF_HEIGHT, LATE),
        ):
            if len(steps):
                crowded = len(steps) > _MOST_MARKED or self.rows > 60
                self.ax.scatter(
                    times / shop.resolution,
                    self.row[steps] + offset,
                    s=3 if crowded else 36,
                    c=edge if crowded else colours[steps],
                    marker=marker,
                    edgecolors=edge,
                    linewidths=0 if crowded else 0.7 if edge == INK else 1.3,
                    label=label,
                    zorder=4,
                )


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
