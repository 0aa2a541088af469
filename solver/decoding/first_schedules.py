"""Good first schedules, quickly. On a large shop they save the search most of its way."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.bounds.edge_finding import later_heads
from swarmshop.solver.bounds.makespan import lower_bound, work_around
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import heads
from swarmshop.solver.compiled.shop import Shop, mirrored
from swarmshop.solver.decoding.dispatch import by_urgency, dispatch

_DELAYS = (0.0, 0.3, 1.0)
_ROUND_TRIPS = 8
_NARROWINGS = 20
_MOST_PAIRS = 5_000_000  # of operations that share a machine; a narrowing looks at each


class Start(NamedTuple):
    order: Indices
    makespan: int


def first_schedules(shop: Shop, goal: int, clock: Clock) -> list[Start]:
    """A few, best first."""
    plain, starts = dispatch(shop, "mwr"), []
    for delay in _DELAYS:
        starts.append(_justified(shop, plain, delay, goal, clock))
        if starts[-1].makespan <= goal:
            return starts[-1:]
    if (np.diff(shop.machine_start).astype(np.int64) ** 2).sum() <= _MOST_PAIRS:
        starts.append(timed(shop, by_urgency(shop, -_narrowed_tails(shop, clock), 1.0)))
    return sorted(starts, key=lambda start: start.makespan)


def timed(shop: Shop, order: Indices) -> Start:
    return Start(order, int(_ends(shop, order).max()))


def _ends(shop: Shop, order: Indices) -> Ints:
    return heads(shop, order) + shop.duration


def _justified(shop: Shop, order: Indices, delay: float, goal: int, clock: Clock) -> Start:
    """Schedule backward and forward in turn. What ended last in one pass is urgent in the next."""
    mirror, finish = mirrored(shop), _ends(shop, order)
    best, makespan = order, finish.max()
    for _ in range(_ROUND_TRIPS):
        if makespan <= goal or clock.is_up:
            break
        backward = by_urgency(mirror, -finish[::-1], delay)
        order = by_urgency(shop, -_ends(mirror, backward)[::-1], delay)
        finish = _ends(shop, order)
        if finish.max() < makespan:
            best, makespan = order, finish.max()
    return Start(best, int(makespan))


def _narrowed_tails(shop: Shop, clock: Clock) -> Ints:
    """What would follow each operation if the shop met its bound. A tight shop leaves no choice."""
    (before, after), horizon = work_around(shop), lower_bound(shop)
    head, tail = before + shop.release[shop.job], after.copy()
    for _ in range(_NARROWINGS):
        if clock.is_up or (head + shop.duration + tail).max() > horizon:
            break
        for first, stop in pairwise(shop.machine_start):
            for near, far in ((head, tail), (tail, head)):
                ops = shop.operation[first:stop]
                ops = ops[np.argsort(near[ops], kind="stable")]
                near[ops] = later_heads(near[ops], shop.duration[ops], far[ops], horizon)
        for first, stop in pairwise(shop.job_start):
            job = slice(first, stop)  # a delay passes on along the job
            head[job] = before[job] + np.maximum.accumulate(head[job] - before[job])
            tail[job] = after[job] + np.maximum.accumulate((tail[job] - after[job])[::-1])[::-1]
    return tail
