"""The order in the decoded or refined schedule returns to the particles."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.kernels.orders import urgencies
from swarmshop.solver.kernels.particles import greatest_value_first
from swarmshop.solver.messages import Message
from swarmshop.solver.round import Round
from swarmshop.solver.swarms import Swarms


@dataclass
class WriteBack:
    """Positions become times on one scale for all machines, so that blends of them fit together."""

    share: float = 1.0  # the chance that a linked set is rewritten

    def __post_init__(self) -> None:
        within("communication.write_back.share", self.share, 0, 1)

    def send(self, round: Round) -> Message:
        lists, orders, makespans = round.current
        rows = np.flatnonzero(round.random.random(len(lists)) < self.share)
        positions = urgencies(round.shop, orders[rows], makespans[rows]).astype(np.float32)
        lists[rows] = greatest_value_first(positions.astype(np.float64), round.edges)
        return Message(to_all=rows.astype(np.uint16), by_operation=positions)

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.position[message.to_all] = message.by_operation
