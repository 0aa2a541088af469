"""The order in the decoded or refined schedule returns to the particles."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.compiled.shop import is_flexible
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.positions import positions_of, priority_lists
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class WriteBack:
    """Positions become times on one scale for all machines, so that blends of them fit together."""

    lateness: float = 0.5  # which time: 0 is an operation's earliest, 1 its latest

    def __post_init__(self) -> None:
        within("communication.write_back.lateness", self.lateness, 0, 1)

    def send(self, round: Round) -> Message:
        shop = round.shop
        positions = positions_of(shop, round.current.orders, float(self.lateness))
        sent = positions.astype(np.float32)
        # The lists are those of the rounded positions, as the swarms will have them.
        lists = priority_lists(sent.astype(np.float64), round.edges, is_flexible(shop))
        round.current.lists[:] = lists
        return Message(by_operation=sent)

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.position[:] = message.by_operation
