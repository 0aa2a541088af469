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
        random = stream(*request.stream)
        best = Refined.of(shop, request.order)
        for stage in self._in_turn(request.is_first):
            if best.fitness <= request.goal or clock.is_up:
                break
            found = stage.method.refine(shop, request, stage.moves, random, clock)
            best = best.or_better(found)
            request = request._replace(order=found.order)
        return best

    def seconds(self, shop: Shop, is_first: bool = False) -> float:
        """How long one search takes on an ordinary core."""
        stages = self._in_turn(is_first)
        return sum(stage.moves / stage.method.moves_a_second(shop) for stage in stages)

    def shortened(self, share: float) -> "Chain":
        stages = (stage._replace(moves=int(stage.moves * share)) for stage in self.stages)
        return Chain(tuple(stage for stage in stages if stage.moves))

    def _in_turn(self, is_first: bool) -> tuple[Stage, ...]:
        """Many a large shop is so easy that the last method alone meets its bound at first."""
        return (self.stages[-1], *self.stages) if is_first and len(self.stages) > 1 else self.stages


class Refiner(Protocol):
    def __call__(
        self, chain: Chain, requests: Sequence[Request], clock: Clock
    ) -> Sequence[Refined | None]:
        """Refine each on whatever core is free. None stands for one that time ran out on."""
