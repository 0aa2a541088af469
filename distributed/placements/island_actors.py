"""The actors that run an island's epochs: with its swarms inside, or in actors of their own."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from swarmshop.distributed.cluster.nodes import Node
from swarmshop.distributed.placements.local import ThreadRefiner
from swarmshop.distributed.placements.refiners import TaskRefiner
from swarmshop.distributed.placements.swarm_actor import RemoteSwarms
from swarmshop.solver.compiled.shop import writable
from swarmshop.solver.islands.island import Epoch, Island, Report
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import warm_up


class _Shell:
    island: Island

    def start(self, state: dict[str, Any] | None) -> int:
        warm_up()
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
        search = replace(search, shop=writable(search.shop))
        self.island = Island(search, index, ThreadRefiner(search.shop, threads))


class CoordinatorActor(_Shell):
    def __init__(
        self, search: Search, index: int, swarms: RemoteSwarms, cores: Sequence[Node]
    ) -> None:
        search = replace(search, shop=writable(search.shop))
        refiner = TaskRefiner(search.shop, cores)
        if search.algorithms[index].tabu.moves:
            refiner.warm_up()
        self.island = Island(search, index, refiner, swarms)
