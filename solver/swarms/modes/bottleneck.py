"""The coordinator tells each swarm how critical its machine is, and exploration follows."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.compiled.orders import critical_blocks
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Bottleneck:
    """For each pBest, a swarm hears of a critical block on its machine and reorders it.

    A machine is chosen in proportion to its arcs on the critical paths, so a machine that holds
    nothing up is left in peace.
    """

    share: float = 1.0  # the chance that a linked set gets such a kick

    def __post_init__(self) -> None:
        within("communication.bottleneck.share", self.share, 0, 1)

    def send(self, round: Round) -> Message:
        round.remember()
        picks, chances = round.random.random((2, len(round.pbests.orders)))
        blocks = critical_blocks(round.shop, round.pbests.orders, picks)
        return Message(by_operation=blocks & (chances < self.share)[:, None])

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.remember()
        swarms.loosen(np.array(message.by_operation))
