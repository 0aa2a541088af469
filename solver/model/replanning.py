"""Planning again: what an earlier plan has begun by `now` becomes a fact of the shop."""

from bisect import bisect_left, insort
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swarmshop.solver.errors import ShopError
from swarmshop.solver.model.earliest import changeover_time, end_of
from swarmshop.solver.model.fixed_starts import check_predecessors
from swarmshop.solver.model.freezing import thawed
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.timescale import moment, refined

_IF_IT_HAS_RUN = " If it has run, give it the status done."


class Planned(NamedTuple):
    """A row of the earlier plan, with the indices and on the time axis of today's shop."""

    operation: int  # UNSET if it is gone
    machine: int  # UNSET if it is gone
    start: Fraction  # in the shop's unit
    end: Fraction | None = None
    changeover: Fraction | None = None


class _Row(NamedTuple):
    """The same in ticks."""

    operation: int
    machine: int
    start: int
    end: int | None = None
    changeover: int | None = None


class _Fact(NamedTuple):
    """Started work on a machine."""

    start: int
    end: int
    operation: int


def replan(shop: Instance, plan: Sequence[Planned] | None, now: Fraction | None) -> Instance:
    """The shop with its `Progress`. Work that the shop itself calls started overrules the plan."""
    times = (time for row in plan or () for time in (row.start, row.end, row.changeover))
    shop = refined(thawed(shop), [time for time in (*times, now) if time is not None])
    given = shop.progress or Progress.blank(shop.operations)
    rows = [_in_ticks(row, shop.resolution) for row in plan or ()]
    now_in_ticks = given.now if now is None else max(int(now * shop.resolution), 0)
    replay = _Replay(shop, given, rows, now_in_ticks)
    replay.follow_plan()
    progress = replay.progress._replace(replans=plan is not None)
    if plan is None and now is None:  # only fixed starts that are past are news
        progress = given._replace(started=progress.started, finished=progress.finished)
    warnings = (*shop.warnings, *replay.warnings)
    kept = [*replay.chosen.values(), *_off_machines_down(shop, replay.chosen)]
    shop = shop.narrowed(kept, progress=progress, warnings=warnings)
    if plan is not None:
        shop = replace(shop, as_planned=int((shop.started & (given.started == UNSET)).sum()))
    if "fixed_start" in shop.features:
        check_predecessors(shop, shop.not_before)
    return shop


def _off_machines_down(shop: Instance, begun: Container[int]) -> Iterator[int]:
    """The alternatives that are left to work which was to begin on such a machine, but has not."""
    is_down = np.isin(shop.machine, list(shop.down))
    for operation in np.unique(shop.owner[is_down]).tolist():
        if operation not in begun:
            if not (others := [a for a in shop.alternatives_of(operation) if not is_down[a]]):
                raise ShopError(
                    f"{shop.describe(operation)} has not begun, and its machine is down. Name "
                    "another, or set the status to up and give the repair as downtime."
                )
            yield from others


def _in_ticks(row: Planned, resolution: int) -> _Row:
    return _Row(
        operation=row.operation,
        machine=row.machine,
        start=int(row.start * resolution),
        end=None if row.end is None else int(row.end * resolution),
        changeover=None if row.changeover is None else int(row.changeover * resolution),
    )


class _Replay:
    """Replays the earlier plan up to `now`, as far as the shop still allows."""

    def __init__(self, shop: Instance, given: Progress, rows: list[_Row], now: int) -> None:
        self.shop = shop
        self.now = now
        self.progress = Progress.blank(shop.operations, now)._replace(
            started=given.started.copy(), finished=given.finished.copy()
        )
        self.warnings: list[str] = []
        self.chosen = {
            o: int(shop.alternative_start[o]) for o in np.flatnonzero(shop.started).tolist()
        }
        self._before: dict[int, list[int]] = {}
        for before, after in shop.arcs.tolist():
            self._before.setdefault(after, []).append(before)
        # Each machine's facts, and the (start, operation) of the work that is fixed on it, sorted.
        self._busy: list[list[_Fact]] = [[] for _ in range(shop.machines)]
        self._fixed: list[list[tuple[int, int]]] = [[] for _ in range(shop.machines)]
        for operation, alternative in self.chosen.items():
            fact = _Fact(int(given.started[operation]), int(given.finished[operation]), operation)
            insort(self._busy[shop.machine[alternative]], fact)
        for row in rows:
            if row.operation != UNSET:
                self.progress.previous_machine[row.operation] = row.machine
                self.progress.previous_start[row.operation] = max(row.start, 0)
        self._rows = self._in_order(self._with_fixed_starts(rows))
        by_machine = sorted(self._rows, key=lambda row: row.machine)
        self._left_behind: dict[int, int] = {}  # by machine, work that no other job may overtake
        self._ahead = {b.operation: a for a, b in pairwise(by_machine) if a.machine == b.machine}

    def follow_plan(self) -> None:
        for row in self._rows:
            if row.operation == UNSET or row.operation in self.chosen:
                continue
            if row.start >= self.now:
                began = self._changeover_begins(row)
                if began < self.now:
                    self.progress.prepared[row.operation] = True
                    self.progress.prepared_since[row.operation] = max(began, 0)
            elif obstacle := self._obstacle(row):
                work = self.shop.describe(
                    row.operation, None if row.machine == UNSET else row.machine
                )
                cure = _IF_IT_HAS_RUN if self._alternative(row) is None else ""
                self.warnings.append(
                    f"{work} was to start at {self._at(row.start)}, "
                    f"but {obstacle}. It is planned again.{cure}"
                )
                first_step = int(self.shop.job_start[self.shop.job[row.operation]])
                if self.shop.permutation and first_step in self.chosen:
                    self._left_behind.setdefault(row.machine, row.operation)
            else:
                self._hold(row)

    def _with_fixed_starts(self, rows: list[_Row]) -> list[_Row]:
        """A fixed start that is past has happened, whatever the plan said."""
        shop = self.shop
        place = {row.operation: index for index, row in enumerate(rows)}
        rows = list(rows)
        for operation in np.flatnonzero((shop.fixed_start != UNSET) & ~shop.started).tolist():
            start = int(shop.fixed_start[operation])
            options = self._machines(operation)
            if len(options) == 1:
                insort(self._fixed[options[0]], (start, operation))
            row = rows[place[operation]] if operation in place else None
            if start < self.now and (row is None or row.start != start):
                machine = row.machine if row and row.machine in options else options[0]
                if row:
                    rows[place[operation]] = _Row(operation, machine, start)
                else:
                    rows.append(_Row(operation, machine, start))
        return rows

    def _in_order(self, rows: list[_Row]) -> list[_Row]:
        rank = [*np.argsort(self.shop.topological).tolist(), UNSET]

        def takes_time(row: _Row) -> bool:
            alternative = self._alternative(row)
            return alternative is None or bool(self.shop.duration[alternative])

        return sorted(rows, key=lambda row: (row.start, takes_time(row), rank[row.operation]))

    def _obstacle(self, row: _Row) -> str | None:
        shop = self.shop
        operation = row.operation
        alternative = self._alternative(row)
        if alternative is None:
            return "the machine of the plan can no longer do it"
        if (fixed := shop.fixed_start[operation]) not in (UNSET, row.start):
            return f"it is now fixed at {self._at(fixed)}"
        if operation in shop.still_open and fixed == UNSET:
            return "the tables say that it is still to do"
        release = max(shop.release[shop.job[operation]], shop.earliest[operation])
        if max(row.start, 0) < release:
            return f"it is not released until {self._at(release)}"
        for before in self._before.get(operation, ()):
            if before not in self.chosen:
                return f"it follows {shop.describe(before)}, which has not started"
            ready = self.progress.finished[before] + shop.wait[self.chosen[before]]
            if ready > max(row.start, 0) and row.start >= 0:
                return f"it has to wait for {shop.describe(before)} until {self._at(ready)}"
        if row.machine in self._left_behind:
            return f"it may not overtake {shop.describe(self._left_behind[row.machine])}"
        return None if row.start < 0 else self._obstacle_on_machine(row, alternative)

    def _obstacle_on_machine(self, row: _Row, alternative: int) -> str | None:
        shop = self.shop
        calendar = shop.calendar_of(alternative)
        end = self._end(row, alternative)
        # Unbroken work that now has to pause has started all the same.
        if not calendar.can_start(row.start, int(shop.duration[alternative]), unbroken=False):
            return "its machine did not work then"
        busy = self._busy[row.machine]
        place = bisect_left(busy, _Fact(row.start, end, NEVER))
        for fact in busy[max(place - 1, 0) : place + 1]:
            if fact.start < end and row.start < fact.end:
                return f"{shop.describe(fact.operation)} has the machine until {self._at(fact.end)}"
        fixed = self._fixed[row.machine]
        for start, other in fixed[bisect_left(fixed, (row.start, 0)) :][:2]:
            if start < end and row.operation != other and other not in self.chosen:
                return f"{shop.describe(other)} is fixed at {self._at(start)}"
        # Time 0 may lie after a first changeover, and what was deleted leaves no known family.
        ahead = self._ahead.get(row.operation)
        if not place or (ahead is not None and ahead.operation == UNSET):
            return None
        last = busy[place - 1]
        before = self.chosen[last.operation]
        if shop.duration[before] and shop.duration[alternative]:
            needed = changeover_time(shop, before, alternative)
            if calendar.finish(last.end, needed) > row.start:
                return f"there was no time for its changeover of {shop.time(needed)}"
        return None

    def _hold(self, row: _Row) -> None:
        alternative = self._alternative(row)
        assert alternative is not None
        start = row.start
        end = self._end(row, alternative)
        if self.shop.unbroken[alternative] and 0 <= start < end - self.shop.duration[alternative]:
            self.warnings.append(
                f"{self.shop.describe(row.operation, row.machine)} is unbroken, but it started at "
                f"{self._at(start)} and now has to pause."
            )
        self.chosen[row.operation] = alternative
        self.progress.started[row.operation] = max(start, 0)
        self.progress.finished[row.operation] = max(end, 0)
        insort(self._busy[row.machine], _Fact(max(start, 0), max(end, 0), row.operation))

    def _changeover_begins(self, row: _Row) -> int:
        """A changeover lies as late as it can. NEVER unless it is the machine's next one."""
        alternative = self._alternative(row)
        ahead = self._ahead.get(row.operation)
        if alternative is None or self.shop.changeovers is None:
            return NEVER
        if ahead and ahead.operation != UNSET and ahead.operation not in self.chosen:
            return NEVER
        busy = self._busy[row.machine]
        before = self.chosen[busy[-1].operation] if busy else UNSET
        needed = changeover_time(self.shop, before, alternative)
        if not needed or (row.changeover is not None and needed > row.changeover):
            return NEVER
        calendar = self.shop.calendar_of(alternative)
        if not calendar.can_start(row.start, int(self.shop.duration[alternative]), unbroken=False):
            calendar = replace(calendar, downtime=())  # which the plan cannot have known
        worked = calendar.worked(row.start) - needed
        return worked if worked < 0 else calendar.next_open(calendar.finish(0, worked))

    def _end(self, row: _Row, alternative: int) -> int:
        if row.start >= 0:
            return end_of(self.shop, alternative, row.start)
        # The calendars begin at 0.
        return row.start + int(self.shop.duration[alternative]) if row.end is None else row.end

    def _machines(self, operation: int) -> list[int]:
        return [int(self.shop.machine[each]) for each in self.shop.alternatives_of(operation)]

    def _alternative(self, row: _Row) -> int | None:
        if row.operation == UNSET or row.machine not in (options := self._machines(row.operation)):
            return None
        return int(self.shop.alternative_start[row.operation]) + options.index(row.machine)

    def _at(self, ticks: int) -> str:
        return moment(self.shop, ticks)
