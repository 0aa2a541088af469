"""Good first schedules, quickly. On a large shop they save the search most of its way."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.bounds.edge_finding import later_heads
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import times
from swarmshop.solver.compiled.scores import fitness_of, score
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding import prices
from swarmshop.solver.decoding.apparent_cost import ApparentCost
from swarmshop.solver.decoding.dispatch import by_key, dispatch
from swarmshop.solver.decoding.effort import decoding_seconds
from swarmshop.solver.decoding.job_orders import permitted
from swarmshop.solver.decoding.mirror import mirrored
from swarmshop.solver.decoding.routes import earliest_starts, work_after
from swarmshop.solver.decoding.rule import Rule

_DELAYS = (0.0, 0.3, 1.0)
_ROUND_TRIPS = 8
_NARROWINGS = 20
_MOST_PAIRS = 5_000_000  # of operations that share a machine; a narrowing looks at each


def first_schedules(shop: Shop, bound: int, goal: int, clock: Clock) -> list[Indices]:
    """A few orders, the most promising first. `bound` is the solver's own, on the makespan."""
    orders = []
    fitnesses = []
    # Each construction yields nothing for a shop that it does not suit.
    for built in chain(
        _by_due_dates(shop, clock),
        _forward_and_backward(shop, goal, clock),
        _by_time_windows(shop, bound, clock),
    ):
        clock.charge(decoding_seconds(shop))
        order = permitted(shop, built)
        fitness = fitness_of(score(shop, order))
        if fitness <= goal:
            return [order]
        orders.append(order)
        fitnesses.append(fitness)
        if clock.is_up:
            break
    best_first = [orders[each] for each in np.argsort(fitnesses, kind="stable")]
    return [*_by_prices(shop, best_first[0], clock), *best_first]


def _by_due_dates(shop: Shop, clock: Clock) -> Iterator[Indices]:
    if shop.plant is not None:
        yield ApparentCost(shop).fitted_order(clock)
        yield dispatch(shop, "edd")


def _by_prices(shop: Shop, dispatched: Indices, clock: Clock) -> Iterator[Indices]:
    """It often costs more than a rule's schedule, but anneals to a better one."""
    if prices.suits(shop) and not clock.is_up:
        _, end = times(shop, dispatched)
        if grid := prices.grid_for(shop, int(end.max()), clock):
            yield permitted(shop, prices.by_prices(shop, grid, clock))


def _forward_and_backward(shop: Shop, goal: int, clock: Clock) -> Iterator[Indices]:
    """For the makespan: most work remaining, improved by justification."""
    if shop.plant is None or shop.plant.costs.rates.makespan:
        order = dispatch(shop, "mwr")
        for delay in _DELAYS:
            yield _justified(shop, order, Rule(delay), goal, clock)


def _by_time_windows(shop: Shop, bound: int, clock: Clock) -> Iterator[Indices]:
    pairs = (np.diff(shop.machine_start).astype(np.int64) ** 2).sum()
    if shop.is_textbook and pairs <= _MOST_PAIRS:
        yield by_key(shop, -_narrowed_tails(shop, bound, clock), Rule(delay=1.0))


def _justified(shop: Shop, order: Indices, rule: Rule, goal: int, clock: Clock) -> Indices:
    """Schedule backward and forward in turn. What ended last in one pass is urgent in the next."""
    mirror = mirrored(shop)
    best = order
    least = fitness_of(score(shop, order))
    for _ in range(_ROUND_TRIPS):
        if least <= goal or clock.is_up:
            break
        clock.charge(2 * decoding_seconds(shop))
        backward = by_key(mirror, _last_first(shop, order), rule)
        order = permitted(shop, by_key(shop, _last_first(mirror, backward), rule))
        fitness = fitness_of(score(shop, order))
        if fitness < least:
            best = order
            least = fitness
    return best


def _last_first(shop: Shop, order: Indices) -> Ints:
    """A key for the shop's mirror image."""
    _, end = times(shop, order)
    return -end[::-1]


def _narrowed_tails(shop: Shop, horizon: int, clock: Clock) -> Ints:
    """What would follow each operation if the shop met its bound. A tight shop leaves no choice."""
    before = earliest_starts(shop)
    after = work_after(shop)
    head = before.copy()
    tail = after.copy()
    for _ in range(_NARROWINGS):
        if clock.is_up or (head + shop.duration + tail).max() > horizon:
            break
        clock.charge(decoding_seconds(shop))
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
