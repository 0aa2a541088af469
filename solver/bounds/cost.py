"""A lower bound on the cost: the sum of a bound on each objective in it."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.bounds.changeovers import LeastChangeovers
from swarmshop.solver.bounds.features import bound_holds
from swarmshop.solver.bounds.groups import Group, groups
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.bounds.one_machine import fewest_late
from swarmshop.solver.bounds.windows import Windows
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.objective import Objective

# The features that the bounds on the jobs' ends and on changeovers have been shown to hold for.
_KNOWN = frozenset({
    "after", "alternative_start", "calendars", "changeovers", "due", "earliest", "fixed_start",
    "progress", "wait", "weight",
})  # fmt: skip
_LAYERS = 4
_BUSIEST = 20  # groups of machines that are looked at


class _Queue(NamedTuple):
    """A group of machines as one that is as fast as all. Arrays are [the jobs that need it]."""

    jobs: Ints
    head: Ints  # of its first operation there
    work: Ints
    tail: Ints  # from its last operation there to its end
    machines: int

    def ends(self, order: Ints, begin: Ints) -> Ints:
        """The earliest times by which the first 1, 2, ... of these jobs can all have left."""
        return begin - (-np.cumsum(self.work[order]) // self.machines)


def cost_bound(instance: Instance, objective: Objective) -> int:
    """No schedule costs fewer cost ticks."""
    if not bound_holds(instance, _KNOWN):
        return 0
    rates = objective.rates(instance)
    table = instance.changeovers
    bound = rates.makespan and rates.makespan * makespan_bound(instance)
    if rates.changeover and table is not None:
        bound += rates.changeover * LeastChangeovers(instance, table).total()
    if objective.needs_due_dates or rates.flow_time:
        jobs = _Jobs(instance)
        bound += rates.tardiness and rates.tardiness * jobs.time_past(instance.due)
        bound += rates.flow_time and rates.flow_time * jobs.time_past(instance.release)
        bound += rates.max_tardiness and rates.max_tardiness * jobs.max_tardiness()
        bound += rates.late_jobs and rates.late_jobs * jobs.late()
    return bound


class _Jobs:
    """What each job costs if it has the shop to itself, and what the worst queue adds to that."""

    def __init__(self, shop: Instance) -> None:
        windows = Windows(shop)
        self.due = shop.due
        self.weight = shop.weight
        self.end = np.maximum.reduceat(windows.end, shop.job_start[:-1])
        busiest = sorted(
            groups(shop), key=lambda g: -windows.work[g.operations].sum() / len(g.machines)
        )
        self.queues = [_queue(windows, group) for group in busiest[:_BUSIEST]]

    def time_past(self, dates: Ints) -> int:
        """The weighted sum of the times by which the jobs end after these dates."""
        unavoidable = np.maximum(self.end, dates)

        def added(queue: _Queue, among: Ints) -> int:
            # No k-th end is before that of the k shortest, and ends meet dates best in order.
            ends = queue.ends(among[np.argsort(queue.work[among])], queue.head[among].min())
            leave_by = np.sort(unavoidable[queue.jobs[among]] - queue.tail[among])
            return sum(np.maximum(ends - leave_by, 0).tolist())

        alone = self.weight.astype(object) * (unavoidable - dates)
        return int(alone.sum()) + self._worst_queue(dates < NEVER, added)

    def late(self) -> int:
        def added(queue: _Queue, among: Ints) -> int:
            room = self.due[queue.jobs[among]] - queue.tail[among] - queue.head[among].min()
            return fewest_late(
                queue.work[among].tolist(), [queue.machines * r for r in room.tolist()]
            )

        sure = self.end > self.due
        return sum(self.weight[sure].tolist()) + self._worst_queue(
            ~sure & (self.due < NEVER), added
        )

    def max_tardiness(self) -> int:
        bound = int((self.weight.astype(object) * np.maximum(self.end - self.due, 0)).max())
        for queue in self.queues:
            leave_by = self.due[queue.jobs] - queue.tail
            for _, weight, among in self._layers(queue, self.due < NEVER):
                order = among[np.argsort(leave_by[among])]
                ends = queue.ends(order, np.minimum.accumulate(queue.head[order]))
                bound = max(bound, weight * int((ends - leave_by[order]).max()))
        return bound

    def _worst_queue(self, counted: Flags, added: Callable[[_Queue, Ints], int]) -> int:
        sums = (
            sum(
                (weight - below) * added(queue, among)
                for below, weight, among in self._layers(queue, counted)
            )
            for queue in self.queues
        )
        return max(sums, default=0)

    def _layers(self, queue: _Queue, counted: Flags) -> Iterator[tuple[int, int, Ints]]:
        """A weighted sum is at least a few plain ones, each over the jobs from some weight up.

        Yields the weight below, that weight, and those jobs' places in the queue.
        """
        weight = self.weight[queue.jobs] * counted[queue.jobs]
        levels = np.unique(weight[weight > 0]).tolist()
        for below, level in pairwise([0, *levels[:: 1 + (len(levels) - 1) // _LAYERS or 1]]):
            yield below, level, np.flatnonzero(weight >= level)


def _queue(windows: Windows, group: Group) -> _Queue:
    ops = group.operations
    jobs, first = np.unique(windows.shop.job[ops], return_index=True)
    return _Queue(
        jobs=jobs,
        head=np.minimum.reduceat(windows.head[ops], first),
        work=np.add.reduceat(windows.work[ops], first),
        tail=np.minimum.reduceat(windows.tail_in_job[ops], first),
        machines=len(group.machines),
    )
