"""Annealing one schedule: how hot, for how long, and what is minimised when."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import relaxed
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.local_search.annealing.annealing import Best, Heat, anneal
from swarmshop.solver.local_search.annealing.drafts import LONGEST, Dice
from swarmshop.solver.local_search.annealing.trials import Weights, new_trials
from swarmshop.solver.local_search.tabu.transfers import new_options
from swarmshop.solver.local_search.windows import gather, lay_out, new_graph, spread

_SLICE = 2048  # moves at one temperature, and between looks at the clock
_LEAST_SLICES = 16
_UNPRUNED = 0.03  # where there are breaks; less in a large shop, whose trials are long
_LEEWAY = 5  # in usual delays

# Small shops have the time to melt and set again; large ones must keep what they have.
MELTING = 300  # operations
_OPERATIONS = (MELTING, 1000, 20_000)
_HOTTEST = (5.0, 1.2, 0.5)  # in usual delays, at the start of the first search
_COLDEST = (1.0, 0.18, 0.1)  # and of the last
_FALL = (0.15, 0.7, 0.7)  # within one search
_STRIDE = (0.7, 0.85, 0.85)


def cost_heats(shop: Shop, spent: float, count: int) -> Iterator[Heat]:
    """A falling temperature, which starts lower the more of the whole budget is `spent`."""
    assert shop.plant is not None
    rates, length = shop.plant.costs.rates, _usual_length(shop)
    changes = shop.plant.changeovers[shop.plant.changeovers > 0]
    by_change = rates.changeover * float(changes.mean()) * 0.3 if len(changes) else 0
    delay = _usual_slope(shop) * length
    hot, cold, fall = (_by_size(shop, values) for values in (_HOTTEST, _COLDEST, _FALL))
    hottest = (delay + by_change) * hot * (cold / hot) ** spent
    unpruned = _UNPRUNED * min(MELTING / len(shop.job), 1)
    unpruned = 1.0 if rates.late_jobs else unpruned if len(shop.plant.calendars.tables) else 0.0
    for turn in range(count):
        temperature = hottest * fall ** (turn / max(count - 1, 1))
        yield Heat(temperature, Weights(0.0, 0.0, length), unpruned, _LEEWAY * (delay + by_change))


def _by_size(shop: Shop, values: tuple[float, ...]) -> float:
    return float(np.exp(np.interp(np.log(len(shop.job)), np.log(_OPERATIONS), np.log(values))))


def _usual_slope(shop: Shop) -> float:
    """What a tick of delay costs the usual job. A maximum is seldom that job's."""
    assert shop.plant is not None
    rates, weight = shop.plant.costs.rates, float(shop.plant.costs.jobs["weight"].mean())
    by_job = rates.tardiness + rates.flow_time + rates.late_jobs * 0.3 / _usual_length(shop)
    return float(weight * by_job + (rates.makespan + rates.max_tardiness * weight) * 0.15)


def tie_heats(shop: Shop, count: int) -> Iterator[Heat]:
    """So cold that the cost cannot rise. What is annealed is the disorder, then the makespan."""
    assert shop.plant is not None
    length, replans = _usual_length(shop), shop.plant.costs.moved_base > 1
    disorder = 0.01
    tick = disorder / length / (10 if replans else 1)
    leeway = _LEEWAY * _usual_slope(shop) * length
    for turn in range(count):
        temperature = 0.1 * disorder * 0.2 ** (turn / max(count - 1, 1))
        yield Heat(temperature, Weights(tick, disorder * replans, length), 0.0, leeway)


def _usual_length(shop: Shop) -> float:
    return max(float(shop.duration.mean()), 1.0)


def slices(moves: int) -> tuple[int, int]:
    """How many, and the moves in each."""
    count = min(max(ceil(moves / _SLICE), _LEAST_SLICES), moves)
    return count, moves // max(count, 1)


class Annealer:
    """The graph of a whole schedule, and the best that it has been."""

    def __init__(self, shop: Shop, order: Indices, heat: Heat, seed: int) -> None:
        assert shop.plant is not None
        self.plant, plain = shop.plant, relaxed(shop)
        layout = lay_out(plain, *spread(plain, order))
        self.graph = graph = new_graph(plain, layout, 0, len(layout.order))
        self.options, self.trials = new_options(shop, graph), new_trials(shop, graph)
        random, steps = np.full(1, seed, np.uint64), np.zeros((LONGEST, 3), np.uint32)
        self.dice = Dice(random, steps, _by_size(shop, _STRIDE), _usual_slope(shop))
        self.best = Best(graph.order.copy(), np.full(1, NEVER))
        self.run(heat, 0, -1)

    def run(self, heat: Heat, moves: int, goal: int) -> int:
        """Returns how many moves were tried."""
        graph, parts = self.graph, (self.options, self.trials, self.dice, self.best)
        tried = anneal(graph, self.plant, *parts, heat, moves, goal)
        # Moves are quickest while the order follows the time.
        starts = (graph.end - graph.duration)[graph.order]
        graph.order[:] = graph.order[np.argsort(starts, kind="stable")]
        graph.place[graph.order] = np.arange(len(graph.order))
        return tried

    def best_order(self) -> Indices:
        task = np.empty_like(self.options.best)
        task[self.graph.source[: len(task)]] = self.options.best
        return gather(self.graph.source[self.best.order], task)


def annealed(
    shop: Shop, order: Indices, heats: list[Heat], moves: int, goal: int, seed: int, clock: Clock
) -> tuple[Indices, int]:
    """The best order on the way, with so many moves at each heat, and how many were tried."""
    annealer, tried = Annealer(shop, order, heats[0], seed), 0
    for heat in heats:
        if annealer.best.fitness[0] <= goal or clock.is_up:
            break
        tried += annealer.run(heat, moves, goal)
    return annealer.best_order(), tried
