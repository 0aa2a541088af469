"""A chain of local searches, each of which goes on from the schedule that the last one left."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.method import Method, Refined, Request


class Stage(NamedTuple):
    method: Method
    moves: int


@dataclass(frozen=True)
class Chain:
    """One with no stages is false, and stands for no local search."""

    stages: tuple[Stage, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.stages)

    def refine(self, shop: Shop, request: Request, clock: Clock) -> Refined:
        """The result is never worse than the schedule given."""
        stages = self.stages
        if request.is_first and len(stages) > 1:
            # Many a large shop is so easy that the last method alone meets its bound.
            stages = (stages[-1], *stages)
        random = stream(*request.stream)
        best = Refined.of(shop, request.order)
        for stage in stages:
            if best.fitness <= request.goal or clock.is_up:
                break
            found = stage.method.refine(shop, request, stage.moves, random, clock)
            best = best.or_better(found)
            request = request._replace(order=found.order)
        return best


class Refiner(Protocol):
    def __call__(
        self, chain: Chain, requests: Sequence[Request], clock: Clock
    ) -> Sequence[Refined | None]:
        """Refine each on whatever core is free. None stands for one that time ran out on."""
