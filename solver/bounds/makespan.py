"""A lower bound on the makespan."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from swarmshop.solver.bounds.changeovers import LeastChangeovers
from swarmshop.solver.bounds.features import bound_holds
from swarmshop.solver.bounds.groups import Group, groups
from swarmshop.solver.bounds.one_machine import preemptive_ends, some_makespan
from swarmshop.solver.bounds.windows import Windows
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.instance import Instance

# The features that this bound has been shown to hold for. Costs have no bearing on it.
_KNOWN = frozenset({
    "after", "alternative_start", "calendars", "changeovers", "earliest", "fixed_start", "progress",
    "wait", "weight",
})  # fmt: skip


@lru_cache(maxsize=1)  # the bound on the cost asks again
def makespan_bound(instance: Instance) -> int:
    """The longest path, or what the busiest machine or group of machines needs, in ticks."""
    if not bound_holds(instance, _KNOWN):
        return 0
    windows = Windows(instance)
    table = instance.changeovers
    changeovers = None if table is None else LeastChangeovers(instance, table)
    bound = int((windows.end + windows.tail).max())
    every = list(groups(instance))
    for group in every:
        bound = max(bound, _load(windows, group, changeovers.within(group) if changeovers else 0))
    for group in every:
        shared = _one_machine if len(group.machines) == 1 else _parallel_machines
        bound = max(bound, shared(windows, group, bound))
    return bound


def _load(windows: Windows, group: Group, changeover: int) -> int:
    """All the work lies between the first head and the shortest tail, in working time."""
    shop = windows.shop
    machines = group.machines
    ops = group.operations
    work = int(windows.work[ops].sum()) + changeover
    tail = int(windows.tail[ops].min())
    first = int(windows.head[ops].min())
    begins = np.maximum(windows.free[machines], first).tolist()
    calendars: list[Calendar] = [shop.machine_calendars[machine] for machine in machines.tolist()]
    if len(machines) == 1:
        return calendars[0].finish(begins[0], work) + tail
    pairs = [(c, c.worked(begin)) for c, begin in zip(calendars, begins, strict=True)]
    ends = range(first, calendars[0].finish(begins[0], work))
    enough = bisect_left(
        ends, work, key=lambda end: sum(max(c.worked(end) - w, 0) for c, w in pairs)
    )
    return first + enough + tail


def _one_machine(windows: Windows, group: Group, bound: int) -> int:
    """The optimum if operations could be interrupted, unless that is plainly within `bound`."""
    head, work, tail = windows.of(group.operations)
    if windows.counts_breaks:
        calendar = windows.shop.calendars[int(group.machines[0])]
        head = np.array([calendar.worked(time) for time in head.tolist()])
        return max(calendar.finish(0, end) + q for end, q in preemptive_ends(head, work, tail))
    if some_makespan(head, work, tail) <= bound:
        return bound
    return max(end + q for end, q in preemptive_ends(head, work, tail))


def _parallel_machines(windows: Windows, group: Group, bound: int) -> int:
    """Carlier (1987): each machine idles for a head and a tail. Then the latest or first few."""
    head, work, tail = windows.of(group.operations)
    count = min(len(group.machines), len(work))
    idle = sum(np.sort(head)[:count].tolist()) + sum(np.sort(tail)[:count].tolist())
    bound = max(bound, -(-(idle + int(work.sum())) // count))
    for near, far in ((head, tail), (tail, head)):
        order = np.argsort(-near)
        shared = -(-np.cumsum(work[order]) // count)
        bound = max(bound, int((near[order] + shared + np.minimum.accumulate(far[order])).max()))
    return bound
