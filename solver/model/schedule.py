"""A machine and a start for every operation of a shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.limits import UNSET


class ScheduledOperation(NamedTuple):
    """One row of a schedule: indices from 0, times in the user's units."""

    job: int
    operation: int  # its place among the job's steps
    machine: int
    start: Time
    end: Time


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Iterate over it for its rows, job by job. Arrays are [operations], and times are ticks."""

    instance: Instance
    starts: Ints
    chosen: Ints | None = None  # each operation's alternative; its first by default
    turns: Ints | None = None  # orders operations of no length that share a machine and a moment

    @cached_property
    def alternatives(self) -> Ints:
        return self.instance.alternative_start[:-1] if self.chosen is None else self.chosen

    @cached_property
    def machines(self) -> Ints:
        return self.instance.machine[self.alternatives]

    @cached_property
    def durations(self) -> Ints:
        """Working time, without pauses."""
        return self.instance.duration[self.alternatives]

    @cached_property
    def ends(self) -> Ints:
        shop = self.instance
        ends = self.starts + self.durations
        if shop.calendars:
            rows = zip(
                *(a.tolist() for a in (self.machines, self.starts, self.durations)), strict=True
            )
            ends = np.array([shop.calendars[m].finish(start, work) for m, start, work in rows])
        return np.where(shop.started, shop.progress.finished, ends) if shop.progress else ends

    @cached_property
    def sequence(self) -> Ints:
        """The operations machine by machine, in the order in which each does them."""
        turns = np.arange(len(self)) if self.turns is None else self.turns
        return np.lexsort((turns, self.ends, self.starts, ~self.instance.started, self.machines))

    @cached_property
    def machine_predecessors(self) -> Ints:
        """The operation before each on its machine, or UNSET."""
        before = np.full(len(self), UNSET)
        earlier = self.sequence[:-1]
        later = self.sequence[1:]
        before[later] = np.where(self.machines[earlier] == self.machines[later], earlier, UNSET)
        return before

    @cached_property
    def changeovers(self) -> Ints:
        """The working time that the machine needs before each."""
        table = self.instance.changeovers
        before = self.machine_predecessors
        if table is None:
            return np.zeros(len(self), np.int64)
        family = table.family[self.alternatives]
        left = np.where(before == UNSET, table.initial[self.machines], family[before])
        return table.between(self.machines, left, family)

    @cached_property
    def job_ends(self) -> Ints:
        """[jobs]"""
        return np.maximum.reduceat(self.ends, self.instance.job_start[:-1])

    @property
    def tardiness(self) -> Ints:
        """[jobs]"""
        return (self.job_ends - self.instance.due).clip(0)

    @property
    def moved(self) -> Flags:
        """Work that had not started, and has another machine or start than in the earlier plan."""
        if (progress := self.instance.progress) is None:
            return np.zeros(len(self), np.bool_)
        differs: Flags = self.starts != progress.previous_start
        differs |= self.machines != progress.previous_machine
        differs &= (progress.previous_start != UNSET) & ~self.instance.started
        return differs

    @property
    def makespan_ticks(self) -> int:
        return int(self.ends.max())

    @property
    def makespan(self) -> Time:
        return self.instance.time(self.makespan_ticks)

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[ScheduledOperation]:
        shop = self.instance
        first = shop.job_start.tolist()
        columns = (shop.job, self.machines, self.starts, self.ends)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for index, (job, machine, start, end) in enumerate(rows):
            yield ScheduledOperation(
                job, index - first[job], machine, shop.time(start), shop.time(end)
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance.name}: makespan {self.makespan}>"
