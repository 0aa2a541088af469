"""Stagnant particles are linked anew, as a mutation (Yen and Ivers, section 5.3)."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.compiled.shop import NEVER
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
            return Message()
        round.pbests.scores[rows] = NEVER  # earned with other partners
        sources = round.random.permuted(np.tile(rows[:, None], round.swarms), axis=0)
        return Message(to_all=rows.astype(np.uint16), by_swarm=sources.astype(np.uint16))

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.remember()
        if message.by_swarm is None:
            return
        sources = np.repeat(message.by_swarm, swarms.widths, axis=1)
        for array in (swarms.position, swarms.velocity, swarms.pbest):
            array[message.to_all] = np.take_along_axis(array, sources, axis=0)
        swarms.pbest_scores[message.to_all] = NEVER
