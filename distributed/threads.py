"""The `local` placement: this process and its threads. Ray is never imported."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from swarmshop.solver.clock import Clock
from swarmshop.solver.island import Island, Leg, Report
from swarmshop.solver.kernels.shop import Shop
from swarmshop.solver.outcome import Actor
from swarmshop.solver.plan import Plan
from swarmshop.solver.refinement import Job, Refined, refine


class ThreadRefiner:
    """The kernels release the GIL, so each thread fills a core."""

    def __init__(self, shop: Shop, threads: int) -> None:
        self.shop, self.pool = shop, ThreadPoolExecutor(threads)

    def __call__(self, jobs: Sequence[Job], clock: Clock) -> Sequence[Refined | None]:
        futures = [self.pool.submit(refine, self.shop, job, clock) for job in jobs]
        wait(futures)  # for all at once, as waking for each would take the GIL from the workers
        return [future.result() for future in futures]


class LocalCrew:
    def __init__(self, plan: Plan, workers: int) -> None:
        self.actors: list[Actor] = []
        self._refiner = ThreadRefiner(plan.shop, workers)
        self._islands = [Island(plan, index, self._refiner) for index in range(len(plan.recipes))]
        self._pool = ThreadPoolExecutor(workers)
        self._clock = Clock()

    def start(self, states: Sequence[dict[str, Any]], interrupted: object) -> None:
        for island, state in zip(self._islands, states, strict=False):
            island.load(state)

    def advance(self, island: int, leg: Leg) -> Future[Report]:
        self._clock = leg.clock
        return self._pool.submit(self._islands[island].advance, leg)

    def save(self, island: int) -> Future[dict[str, Any]]:
        return self._pool.submit(self._islands[island].save)

    def halt(self) -> None:
        self._clock.halted = True

    def check(self) -> None:
        """Nothing here can be lost."""

    def close(self) -> None:
        self.halt()
        self._pool.shutdown()
        self._refiner.pool.shutdown()
