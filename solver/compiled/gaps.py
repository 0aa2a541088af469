"""Moving work into earlier gaps on its machine, which makes a schedule *active*."""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.orders import times
from swarmshop.solver.compiled.plant import Plant, changeover, first_free, span
from swarmshop.solver.compiled.shop import Shop

_LOOKS = 40_000_000  # at gaps in one pass. Only a huge shop cannot look back at all of them.


def with_gaps_filled(shop: Shop, order: Indices) -> Indices:
    """No operation could run earlier on its machine without delay to another or more changeover."""
    while True:
        start, end = times(shop, order)
        order = _by_time(shop, order, start, end)
        new_start, new_end = fill_gaps(shop, order, start, _LOOKS // len(order))
        if (new_start == start).all():
            return order
        order = _by_time(shop, order, new_start, new_end)


def _by_time(shop: Shop, order: Indices, start: Ints, end: Ints) -> Indices:
    operations = shop.owner[order]
    return order[np.lexsort((end[operations], start[operations]))]


@kernel
def fill_gaps(shop: Shop, order: Indices, was: Ints, reach: int) -> tuple[Ints, Ints]:
    """[operations] Starts and ends, if each in turn takes the first gap that it fits.

    `was` has the order's own starts, and none gets a later one. `reach` gaps are looked at.
    """
    count = len(shop.owner)
    machines = len(shop.machine_start) - 1
    # These are by task, with a machine's first state as a task that precedes all its work.
    end = np.zeros(count + machines, np.int64)
    earlier = np.zeros(count + machines, np.int64)  # on its machine, among those that are placed
    following = np.zeros(count + machines, np.int64)  # on its machine, in the order given
    last = np.zeros(machines, np.int64)
    widest_gap = np.zeros(machines, np.int64)  # that each has had; filling one leaves narrower ones
    last[:] = -1
    for each in order[::-1]:
        following[each] = last[shop.machine[each]]
        last[shop.machine[each]] = each
    for machine in range(machines):
        last[machine] = count + machine
        end[count + machine] = first_free(shop.plant, count + machine)
    start = shop.release.copy()
    ends = np.zeros(len(order), np.int64)
    for turn in range(len(order)):
        task: int = np.int64(order[turn])  # type: ignore[assignment]
        op = shop.owner[task]
        work = shop.duration[task]
        ready = start[op]
        machine = np.int64(shop.machine[task])  # type: ignore[assignment]
        tail = last[machine]
        start[op], end[task] = span(shop.plant, tail, task, work, end[tail], ready)
        # If it leaves, the next one must still be on time, whatever its new changeover.
        rest = following[task]
        saved = detour(shop.plant, tail, task, rest)
        may_leave = rest < 0 or is_in_time(shop, tail, end[tail], rest, was)
        behind = -1
        later = tail
        for _ in range(reach if may_leave and work <= widest_gap[machine] else 0):
            if later >= count or start[shop.owner[later]] < ready + work or end[later] <= ready:
                break
            before = earlier[later]
            if start[shop.owner[later]] - end[before] >= work:
                begins, finish = span(shop.plant, before, task, work, end[before], ready)
                fits = begins < min(start[op], end[later])
                fits = fits and is_in_time(shop, task, finish, later, start)
                if fits and detour(shop.plant, before, task, later) <= saved:
                    behind = later
                    start[op] = begins
                    end[task] = finish
            later = before
        if behind < 0:
            earlier[task] = tail
            last[machine] = task
            widest_gap[machine] = max(widest_gap[machine], start[op] - end[tail])
        else:
            earlier[task] = earlier[behind]
            earlier[behind] = task
        ends[op] = end[task]
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            start[shop.successors[arc]] = max(
                start[shop.successors[arc]], ends[op] + shop.wait[task]
            )
    return start, ends


@step
def is_in_time(shop: Shop, before: int, free: int, task: int, start: Ints) -> bool:
    """Is the machine ready for the task's `start`, if it does `before` until `free`?"""
    return bool(span(shop.plant, before, task, 0, free, 0)[0] <= start[shop.owner[task]])


@step
def detour(plant: Plant | None, before: int, task: int, after: int) -> int:
    """The changeover time that the task adds between these two. `after` is -1 at the end."""
    if plant is None:
        return 0
    added = changeover(plant, before, task)
    if after >= 0:
        added += changeover(plant, task, after) - changeover(plant, before, after)
    return added
