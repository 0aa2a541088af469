"""Linked particles move by the same random numbers, toward the same guide."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class SharedCoefficients:
    """One broadcast number seeds every swarm's coefficients and guides for the next move."""

    share: float = 1.0  # the chance that a round has them shared

    def __post_init__(self) -> None:
        within("communication.shared_coefficients.share", self.share, 0, 1)

    def send(self, round: Round) -> Message | None:
        if round.random.random() >= self.share:
            return None
        return Message(to_all=np.array(round.random.integers(2**63)))

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.draws.shared_key = int(np.array(message.to_all))
