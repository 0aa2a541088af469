"""In a permutation flow shop, one literal says which of two jobs goes first on all machines."""

from itertools import combinations, permutations

import numpy as np
from ortools.sat.python.cp_model import BoundedLinearExpression, IntVar, LiteralT

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.cpsat.machines import MOST_PAIRS, Machines
from swarmshop.solver.errors import NoScheduleError


class Permutation:
    """The shop has no choice of machines, so an operation has the number of its alternative."""

    def __init__(self, machines: Machines) -> None:
        self.operations = machines.operations
        self.model = machines.model
        self.shop = shop = machines.shop
        if (pairs := shop.operations * (shop.jobs - 1) // 2) > MOST_PAIRS:
            raise NoScheduleError(
                f"{shop.name} is too large for CP-SAT: --permutation orders {pairs:,} pairs of "
                f"operations, and the limit is {MOST_PAIRS:,}."
            )
        self._steps = np.arange(shop.operations).reshape(shop.jobs, -1).tolist()
        self._literals = {pair: self._order(*pair) for pair in combinations(range(shop.jobs), 2)}
        for before, after, follows in machines.neighbours:
            if before >= 0:
                self.model.add_implication(follows, self._leads(shop.job[before], shop.job[after]))
        self._forbid_circles()

    def turns(self, values: Ints) -> Ints:
        """[operations] How many jobs go before each one's, from the values of all variables."""
        ahead = np.zeros(self.shop.jobs, np.int64)
        for (one, other), literal in self._literals.items():
            ahead[other if values[literal.index] else one] += 1
        return np.where(self.shop.started, 0, ahead[self.shop.job])

    def _leads(self, one: int, other: int) -> LiteralT:
        return self._literals[one, other] if one < other else ~self._literals[other, one]

    def _order(self, one: int, other: int) -> IntVar:
        leads = self.model.new_bool_var("")
        for own, others in zip(self._steps[one], self._steps[other], strict=True):
            self.model.add(self._precedes(own, others)).only_enforce_if(leads)
            self.model.add(self._precedes(others, own)).only_enforce_if(~leads)
        return leads

    def _precedes(self, first: int, second: int) -> BoundedLinearExpression | bool:
        """Started work goes first, and in the order in which it ran."""
        progress = self.shop.progress
        started = self.shop.started
        if progress is None or not (started[first] or started[second]):
            return self.operations.starts[second] >= self.operations.ends[first]
        if started[first] and started[second]:
            ran = [(progress.started[each], progress.finished[each]) for each in (first, second)]
            return bool(ran[0] <= ran[1])
        return bool(started[first])

    def _forbid_circles(self) -> None:
        """Times do so already, except among jobs whose remaining work has no length."""
        shop = self.shop
        work = np.where(shop.started, 0, shop.duration).reshape(shop.jobs, -1).sum(axis=1)
        jobs = np.flatnonzero(work == 0).tolist()
        place = {job: self.model.new_int_var(0, len(jobs), "") for job in jobs}
        for one, other in permutations(jobs, 2):
            self.model.add(place[one] < place[other]).only_enforce_if(self._leads(one, other))
