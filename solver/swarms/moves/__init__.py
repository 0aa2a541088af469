"""Move rules: how a swarm turns its positions and pBests into the next positions."""

from typing import Protocol, runtime_checkable

from swarmshop.solver.swarms.swarm import Swarms


@runtime_checkable
class MoveRule(Protocol):
    def move(self, swarms: Swarms) -> None:
        """Set `swarms.position`, column by column, with random numbers from `swarms.draws`."""
