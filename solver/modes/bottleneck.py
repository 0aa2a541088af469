"""The coordinator tells each swarm how critical its machine is, and exploration follows."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.kernels.orders import critical_operations
from swarmshop.solver.messages import Message
from swarmshop.solver.round import Round
from swarmshop.solver.swarms import Swarms


@dataclass
class Bottleneck:
    """Kicks go to the machines in proportion to their operations on this round's critical paths."""

    kicks: float = 2.0  # expected for each linked set and round
    focus: float = 1.0  # the power of that proportion; 0 spreads the kicks evenly

    def __post_init__(self) -> None:
        within("communication.bottleneck.kicks", self.kicks, 0)
        within("communication.bottleneck.focus", self.focus, 0, 10)

    def send(self, round: Round) -> Message:
        critical = critical_operations(round.shop, round.current.orders, round.current.makespans)
        weights = np.add.reduceat(critical.sum(axis=0), round.edges[:-1]) ** self.focus
        return Message(by_swarm=weights / weights.sum())

    def receive(self, swarms: Swarms, message: Message) -> None:
        kicks = self.kicks * np.array(message.by_swarm)
        swarms.constants["kick"] = swarms.constants.get("kick", 0) + kicks
