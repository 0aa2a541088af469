"""Everything that decides a search, with nothing left on `auto`."""

from dataclasses import dataclass

from swarmshop.solver.arrays import Indices
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.islands.migration import Islands
from swarmshop.solver.islands.stop import Stop
from swarmshop.solver.islands.topologies import Topology
from swarmshop.solver.swarms.algorithm import Algorithm


@dataclass(frozen=True)
class Search:
    shop: Shop
    seed: int
    algorithms: list[Algorithm]  # one for each island
    islands: Islands
    topology: Topology
    stop: Stop
    lower_bound: int
    target: int | None  # in ticks
    initial: Indices | None = None  # the order of a schedule to start from

    @property
    def goal(self) -> int:
        """The makespan that ends the search."""
        return max(self.lower_bound, self.target or 0)
