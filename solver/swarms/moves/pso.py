"""The paper's move: particle swarm optimization with a speed limit and cycling constants."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import within
from swarmshop.solver.swarms.particles import fly
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Pso:
    """Each constant slides from its first value to its `_end` value, once in every cycle."""

    cycle: int = 200  # iterations
    inertia: float = 1.0
    inertia_end: float = 0.4
    cognitive: float = 2.5
    cognitive_end: float = 1.5
    social: float = 0.5
    social_end: float = 2.0
    speed_limit: float = 0.5  # positions start between 0 and 1

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            within(f"swarm.pso.{name}", value, 1 if name == "cycle" else 0)

    def move(self, swarms: Swarms) -> None:
        phase = (swarms.iteration - 1) % self.cycle / self.cycle
        constants = np.empty((4, swarms.position.shape[1]))
        constants[0] = swarms.constant("inertia", _slide(self.inertia, self.inertia_end, phase))
        constants[1] = swarms.constant(
            "cognitive", _slide(self.cognitive, self.cognitive_end, phase)
        )
        constants[2] = swarms.constant("social", _slide(self.social, self.social_end, phase))
        constants[3] = swarms.constant("speed_limit", self.speed_limit)
        chance = swarms.draws.coefficients(sets=2)
        fly(swarms.position, swarms.velocity, swarms.pbest, swarms.leader, chance, constants)


def _slide(start: float, end: float, phase: float) -> float:
    return start + (end - start) * phase
