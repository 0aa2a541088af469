"""Tabu search as Ray tasks, on whichever of an island's cores is free."""

from collections.abc import Sequence
from typing import Any

import ray

from swarmshop.distributed.nodes import Node, on
from swarmshop.solver.clock import Clock
from swarmshop.solver.kernels.shop import Shop, writable
from swarmshop.solver.kernels.warmup import warm_up
from swarmshop.solver.refinement import Job, Refined, refine

_PATIENCE = 0.3  # seconds that a task has to answer once the time limit is reached


def tabu_search(shop: Shop, job: Job, clock: Clock) -> Refined:
    return refine(writable(shop), job, clock)


def get_ready() -> None:
    warm_up()


class TaskRefiner:
    def __init__(self, shop: Shop, cores: Sequence[Node]) -> None:
        """`cores` names a node once for each core that may be used there."""
        self._shop, self._cores = ray.put(shop), cores
        task: Any = ray.remote(tabu_search)
        self._tasks = {
            node: task.options(num_cpus=1, scheduling_strategy=on(node)) for node in cores
        }

    def warm_up(self) -> None:
        task: Any = ray.remote(get_ready)
        ray.get([task.options(num_cpus=1, scheduling_strategy=on(n)).remote() for n in self._cores])

    def __call__(self, jobs: Sequence[Job], clock: Clock) -> Sequence[Refined | None]:
        results: list[Refined | None] = [None] * len(jobs)
        free, waiting = list(self._cores)[::-1], list(enumerate(jobs))[::-1]
        running: dict[Any, tuple[int, Node]] = {}
        while not clock.halted and clock.elapsed < clock.limit + _PATIENCE:
            while free and waiting and not clock.is_up:
                (row, job), node = waiting.pop(), free.pop()
                running[self._tasks[node].remote(self._shop, job, clock)] = row, node
            if not running:
                break
            for reference in ray.wait(list(running), timeout=0.05)[0]:
                row, node = running.pop(reference)
                results[row] = ray.get(reference)
                free.append(node)
        for reference in running:
            ray.cancel(reference)
        return results
