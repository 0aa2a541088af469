"""A job shop: jobs, each a fixed route of operations, on machines that run one at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Ints

# A time in the user's units: an int, or an exact Decimal if the input had decimal places.
Time = int | Decimal


class KnownBounds(NamedTuple):
    """Published bounds on the makespan, in ticks. They only stop a run and go into its report."""

    lower: int | None = None
    upper: int | None = None


class Names(NamedTuple):
    """What the input called its jobs, machines and operations, by index, where it named them."""

    jobs: tuple[str, ...] | None = None
    machines: tuple[str, ...] | None = None
    operations: tuple[str, ...] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A shop. Operations are numbered job by job, and times are whole ticks of 10^-decimals."""

    job_start: Ints  # [jobs + 1] job j has the operations job_start[j] .. job_start[j + 1] - 1
    machine: Ints  # [operations]
    duration: Ints  # [operations]
    release: Ints  # [jobs] the earliest start of each job
    machines: int  # idle ones included
    name: str = "shop"
    decimals: int = 0
    names: Names = Names()  # noqa: RUF009
    known: KnownBounds = KnownBounds()  # noqa: RUF009

    @classmethod
    def from_jobs(
        cls,
        jobs: Iterable[Iterable[Sequence[Any]]],
        *,
        releases: Iterable[Any] | None = None,
        machines: int | None = None,
        name: str = "shop",
    ) -> "Instance":
        """Build a shop from one list of (machine, duration) pairs for each job."""
        routes = [list(job) for job in jobs]
        steps = np.array([step for route in routes for step in route], dtype=np.int64)
        return cls(
            job_start=np.cumsum([0, *map(len, routes)]),
            machine=steps[:, 0].copy(),
            duration=steps[:, 1].copy(),
            release=np.array([0] * len(routes) if releases is None else list(releases)),
            machines=machines or int(steps[:, 0].max()) + 1,
            name=name,
        )

    @property
    def jobs(self) -> int:
        return len(self.release)

    @property
    def operations(self) -> int:
        return len(self.machine)

    @cached_property
    def job(self) -> Ints:
        """[operations] The job of each operation."""
        return np.repeat(np.arange(self.jobs), np.diff(self.job_start))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the numbers alone: equal for equal shops, whatever they are called."""
        sizes = [self.jobs, self.machines, self.decimals]
        numbers = np.concatenate([sizes, self.job_start, self.machine, self.duration, self.release])
        return sha256(numbers.astype("<i8").tobytes()).hexdigest()

    def time(self, ticks: int) -> Time:
        """Ticks in the user's units."""
        whole, rest = divmod(int(ticks), 10**self.decimals)
        return Decimal(int(ticks)).scaleb(-self.decimals).normalize() if rest else int(whole)

    def describe(self, operation: int | np.integer[Any]) -> str:
        """An operation for a message, in the input's own names or else by indices from 0."""
        job, machine = int(self.job[operation]), int(self.machine[operation])
        step = int(operation - self.job_start[job])
        return (
            f"job {_label(self.names.jobs, job, job)}, "
            f"operation {_label(self.names.operations, int(operation), step)} "
            f"on machine {_label(self.names.machines, machine, machine)}"
        )

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.jobs} jobs, {self.machines} machines>"


def _label(names: tuple[str, ...] | None, index: int, number: int) -> str:
    return repr(names[index]) if names else str(number)
