"""One swarm at a time explores while the rest exploit (Yen and Ivers, section 7)."""

from dataclasses import dataclass, field

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Constants:
    """They replace PSO's own."""

    inertia: float
    cognitive: float
    social: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            within(f"communication.turns.*.{name}", value, 0)


@dataclass
class Turns:
    length: int = 1  # rounds in a turn
    kick: bool = True  # the explorer also moves one operation at random, under any move rule
    explore: Constants = field(default_factory=lambda: Constants(0.9, 2.0, 2.0))
    exploit: Constants = field(default_factory=lambda: Constants(0.4, 1.5, 1.5))

    def __post_init__(self) -> None:
        within("communication.turns.length", self.length, 1)

    def send(self, round: Round) -> Message:
        explorer = (round.iteration - 1) // self.length % round.swarms
        return Message(by_swarm=np.arange(round.swarms) == explorer)

    def receive(self, swarms: Swarms, message: Message) -> None:
        explores = np.array(message.by_swarm)
        for name, value in vars(self.explore).items():
            swarms.constants[name] = np.where(explores, value, getattr(self.exploit, name))
        if self.kick:
            swarms.loosen(np.repeat(explores, swarms.widths))
