"""The actors that run an island's epochs: with its swarms inside, or in actors of their own."""

import os
from collections.abc import Sequence
from typing import Any

from swarmshop.distributed.cluster.nodes import Node
from swarmshop.distributed.placements.kernels import received
from swarmshop.distributed.placements.local import ThreadRefiner
from swarmshop.distributed.placements.refiners import TaskRefiner
from swarmshop.distributed.placements.swarm_actor import RemoteSwarms
from swarmshop.solver.islands.island import Epoch, Island, Report
from swarmshop.solver.islands.search import Search


class _Shell:
    island: Island

    def start(self, state: dict[str, Any] | None) -> int:
        if state is not None:
            self.island.load(state)
        return os.getpid()

    def advance(self, epoch: Epoch) -> Report:
        return self.island.advance(epoch)

    def save(self) -> dict[str, Any]:
        return self.island.save()

    def halt(self) -> None:
        self.island.halt()


class IslandActor(_Shell):
    def __init__(self, search: Search, index: int, threads: int) -> None:
        search = received(search)
        self.island = Island(search, index, ThreadRefiner(search.shop, threads))


class CoordinatorActor(_Shell):
    def __init__(
        self, search: Search, index: int, swarms: RemoteSwarms, cores: Sequence[Node]
    ) -> None:
        search = received(search)
        refiner = TaskRefiner(search, cores)
        if search.algorithms[index].tabu.moves:
            refiner.warm_up()
        self.island = Island(search, index, refiner, swarms)
