"""What a position means, and which position stands for a given schedule.

A swarm has a column for each operation that its machine may run, and the greatest value is the
most urgent. Where operations have a choice, a value from `CLAIM` up also claims the operation.
"""

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Indices
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.orders import tails, times
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.decoding.queues import UNCLAIMED
from swarmshop.solver.swarms.particles import greatest_value_first

CLAIM = 0.5


def priority_lists(position: Floats, edges: Indices, has_claims: bool) -> Indices:
    ranks = greatest_value_first(position, edges)
    return ranks + (position < CLAIM) * np.uint32(UNCLAIMED) if has_claims else ranks


def claims(position: Floats) -> Floats:
    """1 or -1: what a claim, or its lack, has added to an urgency between 0 and 1."""
    return np.where(position < CLAIM, -1.0, 1.0)


def positions_of(shop: Shop, orders: Indices, lateness: float) -> Floats:
    """[schedules, columns] Positions that give these schedules' machines and sequences.

    An urgency is the operation's midpoint, from 1 at time zero to 0 at the makespan, when it has
    used the share `lateness` of its slack. In a plant, slack is not the makespan's to give.
    """
    urgency = _urgencies(shop, orders, lateness if shop.plant is None else 0.0)
    return urgency + np.where(chosen_columns(shop, orders), 1, -1) if is_flexible(shop) else urgency


def chosen_columns(shop: Shop, orders: Indices) -> Flags:
    """[schedules, columns]"""
    chosen = np.zeros((len(orders), len(shop.owner)), np.bool_)
    np.put_along_axis(chosen, shop.column[orders], True, axis=1)
    return chosen


@kernel
def _urgencies(shop: Shop, orders: Indices, lateness: float) -> Floats:
    positions = np.empty((len(orders), len(shop.owner)), np.float64)
    for row in range(len(orders)):
        start, end = times(shop, orders[row])
        tail = tails(shop, orders[row])
        makespan = 1
        for op in range(len(end)):
            makespan = max(makespan, end[op])
        scale = 1 / makespan
        for task in range(len(shop.owner)):
            op = shop.owner[task]
            slack = makespan - start[op] - tail[op]
            time = start[op] + 0.5 * (end[op] - start[op]) + lateness * slack
            positions[row, shop.column[task]] = 1 - scale * time
    return positions
