"""A lower bound on the makespan."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from swarmshop.solver.bounds.changeovers import LeastChangeovers
from swarmshop.solver.bounds.groups import Group, groups
from swarmshop.solver.bounds.one_machine import preemptive_ends, some_makespan
from swarmshop.solver.bounds.windows import Windows
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.instance import Instance

_ALWAYS = Calendar()


@lru_cache(maxsize=1)  # the bound on the cost asks again
def makespan_bound(instance: Instance) -> int:
    """The longest path, or what the busiest machine or group of machines needs, in ticks."""
    windows, table = Windows(instance), instance.changeovers
    changeovers = None if table is None else LeastChangeovers(instance, table)
    bound, every = int((windows.end + windows.tail).max()), list(groups(instance))
    for group in every:
        bound = max(bound, _load(windows, group, changeovers.within(group) if changeovers else 0))
    for group in every:
        shared = _one_machine if len(group.machines) == 1 else _parallel_machines
        bound = max(bound, shared(windows, group, bound))
    return bound


def _load(windows: Windows, group: Group, changeover: int) -> int:
    """All the work lies between the first head and the shortest tail, in working time."""
    shop, (machines, ops) = windows.shop, group
    work, tail = int(windows.work[ops].sum()) + changeover, int(windows.tail[ops].min())
    first = int(windows.head[ops].min())
    begins = np.maximum(windows.free[machines], first).tolist()
    calendars = [shop.calendars[m] if shop.calendars else _ALWAYS for m in machines.tolist()]
    if len(machines) == 1:
        return calendars[0].finish(begins[0], work) + tail
    pairs = [(c, c.worked(begin)) for c, begin in zip(calendars, begins, strict=True)]
    ends = range(first, calendars[0].finish(begins[0], work))
    enough = bisect_left(
        ends, work, key=lambda end: sum(max(c.worked(end) - w, 0) for c, w in pairs)
    )
    return first + enough + tail


def _one_machine(windows: Windows, group: Group, known: int) -> int:
    """The optimum if operations could be interrupted, unless that is plainly within `known`."""
    head, work, tail = (a[group.operations] for a in (windows.head, windows.work, windows.tail))
    if windows.counts_breaks:
        calendar = windows.shop.calendars[int(group.machines[0])]
        head = np.array([calendar.worked(time) for time in head.tolist()])
        return max(calendar.finish(0, end) + q for end, q in preemptive_ends(head, work, tail))
    if some_makespan(head, work, tail) <= known:
        return known
    return max(end + q for end, q in preemptive_ends(head, work, tail))


def _parallel_machines(windows: Windows, group: Group, known: int) -> int:
    """Carlier (1987): each machine idles for a head and a tail. Then the latest or first few."""
    head, work, tail = (a[group.operations] for a in (windows.head, windows.work, windows.tail))
    count = min(len(group.machines), len(work))
    idle = sum(np.sort(head)[:count].tolist()) + sum(np.sort(tail)[:count].tolist())
    known = max(known, -(-(idle + int(work.sum())) // count))
    for near, far in ((head, tail), (tail, head)):
        order = np.argsort(-near)
        shared = -(-np.cumsum(work[order]) // count)
        known = max(known, int((near[order] + shared + np.minimum.accumulate(far[order])).max()))
    return known
