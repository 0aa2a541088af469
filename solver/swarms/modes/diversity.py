"""The coordinator chooses which pBests stay, to keep them apart."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.checks import within
from swarmshop.solver.compiled.orders import machine_ranks
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.particles import distances, spread_out
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Diversity:
    """The least distance between pBests falls to nothing as the budget is spent."""

    spread: float = 0.3  # at the start, as a share of the first round's mean distance

    def __post_init__(self) -> None:
        within("communication.diversity.spread", self.spread, 0)

    def send(self, round: Round) -> Message:
        count = len(round.current.makespans)
        pool = round.pbests.followed_by(round.current)
        apart = distances(machine_ranks(round.shop, pool.orders))
        usual = round.memory.setdefault("distance", np.array(apart[count:, count:].mean()))
        least = max(self.spread * float(usual) * (1 - round.spent), 1.0)
        # Among equals the newest comes first, so that the search drifts across plateaus.
        ranking = np.lexsort((-np.arange(2 * count), pool.makespans))
        keep = _seated(spread_out(apart, ranking[pool.makespans[ranking] < NEVER], least, count))
        round.remember(keep)
        return Message(to_all=keep.astype(np.uint16))

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.remember(np.array(message.to_all, np.int64))


def _seated(chosen: Ints) -> Ints:
    """Put each survivor in the row that it came from, where that is free."""
    seats, homeless = [-1] * len(chosen), []
    for survivor in sorted(chosen.tolist()):
        if seats[survivor % len(seats)] < 0:
            seats[survivor % len(seats)] = survivor
        else:
            homeless.append(survivor)
    return np.array([homeless.pop() if seat < 0 else seat for seat in seats])
