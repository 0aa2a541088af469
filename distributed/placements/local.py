"""The `local` placement: this process and its threads. Ray is never imported."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import repeat
from queue import LifoQueue
from typing import Any

from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.islands.island import Epoch, Island, Report
from swarmshop.solver.islands.outcome import Actor
from swarmshop.solver.islands.search import Search
from swarmshop.solver.local_search.chain import Chain
from swarmshop.solver.local_search.method import Refined, Request

Core = Callable[[Chain, Request, Clock], Refined | None]


class ThreadRefiner:
    """The kernels release the GIL, so each thread fills a core, or waits for one `elsewhere`."""

    def __init__(self, shop: Shop, threads: int, elsewhere: Sequence[Core] = ()) -> None:
        self.pool = ThreadPoolExecutor(threads + len(elsewhere))
        self._free: LifoQueue[Core] = LifoQueue()

        def here(chain: Chain, request: Request, clock: Clock) -> Refined:
            return chain.refine(shop, request, clock)

        for core in [*elsewhere, *repeat(here, threads)]:
            self._free.put(core)

    def __call__(
        self, chain: Chain, requests: Sequence[Request], clock: Clock
    ) -> Sequence[Refined | None]:
        futures = [self.pool.submit(self._refine, chain, request, clock) for request in requests]
        wait(futures)  # for all at once, as waking for each would take the GIL from the workers
        return [future.result() for future in futures]

    def _refine(self, chain: Chain, request: Request, clock: Clock) -> Refined | None:
        core = self._free.get()
        try:
            return core(chain, request, clock)
        finally:
            self._free.put(core)


class LocalPlacement:
    def __init__(self, search: Search, workers: int) -> None:
        self.actors: list[Actor] = []
        self._refiner = ThreadRefiner(search.shop, workers)
        self._islands = [
            Island(search, index, self._refiner) for index in range(len(search.algorithms))
        ]
        self._pool = ThreadPoolExecutor(workers)
        self._clock = Clock()

    def start(self, states: Sequence[dict[str, Any]], interrupted: object) -> None:
        for island, state in zip(self._islands, states, strict=False):
            island.load(state)

    def advance(self, island: int, epoch: Epoch) -> Future[Report]:
        self._clock = epoch.clock
        return self._pool.submit(self._islands[island].advance, epoch)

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
