"""--freeze: the work that the earlier plan starts soon is timed first, and then has fixed starts.

So the search, the bounds, CP-SAT and the validator need no rule of their own for it.
"""

from bisect import bisect_left
from collections import deque
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from swarmshop.solver.errors import InputError, ShopError
from swarmshop.solver.model.earliest import changeover_time, earliest_start, end_of, machine_ready
from swarmshop.solver.model.fixed_starts import usable_alternatives
from swarmshop.solver.model.instance import Freeze, Instance
from swarmshop.solver.model.limits import MAX_HORIZON, NEVER, UNSET
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import refined

IN_THE_WAY = "Frozen work may be in the way. Shorten --freeze, or move the fixed start."


class _Slot(NamedTuple):
    """Work whose machine and time are settled."""

    start: int
    end: int
    alternative: int


def with_freeze(shop: Instance, length: Fraction) -> Instance:
    """The shop must have the `Progress` of an earlier plan. `length` is in the shop's unit."""
    shop = refined(shop, [length])
    if length * shop.resolution > MAX_HORIZON:
        raise InputError("--freeze is longer than any plan can be. Shorten it.")
    timing = _Timing(shop, int(length * shop.resolution))
    timing.place_all()
    starts = shop.fixed_start.copy()
    starts[list(timing.held)] = [slot.start for slot in timing.held.values()]
    frozen = np.isin(np.arange(shop.operations), list(timing.frozen))
    chosen = timing.frozen | {op: slot.alternative for op, slot in timing.held.items()}
    has_feeders = not timing.held.keys() <= timing.frozen.keys()
    freeze = Freeze(length, frozen, starts != shop.fixed_start, shop if has_feeders else None)
    try:
        return shop.narrowed(
            list(chosen.values()),
            fixed_start=starts,
            freeze=freeze,
            warnings=(*shop.warnings, *timing.warnings),
        )
    except ShopError as error:
        raise ShopError(f"{error} {IN_THE_WAY}", error.operations) from None


def thawed(shop: Instance) -> Instance:
    """Without the starts that an earlier freeze fixed."""
    if shop.freeze is None:
        return shop
    return replace(shop, fixed_start=np.where(shop.pinned, shop.fixed_start, UNSET), freeze=None)


class _Timing:
    """Frozen work goes as early as its planned start, its order and its predecessors allow.

    A *feeder* is other work that frozen work has to wait for, such as a step that was added. It
    takes the first gap in which it delays nothing, on the machine that ends it first.
    """

    def __init__(self, shop: Instance, length: int) -> None:
        assert shop.progress is not None
        self.shop = shop
        self.progress = shop.progress
        self.frozen: dict[int, int] = {}  # the alternative of each frozen operation
        self.held: dict[int, _Slot] = {}  # frozen work and feeders, once they are timed
        self.warnings: list[str] = []
        self._before: list[list[int]] = [[] for _ in range(shop.operations)]
        for before, after in shop.arcs.tolist():
            self._before[after].append(before)
        self._passed: dict[int, int] = {}  # when the successors of settled work may start
        # Each machine's slots begin with one for all its started work.
        self._slots = [[_Slot(UNSET, 0, UNSET)] for _ in range(shop.machines)]
        self._queues: list[deque[int]] = [deque() for _ in range(shop.machines)]
        self._last_end = [0] * shop.machines  # of the frozen work that is timed
        self._book_started_work()
        self._book_fixed_starts()
        self._queue_up(until=self.progress.now + length)

    def place_all(self) -> None:
        while True:
            if sum(map(self._advance, range(self.shop.machines))):
                continue
            waiting = [queue[0] for queue in self._queues if queue]
            if not waiting:
                return
            if feeders := self._ready_feeders():
                # The frozen work that is left waits for feeders that end no sooner than this one.
                options = chain.from_iterable(map(self.shop.alternatives_of, feeders))
                self._hold(min(map(self._first_gap, options), key=lambda slot: slot.end))
            else:
                first = min(waiting, key=lambda op: self.progress.previous_start[op])
                self._queues[self.progress.previous_machine[first]].popleft()
                del self.frozen[first]
                self._free(first, "it has to wait for work that was planned after it")

    def _book_started_work(self) -> None:
        shop = self.shop
        facts = Schedule(shop, self.progress.started.clip(0))
        for operation in facts.sequence[shop.started[facts.sequence]].tolist():
            alternative = int(shop.alternative_start[operation])
            end = int(self.progress.finished[operation])
            slots = self._slots[shop.machine[alternative]]
            slots[0] = _Slot(UNSET, max(end, slots[0].end), alternative)
            self._passed[operation] = end + int(shop.wait[alternative])

    def _book_fixed_starts(self) -> None:
        """One with a choice of machines is expected where it was, or else left to the search."""
        shop = self.shop
        for operation in np.flatnonzero((shop.fixed_start != UNSET) & ~shop.started).tolist():
            start = int(shop.fixed_start[operation])
            options = usable_alternatives(shop, operation)
            options = [each for each in options if self._is_as_planned(each)] or options
            slots = [_Slot(start, end_of(shop, each, start), each) for each in options]
            self._passed[operation] = max(s.end + int(shop.wait[s.alternative]) for s in slots)
            if len(slots) == 1:
                self._book(slots[0])

    def _queue_up(self, until: int) -> None:
        shop = self.shop
        planned = self.progress.previous_start
        soon = np.flatnonzero((planned != UNSET) & (planned < until) & ~shop.started)
        is_planned = shop.machine == self.progress.previous_machine[shop.owner]
        takes_time = np.bincount(shop.owner, shop.duration * is_planned) > 0
        rank = np.argsort(shop.topological)
        for operation in soon[np.lexsort((rank[soon], takes_time[soon], planned[soon]))].tolist():
            fixed = shop.fixed_start[operation]
            own = list(shop.alternatives_of(operation))
            if fixed != UNSET:
                own = usable_alternatives(shop, operation)
            same = next(filter(self._is_as_planned, own), None)
            if fixed not in (UNSET, planned[operation]):
                continue  # The tables overrule the plan.
            if same is None or earliest_start(shop, same, self.progress.now) == NEVER:
                self._free(operation, "the machine of the plan is down, or can no longer do it")
                continue
            self.frozen[operation] = same
            if fixed == UNSET:
                self._queues[shop.machine[same]].append(operation)

    def _advance(self, machine: int) -> bool:
        """Time the machine's next frozen operation, if all that it waits for is timed."""
        queue = self._queues[machine]
        if not (queue and self._is_ready(queue[0])):
            return False
        operation = queue.popleft()
        not_before = max(int(self.progress.previous_start[operation]), self._last_end[machine])
        slot = self._first_gap(self.frozen[operation], not_before)
        self._hold(slot)
        self._last_end[machine] = slot.end
        return True

    def _ready_feeders(self) -> list[int]:
        """Those whose own predecessors are all timed."""
        found: set[int] = set()
        stack = [operation for queue in self._queues for operation in queue]
        while stack:
            for each in self._before[stack.pop()]:
                if not (each in found or each in self.frozen or each in self._passed):
                    found.add(each)
                    stack.append(each)
        return sorted(filter(self._is_ready, found))

    def _first_gap(self, alternative: int, not_before: int = 0) -> _Slot:
        """It ends NEVER if the work is unbroken, and fits into no shift of this machine."""
        shop = self.shop
        operation = shop.owner[alternative]
        passed = [self._passed[each] for each in self._before[operation]]
        ready = max(not_before, int(shop.not_before[operation]), *passed)
        slots = self._slots[shop.machine[alternative]]
        place = bisect_left(slots, _Slot(ready, ready + 1, UNSET))
        while True:
            free = self._changed_over(slots[place - 1], alternative)
            start = earliest_start(shop, alternative, max(ready, free))
            if start == NEVER:
                return _Slot(NEVER, NEVER, alternative)
            slot = _Slot(start, end_of(shop, alternative, start), alternative)
            if place == len(slots):
                return slot
            if self._changed_over(slot, slots[place].alternative) <= slots[place].start:
                return slot
            place += 1

    def _changed_over(self, before: _Slot, alternative: int) -> int:
        """When the machine is ready for the alternative, if that comes next."""
        needed = changeover_time(self.shop, before.alternative, alternative)
        return machine_ready(self.shop, alternative, before.end, needed)

    def _hold(self, slot: _Slot) -> None:
        operation = int(self.shop.owner[slot.alternative])
        self.held[operation] = slot
        self._passed[operation] = slot.end + int(self.shop.wait[slot.alternative])
        self._book(slot)

    def _book(self, slot: _Slot) -> None:
        slots = self._slots[self.shop.machine[slot.alternative]]
        slots.insert(bisect_left(slots, _Slot(slot.start, slot.end, NEVER)), slot)

    def _is_ready(self, operation: int) -> bool:
        return all(each in self._passed for each in self._before[operation])

    def _is_as_planned(self, alternative: int) -> bool:
        planned = self.progress.previous_machine[self.shop.owner[alternative]]
        return bool(self.shop.machine[alternative] == planned)

    def _free(self, operation: int, why: str) -> None:
        planned = int(self.progress.previous_machine[operation])
        work = self.shop.describe(operation, None if planned == UNSET else planned)
        self.warnings.append(f"{work} is not frozen, as {why}.")
