"""Random search, as a baseline."""

from dataclasses import dataclass

from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Scatter:
    """Forget everything and draw new positions."""

    def move(self, swarms: Swarms) -> None:
        swarms.position = swarms.draws.per_dimension()
