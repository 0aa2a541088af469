"""A start time for every operation of a shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from swarmshop.solver.arrays import Ints
from swarmshop.solver.instance import Instance, Time


class ScheduledOperation(NamedTuple):
    """One row of a schedule: indices from 0, times in the user's units."""

    job: int
    operation: int  # its position in the job's route
    machine: int
    start: Time
    end: Time


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Iterate over it for its rows, job by job."""

    instance: Instance
    starts: Ints  # [operations] in ticks

    @property
    def ends(self) -> Ints:
        return self.starts + self.instance.duration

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
        columns = (shop.job, shop.machine, self.starts, self.ends)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for index, (job, machine, start, end) in enumerate(rows):
            yield ScheduledOperation(
                job, index - first[job], machine, shop.time(start), shop.time(end)
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance.name}: makespan {self.makespan}>"
