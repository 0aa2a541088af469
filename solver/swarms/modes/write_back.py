"""The order in the decoded or refined schedule returns to the particles."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class WriteBack:
    """Positions become times on one scale for all machines, so that blends of them fit together."""

    lateness: float = 0.5  # which time: 0 is an operation's earliest, 1 its latest

    def __post_init__(self) -> None:
        within("communication.write_back.lateness", self.lateness, 0, 1)

    def send(self, round: Round) -> Message:
        positions = round.schedules(round.current).positions(self.lateness).astype(np.float32)
        round.rewrite(positions)
        return Message(by_operation=positions)

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.position[:] = message.by_operation
