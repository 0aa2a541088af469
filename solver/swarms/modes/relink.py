"""Stagnant particles are linked anew, as a mutation (Yen and Ivers, section 5.3)."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Relink:
    """Each swarm shuffles its stagnant particles among their sets. The gBest's set stays."""

    patience: int = 50  # rounds without a change in a set's pBest fitness

    def __post_init__(self) -> None:
        within("communication.relink.patience", self.patience, 1)

    def send(self, round: Round) -> Message | None:
        round.remember()
        fitness = round.pbests.fitness
        before = round.memory.get("fitness", fitness)
        age = np.where(fitness == before, round.memory.get("age", 0) + 1, 0)
        age[round.leader] = 0
        round.memory.update(fitness=fitness.copy(), age=age)
        rows = np.flatnonzero(age >= self.patience)
        if len(rows) < 2:
            return None
        round.forget(rows)  # Their fitness was earned with other partners.
        sources = round.random.permuted(np.tile(rows[:, None], round.swarms), axis=0)
        return Message(to_all=rows.astype(np.uint16), by_swarm=sources.astype(np.uint16))

    def receive(self, swarms: Swarms, message: Message) -> None:
        rows = np.array(message.to_all)
        sources = np.repeat(np.array(message.by_swarm), swarms.widths, axis=1)
        for array in (swarms.position, swarms.velocity, swarms.pbest):
            array[rows] = np.take_along_axis(array, sources, axis=0)
        swarms.forget(rows)
