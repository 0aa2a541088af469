"""Refusing fixed starts that plainly cannot be kept. The search finds out about the rest."""

from itertools import pairwise
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import ShopError
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.limits import UNSET

Shop = Any  # an Instance under construction
_ALWAYS = Calendar()


def check_fixed_starts(shop: Shop) -> None:
    fixed = np.flatnonzero((shop.fixed_start != UNSET) & ~shop.started).tolist()
    if not fixed:
        return
    by_machine: dict[int, list[tuple[int, int, int, int]]] = {}
    for operation in fixed:
        start, usable = int(shop.fixed_start[operation]), usable_alternatives(shop, operation)
        if not usable:
            raise ShopError(
                f"{_fixed(shop, operation)}, but its machine does not work then, "
                "or not long enough for an unbroken operation.",
                [operation],
            )
        if len(usable) == 1:
            span = (start, _finish(shop, usable[0], start), operation, usable[0])
            by_machine.setdefault(int(shop.machine[usable[0]]), []).append(span)
    _check_collisions(shop, by_machine)
    # `now` does not count yet, as an earlier plan may show that the work has begun.
    check_predecessors(shop, np.maximum(shop.release[shop.job], shop.earliest))


def usable_alternatives(shop: Shop, operation: int) -> list[int]:
    """Those of a fixed operation whose machine can start it at its time."""
    start, usable = int(shop.fixed_start[operation]), []
    for each in range(*shop.alternative_start[operation : operation + 2]):
        calendar, work = _calendar(shop, each), int(shop.duration[each])
        needed = work if shop.unbroken[each] else min(work, 1)
        if calendar.finish(start, needed) == start + needed:
            usable.append(each)
    return usable


def _check_collisions(shop: Shop, by_machine: dict[int, list[tuple[int, int, int, int]]]) -> None:
    table = shop.changeovers
    for machine, spans in by_machine.items():
        for (_, end, one, first), (start, _, other, second) in pairwise(sorted(spans)):
            least = 0
            if table is not None and shop.duration[first] + shop.duration[second]:
                # Other work between the two may shorten the changeover, but takes time itself.
                between = (shop.machine == machine) & (shop.fixed_start[shop.owner] <= start)
                between[[first, second]] = False
                before = np.append(table.family[between], table.family[first])
                times = table.between(machine, before, table.family[second])
                least = int((times + np.append(shop.duration[between], 0)).min())
            if _calendar(shop, first).finish(end, least) > start:
                raise ShopError(
                    f"Two fixed operations collide: {_fixed(shop, one)} and ends at "
                    f"{shop.time(end)}, and {_fixed(shop, other)}"
                    + (f" after a changeover of {shop.time(least)}." if least else "."),
                    [one, other],
                )


def check_predecessors(shop: Shop, releases: Ints) -> None:
    """`releases` has one for each operation."""
    ready, first = releases.tolist(), shop.alternative_start.tolist()
    cause: dict[int, int] = {}
    edges = np.searchsorted(shop.arcs[:, 0], np.arange(shop.operations + 1)).tolist()
    for operation in shop.topological.tolist():
        own, fixed = range(first[operation], first[operation + 1]), shop.fixed_start[operation]
        if shop.started[operation]:
            passed = int(shop.progress.finished[operation] + shop.wait[own[0]])
        elif UNSET != fixed < ready[operation]:
            why = f"it follows {shop.describe(cause[operation])}" if operation in cause else ""
            raise ShopError(
                f"{_fixed(shop, operation)}, but cannot start before "
                f"{shop.time(ready[operation])}: {why or 'it is not released, or that is past'}.",
                [operation],
            )
        else:
            start = max(ready[operation], int(fixed))
            passed = min(_finish(shop, each, start) + int(shop.wait[each]) for each in own)
        for later in shop.arcs[edges[operation] : edges[operation + 1], 1].tolist():
            if passed > ready[later]:
                ready[later], cause[later] = passed, operation


def _calendar(shop: Shop, alternative: int) -> Calendar:
    return shop.calendars[shop.machine[alternative]] if shop.calendars else _ALWAYS


def _finish(shop: Shop, alternative: int, start: int) -> int:
    return _calendar(shop, alternative).finish(start, int(shop.duration[alternative]))


def _fixed(shop: Shop, operation: int) -> str:
    return f"{shop.describe(operation)} is fixed at {shop.time(shop.fixed_start[operation])}"
