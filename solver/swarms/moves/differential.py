"""Differential evolution (Storn and Price, 1997), as DE/rand/1/bin over the pBests."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Differential:
    weight: float = 0.7
    crossover: float = 0.5

    def __post_init__(self) -> None:
        within("swarm.differential.weight", self.weight, 0, 2)
        within("swarm.differential.crossover", self.crossover, 0, 1)

    def move(self, swarms: Swarms) -> None:
        base, one, other = (swarms.draws.guides(swarms.pbest) for _ in range(3))
        crosses = swarms.draws.per_dimension() < self.crossover
        swarms.position = np.where(crosses, base + self.weight * (one - other), swarms.pbest)
