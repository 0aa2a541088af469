"""Communication modes: everything that passes between swarms beyond the fitness."""

from typing import Protocol, runtime_checkable

from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@runtime_checkable
class Mode(Protocol):
    """The two halves run in different processes, so a mode keeps no state of its own.

    Its messages come from the coordinator. For those from swarm to swarm, see letters.py.
    """

    def send(self, round: Round) -> Message | None:
        """At the coordinator, once the round's schedules are known."""

    def receive(self, swarms: Swarms, message: Message) -> None:
        """At the swarms, before they update their pBests and move."""
