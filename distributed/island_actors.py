"""The actors that run an island's legs: with its swarms inside, or in actors of their own."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from swarmshop.distributed.nodes import Node
from swarmshop.distributed.refiners import TaskRefiner
from swarmshop.distributed.swarm_actor import RemoteSwarms
from swarmshop.distributed.threads import ThreadRefiner
from swarmshop.solver.island import Island, Leg, Report
from swarmshop.solver.kernels.shop import writable
from swarmshop.solver.kernels.warmup import warm_up
from swarmshop.solver.plan import Plan


class _Shell:
    island: Island

    def start(self, state: dict[str, Any] | None) -> int:
        warm_up()
        if state is not None:
            self.island.load(state)
        return os.getpid()

    def advance(self, leg: Leg) -> Report:
        return self.island.advance(leg)

    def save(self) -> dict[str, Any]:
        return self.island.save()

    def halt(self) -> None:
        self.island.halt()


class IslandActor(_Shell):
    def __init__(self, plan: Plan, index: int, threads: int) -> None:
        plan = replace(plan, shop=writable(plan.shop))
        self.island = Island(plan, index, ThreadRefiner(plan.shop, threads))


class CoordinatorActor(_Shell):
    def __init__(self, plan: Plan, index: int, swarms: RemoteSwarms, cores: Sequence[Node]) -> None:
        plan = replace(plan, shop=writable(plan.shop))
        refiner = TaskRefiner(plan.shop, cores)
        if plan.recipes[index].tabu.moves:
            refiner.warm_up()
        self.island = Island(plan, index, refiner, swarms)
