"""Refusing fixed starts that plainly cannot be kept. The search finds out about the rest."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import ShopError
from swarmshop.solver.model.earliest import end_of
from swarmshop.solver.model.limits import UNSET

Shop = Any  # an Instance under construction


class _Booking(NamedTuple):
    """A fixed operation on the only machine that can take it."""

    start: int
    end: int
    operation: int
    alternative: int


def check_fixed_starts(shop: Shop) -> None:
    fixed = np.flatnonzero((shop.fixed_start != UNSET) & ~shop.started).tolist()
    if not fixed:
        return
    by_machine: dict[int, list[_Booking]] = {}
    for operation in fixed:
        start = int(shop.fixed_start[operation])
        usable = usable_alternatives(shop, operation)
        if not usable:
            raise ShopError(
                f"{_fixed(shop, operation)}, but its machine does not work then, "
                "or not long enough for an unbroken operation.",
                [operation],
            )
        if len(usable) == 1:
            booking = _Booking(start, end_of(shop, usable[0], start), operation, usable[0])
            by_machine.setdefault(int(shop.machine[usable[0]]), []).append(booking)
    for bookings in by_machine.values():
        for first, second in pairwise(sorted(bookings)):
            _check_collision(shop, first, second)
    # `now` does not count yet, as an earlier plan may show that the work has begun.
    check_predecessors(shop, np.maximum(shop.release[shop.job], shop.earliest))


def usable_alternatives(shop: Shop, operation: int) -> list[int]:
    """Those of a fixed operation whose machine can start it at its time."""
    start = int(shop.fixed_start[operation])
    return [
        each
        for each in shop.alternatives_of(operation)
        if shop.calendar_of(each).can_start(start, int(shop.duration[each]), shop.unbroken[each])
    ]


def _check_collision(shop: Shop, first: _Booking, second: _Booking) -> None:
    least = _least_changeover(shop, first, second)
    if shop.calendar_of(first.alternative).finish(first.end, least) > second.start:
        raise ShopError(
            f"Two fixed operations collide: {_fixed(shop, first.operation)} and ends at "
            f"{shop.time(first.end)}, and {_fixed(shop, second.operation)}"
            + (f" after a changeover of {shop.time(least)}." if least else "."),
            [first.operation, second.operation],
        )


def _least_changeover(shop: Shop, first: _Booking, second: _Booking) -> int:
    """Other work between the two may shorten the changeover, but takes time itself."""
    table = shop.changeovers
    both = [first.alternative, second.alternative]
    if table is None or not shop.duration[both].any():
        return 0
    machine = shop.machine[first.alternative]
    between = (shop.machine == machine) & (shop.fixed_start[shop.owner] <= second.start)
    between[both] = False
    before = np.append(table.family[between], table.family[first.alternative])
    times = table.between(machine, before, table.family[second.alternative])
    return int((times + np.append(shop.duration[between], 0)).min())


def check_predecessors(shop: Shop, releases: Ints) -> None:
    """`releases` has one for each operation."""
    ready = releases.tolist()
    cause: dict[int, int] = {}
    edges = np.searchsorted(shop.arcs[:, 0], np.arange(shop.operations + 1)).tolist()
    for operation in shop.topological.tolist():
        own = shop.alternatives_of(operation)
        fixed = shop.fixed_start[operation]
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
            passed = min(end_of(shop, each, start) + int(shop.wait[each]) for each in own)
        for later in shop.arcs[edges[operation] : edges[operation + 1], 1].tolist():
            if passed > ready[later]:
                ready[later] = passed
                cause[later] = operation


def _fixed(shop: Shop, operation: int) -> str:
    return f"{shop.describe(operation)} is fixed at {shop.time(shop.fixed_start[operation])}"
