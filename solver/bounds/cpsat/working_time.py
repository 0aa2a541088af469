"""A machine's own clock, which stands still while the machine does.

On that clock nothing pauses, so operations and changeovers have fixed lengths. It is reached in two
steps, past the gaps between shifts and then past downtime, so its size does not grow with time.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT, LiteralT

from swarmshop.solver.model.calendar import Calendar, Span


class WorkingTime:
    def __init__(self, model: CpModel, calendar: Calendar, horizon: int) -> None:
        self.model = model
        self.calendar = calendar
        self.horizon = horizon
        self.shifts = replace(calendar, downtime=())
        self.downtime = [
            (self.shifts.worked(a), self.shifts.worked(b)) for a, b in calendar.downtime
        ]

    def at(self, time: LinearExprT, present: LiteralT, *, works: bool) -> IntVar:
        """The clock at this time, if `present`. With `works`, the machine must work just then."""
        model = self.model
        period = self.calendar.period
        if period:
            periods = model.new_int_var(0, self.horizon // period, "")
            rest = model.new_int_var(0, period - 1, "")
            model.add(time == periods * period + rest).only_enforce_if(present)
            edges = [0, *(edge for shift in self.calendar.shifts for edge in shift), period]
            gaps = zip(edges[::2], edges[1::2], strict=True)
            on_shift = self._without(gaps, rest, period, present, works)
            time = periods * self.calendar.work_per_period + on_shift
        return self._without(self.downtime, time, self.horizon + 1, present, works)

    def _without(
        self, gaps: Iterable[Span], time: LinearExprT, stop: int, present: LiteralT, works: bool
    ) -> IntVar:
        """A time before `stop`, less the gaps that lie before it."""
        model = self.model
        lost = 0
        cases = []
        left = model.new_int_var(0, stop - 1, "")
        edges = [0, *(min(edge, stop) for gap in gaps for edge in gap), stop]
        for piece, (begin, end) in enumerate(pairwise(edges)):
            is_gap = piece % 2
            if begin < end and not (is_gap and works):
                cases.append(case := model.new_bool_var(""))
                model.add_linear_constraint(time, begin, end - 1).only_enforce_if(case)
                model.add(left == (begin if is_gap else time) - lost).only_enforce_if(case)
            lost += is_gap * (end - begin)
        model.add(sum(cases) == present)
        model.add_linear_constraint(LinearExpr.sum([time, -left]), 0, lost).only_enforce_if(present)
        return left
