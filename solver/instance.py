"""A job shop: jobs, each a fixed route of operations, on machines that run one at a time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver import builder
from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError
from swarmshop.solver.limits import check_horizon, check_size
from swarmshop.solver.ticks import Time as Time
from swarmshop.solver.ticks import decimals_of, to_ticks

Route = Iterable[Sequence[Any]]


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

    def __post_init__(self) -> None:
        # The compiled kernels check no index, so everything they rely on is checked here.
        for field in ("job_start", "machine", "duration", "release"):
            object.__setattr__(self, field, _column(getattr(self, field), field))
        for field in ("machines", "decimals"):
            object.__setattr__(self, field, _count(getattr(self, field), field))
        check_size(jobs=self.jobs, machines=self.machines, operations=self.operations)
        self._check_routes()
        self._check_times()
        self._check_names()

    @classmethod
    def from_jobs(
        cls,
        jobs: Iterable[Route] | Mapping[Any, Route],
        *,
        releases: Iterable[Any] | None = None,
        machines: int | Sequence[str] | None = None,
        name: str = "shop",
    ) -> "Instance":
        """Build a shop from one list of (machine, duration) pairs for each job.

        A dict of jobs names them, and `releases` may then be a dict too. Machines are numbers
        from 0, or names. `machines` is their count or all their names, idle ones included.
        """
        routes = builder.routes_of(jobs)
        keys = list(jobs) if isinstance(jobs, Mapping) else range(len(routes.lengths))
        machine, count, machine_names = builder.numbered(routes.machine, machines)
        names = Names(tuple(map(str, keys)) if isinstance(jobs, Mapping) else None, machine_names)
        release = builder.releases_of(releases, keys)
        return assemble(routes.lengths, machine, routes.duration, release, count, names, name)

    @classmethod
    def from_arrays(
        cls,
        machines: Iterable[Iterable[Any]],
        durations: Iterable[Iterable[Any]],
        *,
        releases: Iterable[Any] | None = None,
        name: str = "shop",
    ) -> "Instance":
        """Build a shop from two tables with a row for each job and a column for each step."""
        return cls.from_jobs(builder.paired(machines, durations), releases=releases, name=name)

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

    def _check_routes(self) -> None:
        if not self.jobs:
            raise InputError("A shop needs at least one job.")
        first = self.job_start
        if len(first) != self.jobs + 1 or first[0] != 0 or first[-1] != self.operations:
            raise InputError(f"job_start must have {self.jobs + 1} entries, 0..{self.operations}.")
        if len(self.duration) != self.operations:
            raise InputError(f"{self.operations} operations have {len(self.duration)} durations.")
        for job in np.flatnonzero(first[1:] <= first[:-1]):
            raise InputError(f"Job {job} has no operations. Leave it out.")
        for operation in np.flatnonzero((self.machine < 0) | (self.machine >= self.machines)):
            raise InputError(
                f"Job {self.job[operation]} uses machine {self.machine[operation]}, "
                f"but the shop has {self.machines} machines, numbered from 0."
            )

    def _check_times(self) -> None:
        for operation in np.flatnonzero(self.duration < 0):
            raise InputError(f"Job {self.job[operation]} has a negative duration.")
        for job in np.flatnonzero(self.release < 0):
            raise InputError(f"Job {job} has a negative release time.")
        check_horizon(int(self.release.max()) + sum(self.duration.tolist()), self.decimals)

    def _check_names(self) -> None:
        counts = (self.jobs, self.machines, self.operations)
        for what, names, count in zip(Names._fields, self.names, counts, strict=True):
            if names is not None and len(names) != count:
                raise InputError(f"There are {count} {what}, but {len(names)} names for them.")
            if names and what != "operations" and len(set(map(str.strip, names)) - {""}) < count:
                raise InputError(f"Each of the {what} needs a name of its own.")


def assemble(
    lengths: Sequence[int],
    machine: Sequence[int],
    duration: Sequence[Time],
    release: Sequence[Time],
    machines: int,
    names: Names,
    name: str = "shop",
) -> Instance:
    """A shop from its columns, with times in the user's units."""
    decimals = decimals_of([*duration, *release])
    work, ready = to_ticks(duration, decimals), to_ticks(release, decimals)
    check_horizon(max(ready, default=0) + sum(work), decimals)  # before they overflow an array
    job_start = np.cumsum([0, *lengths])
    machine_of, work_of, ready_of = (np.array(c, np.int64) for c in (machine, work, ready))
    return Instance(job_start, machine_of, work_of, ready_of, machines, name, decimals, names)


def _column(values: Any, field: str) -> Ints:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise InputError(f"{field} must be a row of whole numbers. See Instance.from_jobs.")
    return np.require(array, np.int64, ["C", "A", "W"])


def _count(value: Any, field: str) -> int:
    if not isinstance(value, int | np.integer) or value < 0:
        raise InputError(f"{field} must be a count, not {value!r}.")
    return int(value)


def _label(names: tuple[str, ...] | None, index: int, number: int) -> str:
    return repr(names[index]) if names else str(number)
