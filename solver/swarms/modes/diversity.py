"""The coordinator chooses which pBests stay, to keep them apart."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.checks import within
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.shop import NEVER, Shop, is_flexible
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.particles import distances, spread_out
from swarmshop.solver.swarms.positions import chosen_columns
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms

_OTHER_MACHINE = 2  # in places, on each of the two


@dataclass
class Diversity:
    """The least distance between pBests falls to nothing as the budget is spent."""

    spread: float = 0.3  # at the start, as a share of the first round's mean distance

    def __post_init__(self) -> None:
        within("communication.diversity.spread", self.spread, 0)

    def send(self, round: Round) -> Message:
        count = len(round.current.fitness)
        pool = round.pbests.followed_by(round.current)
        apart = distances(traits(round.shop, pool.orders))
        usual = round.memory.setdefault("distance", np.array(apart[count:, count:].mean()))
        least = max(self.spread * float(usual) * (1 - round.spent), 1.0)
        # Among equals the newest comes first, so that the search drifts across plateaus.
        ranking = np.lexsort((-np.arange(2 * count), pool.fitness))
        survivors = spread_out(apart, ranking[pool.fitness[ranking] < NEVER], least, count)
        keep = _in_own_rows(survivors)
        round.remember(keep)
        return Message(to_all=keep.astype(np.uint16))

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.remember(np.array(message.to_all, np.int64))


def traits(shop: Shop, orders: Indices) -> Indices:
    """What tells schedules apart: each operation's place on its machine, and which that is."""
    ranks = _machine_ranks(shop.owner, shop.machine, len(shop.machine_start), orders)
    if not is_flexible(shop):
        return ranks
    return np.hstack([ranks, chosen_columns(shop, orders) * np.uint32(_OTHER_MACHINE)])


@kernel
def _machine_ranks(owner: Indices, machine: Indices, machines: int, orders: Indices) -> Indices:
    ranks = np.empty_like(orders)
    for row in range(len(orders)):
        served = np.zeros(machines, np.uint32)
        for task in orders[row]:
            ranks[row, owner[task]] = served[machine[task]]
            served[machine[task]] += 1
    return ranks


def _in_own_rows(survivors: Ints) -> Ints:
    """Put each survivor in the row that it came from if that is free, or else in a row left over.

    Survivors are numbered through the pBests and then through the current sets.
    """
    count = len(survivors)
    by_row: dict[int, int] = {}
    unplaced = []
    for survivor in sorted(survivors.tolist()):
        row = survivor % count
        if row in by_row:
            unplaced.append(survivor)
        else:
            by_row[row] = survivor
    return np.array([by_row[row] if row in by_row else unplaced.pop() for row in range(count)])
