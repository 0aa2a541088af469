"""Tabu search as Ray tasks, on whichever of an island's cores is free."""

import os
import time
from collections.abc import Sequence
from math import ceil
from typing import Any

import ray

from swarmshop.distributed.cluster.nodes import Node, on
from swarmshop.distributed.placements.kernels import received
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop, writable
from swarmshop.solver.islands.search import Search
from swarmshop.solver.tabu.refinement import Job, Refined, refine

_PATIENCE = 0.3  # seconds that a task has to answer once the time limit is reached
_WARM_UPS = 10  # at most, because others may be holding some of the cores


def tabu_search(shop: Shop, jobs: Sequence[Job], clock: Clock) -> list[Refined]:
    shop = writable(shop)
    return [refine(shop, job, clock) for job in jobs]


def get_ready(search: Search) -> tuple[str, int]:
    """It lingers, or Ray would give the next such task to this same worker."""
    received(search)
    time.sleep(0.2)
    return ray.get_runtime_context().get_node_id(), os.getpid()


class TaskRefiner:
    def __init__(self, search: Search, cores: Sequence[Node]) -> None:
        """`cores` names a node once for each core that may be used there."""
        self._search, self._shop, self._cores = search, ray.put(search.shop), cores
        task: Any = ray.remote(tabu_search)
        self._tasks = {
            node: task.options(num_cpus=1, scheduling_strategy=on(node), enable_task_events=False)
            for node in cores
        }

    def warm_up(self) -> set[tuple[str, int]]:
        """Ready a worker for each core, so that none starts on search time, and name them."""
        task: Any = ray.remote(get_ready)
        tasks = [task.options(num_cpus=1, scheduling_strategy=on(node)) for node in self._cores]
        for _ in range(_WARM_UPS):
            workers = set(ray.get([each.remote(self._search) for each in tasks]))
            if len(workers) == len(tasks):
                break
        return workers

    def __call__(self, jobs: Sequence[Job], clock: Clock) -> Sequence[Refined | None]:
        results: list[Refined | None] = [None] * len(jobs)
        free, dealt = list(self._cores)[::-1], 0
        running: dict[Any, tuple[slice, Node]] = {}
        while not clock.halted and clock.elapsed < clock.limit + _PATIENCE:
            while free and dealt < len(jobs) and not clock.is_up:
                # Large helpings first, for few calls; small ones last, so that cores end together.
                helping = ceil((len(jobs) - dealt) / (1.5 * len(self._cores)))
                rows, node, dealt = slice(dealt, dealt + helping), free.pop(), dealt + helping
                running[self._tasks[node].remote(self._shop, jobs[rows], clock)] = rows, node
            if not running:
                break
            for reference in ray.wait(list(running), timeout=0.05)[0]:
                rows, node = running.pop(reference)
                results[rows] = ray.get(reference)
                free.append(node)
        return results  # a task that is still running ends with this actor, its owner
