"""Each operation's start, end and choice of machine, and the order of steps."""

from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExprT

from swarmshop.solver.bounds.cpsat.working_time import WorkingTime
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET


class Task(NamedTuple):
    """An alternative of an operation that has not started."""

    alternative: int
    present: IntVar
    start: IntVar
    clock: IntVar  # its start in its machine's working time
    duration: int


class Operations:
    """Lists are [operations], unless they say otherwise."""

    def __init__(self, model: CpModel, shop: Instance) -> None:
        self.model = model
        self.shop = shop
        given = shop.fixed_start
        if shop.progress:
            given = np.where(shop.started, shop.progress.started, given)
        low = np.where(given == UNSET, shop.not_before, given)
        high = np.where(given == UNSET, shop.horizon, given)
        self.starts = [
            model.new_int_var(*ends, "") for ends in zip(low.tolist(), high.tolist(), strict=True)
        ]
        self.ends: list[LinearExprT] = []
        self.present: list[IntVar] = []  # [alternatives]
        self.tasks: list[list[Task]] = [[] for _ in range(shop.machines)]  # [machines]
        self.spans: dict[int, IntervalVar] = {}  # of those whose length is not known beforehand
        self.lengths: dict[int, IntVar] = {}  # of the same, with their pauses
        self._clocks = [WorkingTime(model, c, shop.horizon) if c else None for c in shop.calendars]
        self._always = model.new_constant(1)
        waits = [self._add(operation) for operation in range(shop.operations)]
        for before, after in shop.arcs[~shop.started[shop.arcs[:, 1]]].tolist():
            model.add(self.ends[before] + waits[before] <= self.starts[after])

    def _add(self, operation: int) -> LinearExprT:
        """Returns its wait."""
        model = self.model
        shop = self.shop
        start = self.starts[operation]
        own = shop.alternatives_of(operation)
        present = [model.new_bool_var("") for _ in own] if len(own) > 1 else [self._always]
        self.present += present
        if len(own) > 1:
            model.add_exactly_one(present)
        if shop.progress and shop.started[operation]:
            self.ends.append(int(shop.progress.finished[operation]))
        else:
            self.ends.append(self._end(operation, own))
            for alternative in own:
                self.tasks[shop.machine[alternative]].append(self._task(alternative, start))
        waits = shop.wait[own.start : own.stop].tolist()
        least: int = min(waits)
        return least + sum(
            (w - least) * p for w, p in zip(waits, present, strict=True) if w > least
        )

    def _end(self, operation: int, own: range) -> LinearExprT:
        model = self.model
        shop = self.shop
        start = self.starts[operation]
        lengths: list[int] = shop.duration[own.start : own.stop].tolist()
        pauses = any(self._clock(alternative) for alternative in own)
        if len(own) == 1 and not pauses:
            return start + lengths[0]
        possible = Domain(min(lengths), shop.horizon) if pauses else Domain.from_values(lengths)
        length = self.lengths[operation] = model.new_int_var_from_domain(possible, "")
        end = model.new_int_var(0, shop.horizon, "")
        self.spans[operation] = model.new_interval_var(start, length, end, "")
        for alternative, work in zip(own, lengths, strict=True):
            may_pause = work and self._clock(alternative) and not shop.unbroken[alternative]
            rule = length >= work if may_pause else length == work
            model.add(rule).only_enforce_if(self.present[alternative])
        return end

    def _task(self, alternative: int, start: IntVar) -> Task:
        """Its first and its last tick are working time. With no length, it may lie in a break."""
        present = self.present[alternative]
        work = int(self.shop.duration[alternative])
        if (clock := self._clock(alternative)) is None:
            return Task(alternative, present, start, start, work)
        first = clock.at(start, present, works=work > 0)
        if work:
            last = clock.at(self.ends[-1] - 1, present, works=True)
            self.model.add(last == first + work - 1).only_enforce_if(present)
        return Task(alternative, present, start, first, work)

    def _clock(self, alternative: int) -> WorkingTime | None:
        return self._clocks[self.shop.machine[alternative]] if self._clocks else None
