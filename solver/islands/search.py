"""Everything that decides a search, with nothing left on `auto`."""

from dataclasses import dataclass, field

from swarmshop.solver.arrays import Indices
from swarmshop.solver.compiled.scores import goal_of
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.islands.migration import Islands, Policy
from swarmshop.solver.islands.records import Recording
from swarmshop.solver.islands.stop import Stop
from swarmshop.solver.islands.topologies import Topology
from swarmshop.solver.model.calendar import ALWAYS, Calendar
from swarmshop.solver.swarms.algorithm import Algorithm


@dataclass(frozen=True)
class Search:
    shop: Shop
    seed: int
    algorithms: list[Algorithm]  # one for each island
    islands: Islands
    policies: list[Policy]  # one for each island
    topology: Topology
    stop: Stop
    own_bound: int  # on the makespan, from the shop alone. It may guide the search
    lower_bound: int  # that, or a published one. It only stops the search
    cost_bound: int
    target: int | None  # in cost ticks
    initial: Indices | None = None  # the order of a schedule to start from
    # If the shop and `own_bound` are in this calendar's working time. All else is on the clock.
    calendar: Calendar = ALWAYS
    recording: Recording = field(default_factory=Recording)
    emulated_cores: int | None = None  # With these, the time limit is on an emulated clock.

    @property
    def real_time_limit(self) -> float | None:
        return None if self.emulated_cores else self.stop.time_limit

    @property
    def is_counted(self) -> bool:
        """Then nothing in the search depends on real time or on the cores at hand."""
        return self.stop.is_counted or self.emulated_cores is not None

    @property
    def optimum(self) -> int:
        """The fitness that no schedule can beat."""
        return goal_of(self.shop, self.cost_bound, self.lower_bound)

    @property
    def goal(self) -> int:
        """The fitness that ends the search."""
        return max(self.optimum, 0 if self.target is None else goal_of(self.shop, self.target))
