"""The whole model: the rules, the costs, and the way between schedules and variables."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.cpsat.machines import Machines
from swarmshop.solver.bounds.cpsat.operations import Operations
from swarmshop.solver.bounds.cpsat.permutation import Permutation
from swarmshop.solver.errors import NoScheduleError
from swarmshop.solver.model.columns import FEATURES
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.objective import Objective, Terms
from swarmshop.solver.model.schedule import Schedule

# The model's schedules must be feasible too, so it may not overlook even a feature that restricts.
_KNOWN = frozenset({
    "after", "alternative_start", "calendars", "changeovers", "divisor", "due", "earliest",
    "fixed_start", "permutation", "progress", "unbroken", "wait", "weight", "weight_decimals",
})  # fmt: skip


class ShopModel:
    """It has only the variables that the shop and the objective need.

    A cost is at least what its schedule costs, and just that once it is minimised.
    """

    def __init__(self, shop: Instance, objective: Objective) -> None:
        _check_features(shop)
        self.shop = shop
        self.objective = objective
        self.model = CpModel()
        rates = objective.rates(shop)
        _check_size_of_costs(shop, rates)
        self.operations = Operations(self.model, shop)
        self.machines = Machines(self.operations)
        self.permutation = Permutation(self.machines) if shop.permutation else None
        self.cost = LinearExpr.sum(
            [rate * getattr(self, name) for name, rate in rates._asdict().items() if rate]
        )

    def tie_breaks(self) -> Iterator[LinearExprT]:
        """What decides between equal costs, in order."""
        if self.shop.progress and self.shop.progress.replans:
            yield self.moved
        if not self.objective.is_makespan:
            yield self.makespan

    def schedule(self, values: Ints) -> Schedule:
        """From the values of all variables."""
        starts = values[self._start_indices]
        chosen = np.flatnonzero(values[self._presence_indices])
        return Schedule(
            self.shop, starts, chosen, (self.permutation or self.machines).turns(values)
        )

    def hint(self, schedule: Schedule) -> None:
        self.model.proto.clear_solution_hint()
        ops = self.operations
        hints = dict(zip((v.index for v in ops.starts), schedule.starts.tolist(), strict=True))
        chosen = np.isin(np.arange(self.shop.alternatives), schedule.alternatives).tolist()
        hints |= zip((v.index for v in ops.present), chosen, strict=True)
        before = schedule.machine_predecessors
        before = np.where(
            (before == UNSET) | self.shop.started[before], UNSET, schedule.alternatives[before]
        )
        pairs = set(zip(before.tolist(), schedule.alternatives.tolist(), strict=True))
        hints |= {literal.index: (a, b) in pairs for a, b, literal in self.machines.neighbours}
        self.model.proto.solution_hint.vars.extend(list(hints))
        self.model.proto.solution_hint.values.extend([int(value) for value in hints.values()])

    @cached_property
    def makespan(self) -> IntVar:
        return self._latest(self._last(self.shop.arcs))

    @property
    def tardiness(self) -> LinearExpr:
        return LinearExpr.sum(self._weighted_tardiness)

    @property
    def max_tardiness(self) -> IntVar:
        most = int(self.shop.weight.max()) * (self.shop.horizon - min(int(self.shop.due.min()), 0))
        worst = self.model.new_int_var(0, most, "")
        for each in self._weighted_tardiness:
            self.model.add(worst >= each)
        return worst

    @property
    def late_jobs(self) -> LinearExpr:
        costs = []
        for end, due, weight in self._jobs(self.shop.due):
            late = self.model.new_bool_var("")
            self.model.add(end <= due).only_enforce_if(~late)
            costs.append(weight * late)
        return LinearExpr.sum(costs)

    @property
    def flow_time(self) -> LinearExpr:
        return LinearExpr.sum(self._time_past(self.shop.release))

    @property
    def changeover(self) -> LinearExpr:
        return self.machines.changeover

    @property
    def moved(self) -> LinearExpr:
        shop = self.shop
        ops = self.operations
        moves = []
        assert shop.progress is not None
        start = shop.progress.previous_start
        machine = shop.progress.previous_machine
        planned = ((start != UNSET) & ~shop.started)[shop.owner]
        for each in np.flatnonzero(planned & (shop.machine == machine[shop.owner])).tolist():
            moves.append(moved := self.model.new_bool_var(""))
            operation = shop.owner[each]
            self.model.add(ops.starts[operation] == int(start[operation])).only_enforce_if(~moved)
            self.model.add_implication(~moved, ops.present[each])
        # Work whose earlier machine can no longer do it has moved in every schedule.
        return LinearExpr.sum(moves) + int(((start != UNSET) & ~shop.started).sum()) - len(moves)

    @cached_property
    def _weighted_tardiness(self) -> list[LinearExprT]:
        return self._time_past(self.shop.due)

    def _time_past(self, dates: Ints) -> list[LinearExprT]:
        costs: list[LinearExprT] = []
        for end, date, weight in self._jobs(dates):
            past = self.model.new_int_var(0, self.shop.horizon - date, "")
            self.model.add(past >= end - date)
            costs.append(weight * past)
        return costs

    def _jobs(self, dates: Ints) -> Iterator[tuple[IntVar, int, int]]:
        """The end, date and weight of each that can cost anything."""
        for job in np.flatnonzero((dates < self.shop.horizon) & (self.shop.weight > 0)).tolist():
            yield self._job_ends[job], int(dates[job]), int(self.shop.weight[job])

    @cached_property
    def _job_ends(self) -> list[IntVar]:
        jobs = self.shop.job[self.shop.arcs]
        last = self._last(self.shop.arcs[jobs[:, 0] == jobs[:, 1]])
        return [
            self._latest(ops)
            for ops in np.split(last, np.searchsorted(last, self.shop.job_start[1:-1]))
        ]

    def _last(self, arcs: Ints) -> Ints:
        """The operations that none of these arcs holds before another."""
        binding = arcs[~self.shop.started[arcs[:, 1]], 0]
        return np.setdiff1d(np.arange(self.shop.operations), binding)

    def _latest(self, operations: Ints) -> IntVar:
        end = self.model.new_int_var(0, self.shop.horizon, "")
        for operation in operations.tolist():
            self.model.add(end >= self.operations.ends[operation])
        return end

    @cached_property
    def _start_indices(self) -> Ints:
        return np.array([variable.index for variable in self.operations.starts])

    @cached_property
    def _presence_indices(self) -> Ints:
        return np.array([variable.index for variable in self.operations.present])


def _check_features(shop: Instance) -> None:
    if unknown := sorted(shop.features - _KNOWN):
        called = " and ".join(FEATURES[name].called or name for name in unknown)
        raise NoScheduleError(f"{shop.name} has {called}, which the CP-SAT model does not know.")


def _check_size_of_costs(shop: Instance, rates: Terms) -> None:
    longest = shop.horizon - min(int(shop.due.min()), 0) + 1
    by_job = rates.tardiness + rates.max_tardiness + rates.late_jobs + rates.flow_time
    rate = by_job * sum(shop.weight.tolist()) + rates.makespan + rates.changeover * shop.machines
    if rate * longest + rates.moved * shop.operations >= NEVER:
        raise NoScheduleError(f"The costs of {shop.name} are too large for CP-SAT's 64 bits.")
