"""With a price on moves: a repair of the earlier plan in which a delay does not spread.

An operation that cannot keep its start either *pushes* in as soon as it is ready, or steps aside
with all that follows it, and takes the first gap that it fits. Its job decides which.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from swarmshop.solver.arrays import Flags, Indices, Ints
from swarmshop.solver.compiled.gaps import with_gaps_filled
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.orders import times
from swarmshop.solver.compiled.plant import first_free, span
from swarmshop.solver.compiled.scores import fitness_of, priced, score
from swarmshop.solver.compiled.shop import Shop

_EFFORT = 400_000  # operations timed in all trials together
_MOST_TRIALS = 400
_SHARES = (0.0, 0.25, 0.5, 0.75)  # of the jobs, the most urgent of which push at first


def calm_plan(shop: Shop, repaired: Indices) -> Indices:
    """No worse than the order of `repaired_plan`. Each job in turn tries the other way."""
    assert shop.plant is not None
    jobs = shop.plant.costs.jobs
    _, end = times(shop, repaired)
    urgency = jobs["weight"] * np.maximum(end.max() - jobs["due"], 0).astype(float)
    place = np.argsort(np.argsort(-urgency, kind="stable"))
    trials = [_Trial(shop, repaired, place < share * len(jobs)) for share in _SHARES]
    best = min(trials, key=lambda trial: trial.fitness)
    tried = np.zeros(len(jobs), np.bool_)
    for _ in range(min(_EFFORT // len(repaired), _MOST_TRIALS)):
        untried = best.upset[~tried[best.upset]]
        if not len(untried):
            break
        job = untried[0]
        tried[job] = True
        trial = _Trial(shop, repaired, best.pushes ^ (np.arange(len(jobs)) == job))
        if trial.fitness < best.fitness:
            best = trial
            tried = np.arange(len(jobs)) == job
    return min(repaired, best.order, key=lambda order: int(fitness_of(score(shop, order))))


class _Trial:
    def __init__(self, shop: Shop, repaired: Indices, pushes: Flags) -> None:
        assert shop.plant is not None
        self.pushes = pushes
        order, release = _stepping_aside(shop, repaired, pushes)
        held = shop._replace(release=release)
        self.order = with_gaps_filled(held, order)
        start, end = times(held, self.order)
        self.fitness = int(fitness_of(priced(shop, self.order, start, end)))
        previous = shop.plant.tasks["previous"][repaired]
        operations = shop.owner[repaired]
        self.upset = shop.job[operations[start[operations] != previous]]  # the earliest first


@kernel
def _stepping_aside(shop: Shop, repaired: Indices, pushes: Flags) -> tuple[Indices, Ints]:
    """An order that ends with the work that steps aside, and releases that hold the rest."""
    plant = shop.plant
    assert plant is not None
    machines = len(shop.machine_start) - 1
    free = np.empty(machines, np.int64)
    last = np.empty(machines, np.int64)
    for machine in range(machines):
        last[machine] = len(shop.owner) + machine
        free[machine] = first_free(plant, last[machine])
    ready = shop.release.copy()
    release = shop.release.copy()
    pending = shop.predecessors.copy()
    turn_of = np.empty(len(repaired), np.int64)
    coming = [(0, 0) for _ in range(0)]  # when each wants its machine, and its turn in `repaired`
    for turn in range(len(repaired)):
        op = shop.owner[repaired[turn]]
        turn_of[op] = turn
        if pending[op] == 0:
            coming.append((max(ready[op], plant.tasks[repaired[turn]].previous), turn))
    heapify(coming)
    order = np.empty_like(repaired)
    is_placed = np.zeros(len(repaired), np.bool_)
    placed = 0
    while len(coming):
        wanted, turn = heappop(coming)
        task = repaired[turn]
        op = shop.owner[task]
        own = shop.machine[task]
        start, end = span(plant, last[own], task, shop.duration[task], free[own], wanted)
        is_on_time = start == plant.tasks[task].previous
        if not (is_on_time or pushes[shop.job[op]] or plant.tasks[task].fixed >= 0):
            continue
        if is_on_time:
            release[op] = start
        free[own] = end
        last[own] = task
        order[placed] = task
        placed += 1
        is_placed[turn] = True
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            later = shop.successors[arc]
            ready[later] = max(ready[later], end + shop.wait[task])
            pending[later] -= 1
            if pending[later] == 0:
                previous = plant.tasks[repaired[turn_of[later]]].previous
                heappush(coming, (max(ready[later], previous), turn_of[later]))
    for turn in range(len(repaired)):
        if not is_placed[turn]:
            order[placed] = repaired[turn]
            placed += 1
    return order, release
