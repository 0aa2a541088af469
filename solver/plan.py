"""Everything that decides a search, with nothing left on `auto`."""

from dataclasses import dataclass

from swarmshop.solver.arrays import Indices
from swarmshop.solver.kernels.shop import Shop
from swarmshop.solver.migration import Islands
from swarmshop.solver.recipe import Recipe
from swarmshop.solver.stop import Stop
from swarmshop.solver.topologies import Topology


@dataclass(frozen=True)
class Plan:
    shop: Shop
    seed: int
    recipes: list[Recipe]  # one for each island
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
