"""Local search on all of an island's cores: threads at home, and an actor on each other node."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import ray
from ray.exceptions import GetTimeoutError

from swarmshop.distributed.placements.kernels import received
from swarmshop.distributed.placements.local import Core, ThreadRefiner
from swarmshop.distributed.placements.shell import Shell
from swarmshop.solver.clock import Clock
from swarmshop.solver.islands.search import Search
from swarmshop.solver.local_search.chain import Chain
from swarmshop.solver.local_search.method import Refined, Request

_PATIENCE = 0.3  # seconds that an actor has to answer once the time limit is reached


class RefinerActor(Shell):
    """It has a thread for each of the island's cores on its node."""

    def build(self, search: Search) -> None:
        self.shop = received(search).shop

    def refine(self, chain: Chain, request: Request, clock: Clock) -> Refined:
        return chain.refine(self.shop, request, clock)


def refiner_of(search: Search, threads: int, actors: Sequence[Any]) -> ThreadRefiner:
    """`actors` names an actor once for each of its cores."""
    elsewhere: list[Core] = [partial(_refine_at, actor.refine) for actor in actors]
    return ThreadRefiner(search.shop, threads, elsewhere)


def _refine_at(method: Any, chain: Chain, request: Request, clock: Clock) -> Refined | None:
    if clock.is_up:
        return None
    reference = method.remote(chain, request, clock)
    while not clock.halted and clock.elapsed < clock.limit + _PATIENCE:
        try:
            refined: Refined = ray.get(reference, timeout=0.1)
        except GetTimeoutError:
            continue
        return refined
    return None  # the search that is still running ends with its actor
