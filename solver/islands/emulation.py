"""Doing by count the work that another number of ordinary cores would do in the time limit.

Each island keeps an emulated clock, to which all its work is charged by fixed estimates. Only the
local searches of a round share its cores. Everything else is serial.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from swarmshop.solver.checks import within
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.chain import Chain, Refiner
from swarmshop.solver.local_search.method import Refined, Request

CALL_SECONDS = 0.001  # to send work to another node, and to take in its answer


@dataclass
class Emulate:
    cores: int | None = None

    def __post_init__(self) -> None:
        within("emulate.cores", self.cores, 1, 100_000)


def share_of_cores(cores: int, island: int, islands: int) -> float:
    """Whole cores, as a placement hands them out. More islands than cores get a part of one."""
    return len(range(island, cores, islands)) if cores >= islands else cores / islands


class EmulatedClock(Clock):
    """It stands still but for what is charged to it. It halts with the real one."""

    def __init__(self, limit: float, elapsed: float, cores: float, real: Clock) -> None:
        self.limit = limit
        self.cores = cores
        self.real = real
        self._elapsed = elapsed

    @property
    def elapsed(self) -> float:
        return self._elapsed

    @property
    def is_up(self) -> bool:
        return self.real.halted or self._elapsed >= self.limit

    def charge(self, seconds: float) -> None:
        self._elapsed += seconds / min(self.cores, 1)

    def share_out(self, tasks: int, seconds: float) -> float:
        """Charge for tasks of this length, side by side. Returns the share of each that fits."""
        self.charge(tasks * CALL_SECONDS)
        needed = ceil(tasks / max(self.cores, 1)) * seconds / min(self.cores, 1)
        left = max(self.limit - self._elapsed, 0.0)
        if needed < left:
            self._elapsed += needed
            return 1.0
        self._elapsed = max(self._elapsed, self.limit)
        return left / needed


@dataclass(frozen=True)
class EmulatedRefiner:
    """It refines on the cores at hand. The searches of the last round shrink to the time left."""

    shop: Shop
    refiner: Refiner

    def __call__(
        self, chain: Chain, requests: Sequence[Request], clock: Clock
    ) -> Sequence[Refined | None]:
        assert isinstance(clock, EmulatedClock)
        share = clock.share_out(len(requests), chain.seconds(self.shop, requests[0].is_first))
        return self.refiner(chain.shortened(share), requests, clock.real)
