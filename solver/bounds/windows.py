"""How early each operation can run, and how much must follow it, if no machine were ever busy."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.started import StartedWork
from swarmshop.solver.model.instance import Instance

# A step through a calendar takes microseconds, so larger shops count breaks only in their loads.
_MOST_WITH_BREAKS = 30_000  # alternatives


class Windows:
    """Arrays are [operations]. A tail runs from the operation's end."""

    def __init__(self, shop: Instance) -> None:
        self.shop = shop
        self.counts_breaks = bool(shop.calendars) and shop.alternatives <= _MOST_WITH_BREAKS
        self.work = self.least(shop.duration)
        self.free = StartedWork(shop).until  # [machines] when their started work ends
        self._passing = self.least(shop.duration + shop.wait)
        arcs = shop.arcs[~shop.started[shop.arcs[:, 1]]]
        self._arcs = arcs[np.argsort(np.argsort(shop.topological)[arcs[:, 0]], kind="stable")]
        self.head, self.end = self._earliest()

    def least(self, values: Ints) -> Ints:
        """From [alternatives] to [operations]."""
        return np.minimum.reduceat(values, self.shop.alternative_start[:-1])

    def of(self, operations: Ints) -> tuple[Ints, Ints, Ints]:
        """Their heads, their work and their tails."""
        return self.head[operations], self.work[operations], self.tail[operations]

    @cached_property
    def tail(self) -> Ints:
        """Up to the end of the schedule. Started operations have none."""
        return self._tails(self._arcs)

    @cached_property
    def tail_in_job(self) -> Ints:
        """Up to the end of its own job."""
        jobs = self.shop.job[self._arcs]
        return self._tails(self._arcs[jobs[:, 0] == jobs[:, 1]])

    def _earliest(self) -> tuple[Ints, Ints]:
        shop = self.shop
        started = self.shop.started
        head = np.maximum(shop.not_before, shop.fixed_start)
        end = self.work
        passing = self._passing
        if shop.progress:  # to the others, started work is an instant at its end
            own = shop.alternative_start[:-1]
            head = np.maximum(head, self.least(self.free[shop.machine]))
            head = np.where(started, shop.progress.finished, head)
            end = np.where(started, 0, end)
            passing = np.where(started, shop.wait[own], passing)
        if self.counts_breaks:
            head = _longest_paths(head, self._arcs, self._through_calendars(shop.wait))
            finish = self._through_calendars(np.zeros_like(shop.wait))
            return head, np.array([finish(*pair) for pair in enumerate(head.tolist())])
        length = passing.tolist()
        head = _longest_paths(head, self._arcs, lambda op, time: time + length[op])
        return head, head + end

    def _through_calendars(self, wait: Ints) -> Callable[[int, int], int]:
        shop = self.shop
        work = np.where(shop.started[shop.owner], 0, shop.duration)
        calendars = [shop.calendars[machine] for machine in shop.machine.tolist()]
        rows = list(zip(calendars, work.tolist(), wait.tolist(), strict=True))
        first = shop.alternative_start.tolist()
        return lambda op, time: min(
            calendar.finish(time, work) + wait
            for calendar, work, wait in rows[first[op] : first[op + 1]]
        )

    def _tails(self, arcs: Ints) -> Ints:
        arcs = arcs[~self.shop.started[arcs[:, 0]]]
        wait = np.zeros_like(self.work)  # it only counts if something follows
        wait[arcs[:, 0]] = self.least(self.shop.wait)[arcs[:, 0]]
        length = np.maximum(self.work + wait, self._passing * (wait > 0)).tolist()
        start = np.zeros_like(wait)
        return wait + _longest_paths(start, arcs[::-1, ::-1], lambda op, time: time + length[op])


def _longest_paths(start: Ints, arcs: Ints, passed: Callable[[int, int], int]) -> Ints:
    """The arcs into an operation must come before those out of it."""
    time = start.tolist()
    for before, after in zip(*arcs.T.tolist(), strict=True):
        if (reached := passed(before, time[before])) > time[after]:
            time[after] = reached
    return np.array(time, np.int64)
