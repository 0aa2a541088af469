"""The actor that runs an island's epochs: with its swarms inside, or as their coordinator."""

from collections.abc import Sequence
from typing import Any

from swarmshop.distributed.placements.kernels import received
from swarmshop.distributed.placements.refiners import refiner_of
from swarmshop.distributed.placements.shell import Shell
from swarmshop.distributed.placements.swarm_actor import RemoteSwarms, Request
from swarmshop.solver.islands.island import Epoch, Island, Report
from swarmshop.solver.islands.search import Search


class IslandActor(Shell):
    def build(
        self,
        search: Search,
        index: int,
        threads: int,
        refiners: Sequence[Any],
        groups: Sequence[range],
        patience: float,
    ) -> None:
        """`groups` has the swarms of each swarm actor, if there are any."""
        search = received(search)
        self.swarms = RemoteSwarms(groups, search.algorithms[index].edges(search.shop), patience)
        refiner = refiner_of(search, threads, refiners)
        self.island = Island(search, index, refiner, self.swarms if groups else None)

    def exchange(self, index: int, reply: bytes) -> Request:
        return self.swarms.exchange(index, reply)

    def hear(self, index: int) -> None:
        self.swarms.hear(index)

    def load(self, state: dict[str, Any]) -> None:
        self.island.load(state)

    def advance(self, epoch: Epoch) -> Report:
        return self.island.advance(epoch)

    def save(self) -> dict[str, Any]:
        return self.island.save()

    def halt(self) -> None:
        self.island.halt()
