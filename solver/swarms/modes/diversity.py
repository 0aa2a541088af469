"""The coordinator chooses which pBests stay, to keep them apart."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.checks import within
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms

_USEFUL_BLEND = 0.1  # of the usual length


@dataclass
class Diversity:
    """The least distance between pBests falls to nothing as the budget is spent."""

    spread: float = 0.3  # at the start, as a share of the first round's mean distance

    def __post_init__(self) -> None:
        within("communication.diversity.spread", self.spread, 0)

    def for_blends(self, factor: float) -> "Diversity":
        """If blends are shortened to next to nothing, a distant pBest only takes a core away."""
        return Diversity(self.spread * min(factor / _USEFUL_BLEND, 1.0))

    def send(self, round: Round) -> Message:
        count = len(round.current.fitness)
        pool = round.pbests.followed_by(round.current)
        apart = round.schedules(pool).distances()
        usual = round.memory.setdefault("distance", np.array(apart[count:, count:].mean()))
        least = max(self.spread * float(usual) * (1 - round.spent), 1.0)
        # Among equals the newest comes first, so that the search drifts across plateaus.
        ranking = np.lexsort((-np.arange(2 * count), pool.fitness))
        survivors = spread_out(apart, ranking[pool.is_scored[ranking]], least, count)
        keep = _in_own_rows(survivors)
        round.remember(keep)
        return Message(to_all=keep.astype(np.uint16))

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.remember(np.array(message.to_all, np.int64))


@kernel
def spread_out(apart: Ints, ranking: Ints, least: float, count: int) -> Ints:
    """Choose `count` rows: the best that is `least` from all chosen, or else the farthest."""
    chosen = np.empty(count, np.int64)
    nearest = np.full(len(apart), np.inf)
    for turn in range(count):
        pick = ranking[0]
        for row in ranking:
            if nearest[row] > nearest[pick]:
                pick = row
            if nearest[row] >= least:
                break
        chosen[turn] = pick
        for row in range(len(apart)):
            nearest[row] = min(nearest[row], apart[pick, row])
        nearest[pick] = -1
    return chosen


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
