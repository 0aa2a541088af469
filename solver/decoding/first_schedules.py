"""Good first schedules, quickly. On a large shop they save the search most of its way."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.bounds.edge_finding import later_heads
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import relaxed, respecting_precedence, times
from swarmshop.solver.compiled.scores import score
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.dispatch import (
    apparent_cost,
    by_rule,
    by_urgency,
    dispatch,
    earliest_starts,
    work_after,
)
from swarmshop.solver.decoding.mirror import mirrored

_DELAYS = (0.0, 0.3, 1.0)
_ROUND_TRIPS = 8
_NARROWINGS = 20
_MOST_PAIRS = 5_000_000  # of operations that share a machine; a narrowing looks at each
_RULE_WORK = 700_000  # alternatives × trials
_RULE_STEPS = 3  # in one direction
_GREATEST_SCALES = (1e4, 1e3, 4, 4)


def first_schedules(shop: Shop, bound: int, goal: int, clock: Clock) -> list[Indices]:
    """A few orders, best first. `bound` is the solver's own, on the makespan."""
    found: list[tuple[int, Indices]] = []
    for order in _candidates(shop, bound, goal, clock):
        found.append((int(score(shop, order)[0]), order))
        if found[-1][0] <= goal:
            return [order]
    return [order for _, order in sorted(found, key=lambda each: each[0])]


def _candidates(shop: Shop, bound: int, goal: int, clock: Clock) -> Iterator[Indices]:
    if shop.plant is not None:
        yield _tuned_rule(shop, clock)
        yield dispatch(shop, "edd")
    if shop.plant is None or shop.plant.costs.rates.makespan:
        plain = dispatch(shop, "mwr")
        for delay in _DELAYS:
            yield _justified(shop, plain, delay, goal, clock)
    pairs = (np.diff(shop.machine_start).astype(np.int64) ** 2).sum()
    if shop.is_textbook and pairs <= _MOST_PAIRS:
        yield by_urgency(shop, -_narrowed_tails(shop, bound, clock), 1.0)


def repaired_plan(shop: Shop) -> Indices:
    """The earlier plan's machines and sequences, with new work as early as it could start."""
    assert shop.plant is not None
    previous = shop.plant.tasks["previous"][: len(shop.owner)]
    chosen = np.lexsort((shop.duration, previous < 0, shop.owner))[shop.alternative_start[:-1]]
    start = np.maximum(previous[chosen], earliest_starts(shop))
    start = np.where(previous[chosen] >= shop.release, previous[chosen], start)
    order = chosen[np.lexsort((shop.duration[chosen] > 0, start))]
    return respecting_precedence(relaxed(shop), order.astype(np.uint32))


def _tuned_rule(shop: Shop, clock: Clock) -> Indices:
    """The ATC rule, with its scales fitted to the shop one at a time, in ever smaller steps."""
    scales, trials = np.array([4, 0.3, 2, 0.2]), _RULE_WORK // len(shop.owner)
    best = by_rule(shop, apparent_cost(shop, *scales))
    least = score(shop, best)[0]
    for size, which, sign in product((4, 2, 1.4), (0, 1, 3, 2), (1, -1)):
        for _ in range(_RULE_STEPS):
            if trials <= 0 or clock.is_up:
                return best
            tried, trials = scales.copy(), trials - 1
            tried[which] = min(tried[which] * size**sign, _GREATEST_SCALES[which])
            order = by_rule(shop, apparent_cost(shop, *tried))
            if (fitness := score(shop, order)[0]) >= least:
                break
            best, least, scales = order, fitness, tried
    return best


def _justified(shop: Shop, order: Indices, delay: float, goal: int, clock: Clock) -> Indices:
    """Schedule backward and forward in turn. What ended last in one pass is urgent in the next."""
    mirror, best, least = mirrored(shop), order, score(shop, order)[0]
    for _ in range(_ROUND_TRIPS):
        if least <= goal or clock.is_up:
            break
        backward = by_urgency(mirror, -times(shop, order)[1][::-1], delay)
        order = by_urgency(shop, -times(mirror, backward)[1][::-1], delay)
        if (fitness := score(shop, order)[0]) < least:
            best, least = order, fitness
    return best


def _narrowed_tails(shop: Shop, horizon: int, clock: Clock) -> Ints:
    """What would follow each operation if the shop met its bound. A tight shop leaves no choice."""
    before, after = earliest_starts(shop), work_after(shop)
    head, tail = before.copy(), after.copy()
    for _ in range(_NARROWINGS):
        if clock.is_up or (head + shop.duration + tail).max() > horizon:
            break
        for first, stop in pairwise(shop.machine_start):
            for near, far in ((head, tail), (tail, head)):
                ops = shop.alternative[first:stop]
                ops = ops[np.argsort(near[ops], kind="stable")]
                near[ops] = later_heads(near[ops], shop.duration[ops], far[ops], horizon)
        for first, stop in pairwise(shop.job_start):
            job = slice(first, stop)  # a delay passes on along the job
            head[job] = before[job] + np.maximum.accumulate(head[job] - before[job])
            tail[job] = after[job] + np.maximum.accumulate((tail[job] - after[job])[::-1])[::-1]
    return tail
