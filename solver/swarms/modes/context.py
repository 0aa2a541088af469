"""A particle is also tried with the other swarms' gBests, as in cooperative PSO."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Context:
    """If the best trial beats the gBest and the particle's own set, the set becomes the trial."""

    trials: float = 1.0  # for each particle and round; they count as evaluations

    def __post_init__(self) -> None:
        within("communication.context.trials", self.trials, 0, 100)

    def send(self, round: Round) -> Message | None:
        leader = round.leader
        particles = len(round.current.fitness)
        count = int(np.ceil(self.trials * particles))
        if count == 0 or not round.pbests.is_scored[leader]:
            return None
        rows = np.arange(count) % particles
        tried = round.random.integers(round.swarms, size=count)[:, None] == np.arange(round.swarms)
        columns = np.repeat(tried, np.diff(round.edges), axis=1)
        trials = round.evaluate(
            np.where(columns, round.current.lists[rows], round.pbests.lists[leader])
        )
        best = int(trials.fitness.argmin())
        row = rows[best]
        if trials.fitness[best] >= min(round.pbests.fitness[leader], round.current.fitness[row]):
            return None
        round.replace(row, trials, best)
        return Message(to_all=np.array(row), by_swarm=tried[best])

    def receive(self, swarms: Swarms, message: Message) -> None:
        others = np.repeat(~np.array(message.by_swarm), swarms.widths)
        swarms.position[message.to_all, others] = swarms.pbest[swarms.leader, others]
