"""Path relinking that each machine's swarm can do alone."""

from dataclasses import dataclass

from swarmshop.solver.checks import within
from swarmshop.solver.swarms.positions import claims
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Blend:
    """Go from the particle's pBest part of the way toward another's.

    A claim cannot be had in part, so that share of the operations take the guide's.
    """

    least: float = 0.3
    most: float = 0.6

    def __post_init__(self) -> None:
        within("swarm.blend.least", self.least, 0, 2)
        within("swarm.blend.most", self.most, self.least, 2)

    def move(self, swarms: Swarms) -> None:
        guide = swarms.draws.guides(swarms.pbest)
        fraction = self.least + (self.most - self.least) * swarms.draws.per_particle()
        swarms.position = swarms.pbest + fraction * (guide - swarms.pbest)
        if swarms.owners is not None:
            follows = swarms.draws.per_operation(swarms.owners) < fraction
            swarms.position += (follows - fraction) * (claims(guide) - claims(swarms.pbest))
