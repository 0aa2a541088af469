"""Closed time, pauses and changeovers as spans of ticks, for charts and their analysis."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise
from operator import itemgetter

import numpy as np

from swarmshop.solver.model.calendar import Calendar, Span
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.schedule import Schedule

_begin, _end = itemgetter(0), itemgetter(1)
_MOST_SHIFTS = 5000  # more could not be told apart in a chart


def chart_end(schedule: Schedule) -> int:
    """The makespan, or `now` or a due date that lies a little past it."""
    shop, end = schedule.instance, schedule.makespan_ticks
    marks = np.append(shop.due[shop.due != NEVER], shop.progress.now if shop.progress else 0)
    return max(end, int(marks[marks <= end + end // 4].max(initial=0)))


def closed_spans(shared_by: Iterable[Calendar], until: int) -> list[Span]:
    """When none of these calendars works."""
    distinct = set(shared_by)
    if any(until // c.period * len(c.shifts) > _MOST_SHIFTS for c in distinct if c.shifts):
        return []
    closed = Calendar(downtime=tuple(span for c in distinct for span in c.open_spans(until)))
    return [span for span in closed.open_spans(until) if span[0] < span[1]]


def downtime_spans(calendar: Calendar, until: int) -> list[Span]:
    return [(begin, min(end, until)) for begin, end in calendar.downtime if begin < until]


def pieces(span: Span, closed: list[Span]) -> list[Span]:
    """The span without the closed time in it."""
    start, end = span
    inside = closed[bisect_right(closed, start, key=_end) : bisect_left(closed, end, key=_begin)]
    edges = [start, *(edge for each in inside for edge in each), end]
    return [(a, b) for a, b in list(pairwise(edges))[::2] if a < b] or [span]


def changeover_spans(schedule: Schedule) -> dict[int, Span]:
    """By operation. Each is drawn as late as it can lie, in the working time just before it."""
    every = schedule.instance.machine_calendars
    spans = {}
    for step in np.flatnonzero(schedule.changeovers).tolist():
        calendar, before = every[schedule.machines[step]], schedule.machine_predecessors[step]
        worked = calendar.worked(int(schedule.starts[step]))
        begin = calendar.finish(0, max(worked - int(schedule.changeovers[step]), 0) + 1) - 1
        begin = max(begin, 0 if before == UNSET else int(schedule.ends[before]))
        if begin < (end := calendar.finish(0, worked)):  # started work may have left it no room
            spans[step] = begin, end
    return spans
