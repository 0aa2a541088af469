"""The last pass over a plant's best schedule, for its changeovers and then for its jobs' ends.

Each is annealed as a cost of its own, with all that ranks higher at a price that rules out a rise.
"""

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import costs_of, makespans_of, planned_times, score
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.local_search.annealing.annealer import Annealer
from swarmshop.solver.local_search.annealing.phases import last_phase
from swarmshop.solver.model.limits import MAX_HORIZON
from swarmshop.solver.model.objective import Terms


def annealed_for(
    shop: Shop, order: Indices, moves: int, seed: int, clock: Clock, *, changeovers: bool
) -> Indices:
    """For less changeover time, or else for earlier ends. The caller must judge the result."""
    repriced = _repriced(shop, order, changeovers)
    annealer = Annealer(repriced, order, last_phase(repriced, changeovers), seed)
    annealer.cool(moves, goal=-1, clock=clock)
    return annealer.best_order()


def _repriced(shop: Shop, order: Indices, changeovers: bool) -> Shop:
    """A tick of what is annealed costs 1. The ranks above it share the rest of 60 bits."""
    plant = shop.plant
    assert plant is not None
    costs = plant.costs
    replans = costs.moved_base > 1
    scores = score(shop, order)
    most_for_tick = (sum(costs.rates) - costs.rates.moved) * max(int(costs.jobs["weight"].sum()), 1)
    ticks = max(int(makespans_of(scores)), 1)
    most = int(costs_of(scores)) + (most_for_tick + costs.rates.moved + 1) * ticks
    factor = max(int((MAX_HORIZON / (most + 1)) ** (1 / (2 + replans + (not changeovers)))), 1)
    changeover = 1 if changeovers else factor
    makespan = changeover * factor
    moved = makespan * factor * replans
    cost = max(makespan, moved) * factor
    ties = Terms(makespan=makespan, changeover=changeover, moved=moved)
    rates = Terms(*(cost * rate + tie for rate, tie in zip(costs.rates, ties, strict=True)))
    costs = costs._replace(
        rates=rates, end_rate=int(not changeovers), settled=0, moved_base=1, makespan_base=1
    )
    # What has kept its start in the earlier plan goes on waiting for it, and nothing else does.
    tasks = plant.tasks.copy()
    start, _ = planned_times(shop, order)
    has_stayed = tasks["previous"][: len(shop.owner)] == start[shop.owner]
    tasks["patience"][: len(shop.owner)] = np.where(has_stayed, NEVER, 0)
    return shop._replace(plant=plant._replace(tasks=tasks, costs=costs))
