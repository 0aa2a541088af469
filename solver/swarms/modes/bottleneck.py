"""The coordinator tells each swarm how critical its machine is, and exploration follows."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Ints
from swarmshop.solver.checks import within
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Bottleneck:
    """For each pBest, a swarm hears of a critical block on its machine and reorders it.

    A machine is chosen in proportion to its arcs on the critical paths, so a machine that holds
    nothing up is left in peace. The paths are the makespan's, without changeovers or breaks.
    """

    share: float = 1.0  # the chance that a linked set gets such a kick

    def __post_init__(self) -> None:
        within("communication.bottleneck.share", self.share, 0, 1)

    def send(self, round: Round) -> Message:
        round.remember()
        picks, chances = round.random.random((2, len(round.pbests.fitness)))
        schedules = round.schedules(round.pbests)
        blocks = _picked_blocks(schedules.orders, schedules.blocks, picks)
        return Message(by_operation=blocks & (chances < self.share)[:, None])

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.loosen(np.array(message.by_operation))


@kernel
def _picked_blocks(orders: Ints, blocks: Ints, picks: Floats) -> Flags:
    """[schedules, columns] For each schedule, one run of critical operations on a machine.

    A number in [0, 1) picks it. Every critical machine arc is as likely to be in it as any other.
    """
    chosen = np.zeros(blocks.shape, np.bool_)
    arcs = np.empty(orders.shape[1], np.int64)  # the block of each critical machine arc
    for row in range(len(orders)):
        count = 0
        for column in orders[row]:
            arcs[count] = blocks[row, column]
            count += blocks[row, column] != column
        if count > 0:
            picked = arcs[int(picks[row] * count)]
            for column in range(blocks.shape[1]):
                chosen[row, column] = blocks[row, column] == picked
    return chosen
