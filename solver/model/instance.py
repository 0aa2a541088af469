"""A shop: jobs of operations, each done on one of its machines, which run one at a time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.model import builder, consistency, table_reader
from swarmshop.solver.model.calendar import ALWAYS, Calendar
from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.columns import (
    COLUMNS,
    FEATURES,
    OPTIONAL_COLUMNS,
    PARTS,
    Affects,
    Scope,
    TimeKind,
)
from swarmshop.solver.model.details import Detail
from swarmshop.solver.model.limits import UNSET, check_horizon, check_size
from swarmshop.solver.model.precedence import route_arcs, topological_order
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.ticks import Time as Time
from swarmshop.solver.model.ticks import decimals_of, from_ticks, to_ticks

Route = Iterable[Sequence[Any]]

# A fingerprint leaves out names, and what follows from the earlier plan's starts.
_UNSIGNED = ("names", "prepared_since")


class KnownBounds(NamedTuple):
    """Published bounds on the makespan, in ticks. They only stop a run and go into its report."""

    lower: int | None = None
    upper: int | None = None

    def scaled(self, factor: int) -> "KnownBounds":
        return KnownBounds(self.lower and self.lower * factor, self.upper and self.upper * factor)


class Names(NamedTuple):
    """What the input called its jobs, machines and operations, by index, where it named them."""

    jobs: tuple[str, ...] | None = None
    machines: tuple[str, ...] | None = None
    operations: tuple[str, ...] | None = None
    steps: tuple[str, ...] | None = None  # each operation's step, as written


class Freeze(NamedTuple):
    """Which of a shop's fixed starts come from --freeze. Flags are [operations]."""

    length: Fraction  # in the shop's unit, from `now`
    frozen: Flags
    held: Flags  # The freeze gave it its fixed start: it is frozen, or frozen work waits for it.
    # The shop without the freeze, if work is held that is not frozen. Such work might have had
    # another place, so only that shop's bounds are sure to hold.
    unfrozen: "Instance | None" = None


def _left_out() -> Any:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Operations are numbered job by job, and their *alternatives* operation by operation.

    An alternative is an operation on one machine. In the textbook shop each operation has one,
    with the same number. Times are whole ticks. A column that is left out is filled in.
    Every field is declared in columns.py.
    """

    job_start: Ints  # [jobs + 1] job j has the operations job_start[j] .. job_start[j + 1] - 1
    machine: Ints  # [alternatives] no two of an operation have the same
    duration: Ints  # [alternatives] in working time
    release: Ints  # [jobs] the earliest start of each job
    machines: int  # idle ones included
    name: str = "shop"
    decimals: int = 0
    names: Names = Names()  # noqa: RUF009
    known: KnownBounds = KnownBounds()  # noqa: RUF009

    alternative_start: Ints = field(default_factory=_left_out)  # [operations + 1] as `job_start`
    after: Ints | None = None  # [arcs, 2] (before, after), in place of the jobs' order of steps
    wait: Ints = field(default_factory=_left_out)  # [alternatives] before successors may start
    unbroken: Flags = field(default_factory=_left_out)  # [alternatives] it may not pause
    earliest: Ints = field(default_factory=_left_out)  # [operations] a release of its own
    fixed_start: Ints = field(default_factory=_left_out)  # [operations] or UNSET
    due: Ints = field(default_factory=_left_out)  # [jobs] or NEVER; it may lie before 0
    weight: Ints = field(default_factory=_left_out)  # [jobs] in units of 10^-weight_decimals
    weight_decimals: int = 0
    changeovers: Changeovers | None = None
    calendars: tuple[Calendar, ...] = ()  # [machines], or none if all always work
    progress: Progress | None = None
    permutation: bool = False  # in a flow shop, every machine takes the jobs in one order

    divisor: int = 1  # a tick is 10^-decimals / divisor units, so that hours can hold 20 minutes
    unit: str | None = None  # such as "minutes", if the input named one
    time_zero: datetime | None = None  # on the shop's wall clock, if it has dates
    warnings: tuple[str, ...] = ()  # what the reader left out or doubted
    still_open: frozenset[int] = frozenset()  # operations that no earlier plan may call started
    down: frozenset[int] = frozenset()  # machines that keep only what an earlier plan began on them
    as_planned: int = 0  # how many operations have started only by the word of an earlier plan
    unfit_for: tuple[tuple[str, str], ...] = ()  # objectives that need what was left out, and why
    reading: Mapping[str, Any] = field(default_factory=dict)  # how its tables were read, if any
    details: tuple[Detail, ...] = ()  # for the work lists
    account: Mapping[str, int] = field(default_factory=dict)  # how many rows became what
    known_for: tuple[KnownBounds, str] | None = None  # `known`, and the fingerprint of its shop
    freeze: Freeze | None = None

    def __post_init__(self) -> None:
        def put(name: str, value: Any) -> None:
            object.__setattr__(self, name, value)

        if not len(self.alternative_start):
            put("alternative_start", np.arange(np.size(self.machine) + 1))
        for name in ("job_start", "alternative_start", *COLUMNS):
            if name not in OPTIONAL_COLUMNS:
                put(name, consistency.column(getattr(self, name), name))
        for name in ("machines", "decimals", "weight_decimals", "divisor"):
            put(name, consistency.count(getattr(self, name), name))
        check_size(machines=self.machines)  # before a column is filled in for each
        for name, column in OPTIONAL_COLUMNS.items():
            size = getattr(self, column.scope.value)
            given = getattr(self, name)
            values = given if len(given) else np.full(size, column.blank)
            put(name, consistency.column(values, name, size, is_flags=column.is_flags))
        put("calendars", tuple(self.calendars) if any(self.calendars) else ())
        if self.changeovers is not None and not self.changeovers.matrices.any():
            put("changeovers", None)
        consistency.check_structure(self)
        if self.after is not None:
            arcs = np.unique(np.reshape(self.after, (-1, 2)).astype(np.int64), axis=0)
            put("after", None if np.array_equal(arcs, route_arcs(self.job_start)) else arcs)
        consistency.check_meaning(self)
        if self.known_for and self.known_for[0] is self.known:
            if self.known_for[1] != self.fingerprint:  # A changed copy may have shorter schedules.
                put("known", KnownBounds())
        elif any(self.known):
            put("known_for", (self.known, self.fingerprint))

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

    @classmethod
    def from_tables(cls, operations: Any, **others: Any) -> "Instance":
        """Build a shop from lists of dicts or data frames, as docs/python.md describes."""
        shop: Instance = table_reader.read(operations, **others)
        return shop

    def with_permutation(self) -> "Instance":
        """This flow shop, with no overtaking. Its best known schedule may have had some."""
        if self.permutation:
            return self
        return replace(self, permutation=True, known=self.known._replace(upper=None))

    def narrowed(self, alternatives: Sequence[int], **changes: Any) -> "Instance":
        """The operations of these alternatives keep no other. `changes` replace further fields."""
        kept = ~np.isin(self.owner, self.owner[list(alternatives)])
        kept[list(alternatives)] = True
        table = self.changeovers
        columns = [name for name, column in COLUMNS.items() if column.scope is Scope.ALTERNATIVES]
        return replace(
            self,
            **{name: getattr(self, name)[kept] for name in columns},
            alternative_start=np.searchsorted(self.owner[kept], np.arange(self.operations + 1)),
            changeovers=table and table._replace(family=table.family[kept]),
            known=KnownBounds(),
            **changes,
        )

    @property
    def jobs(self) -> int:
        return len(self.release)

    @property
    def operations(self) -> int:
        return len(self.alternative_start) - 1

    @property
    def alternatives(self) -> int:
        return len(self.machine)

    @property
    def resolution(self) -> int:
        """The ticks in one of the user's units."""
        return int(10**self.decimals * self.divisor)

    @cached_property
    def job(self) -> Ints:
        """[operations] The job of each operation."""
        return np.repeat(np.arange(self.jobs), np.diff(self.job_start))

    @cached_property
    def owner(self) -> Ints:
        """[alternatives] The operation of each alternative."""
        return np.repeat(np.arange(self.operations), np.diff(self.alternative_start))

    @cached_property
    def arcs(self) -> Ints:
        """[arcs, 2] Every precedence (before, after), sorted."""
        return route_arcs(self.job_start) if self.after is None else self.after

    @cached_property
    def topological(self) -> Ints:
        """[operations] An order in which every operation comes after its predecessors."""
        return topological_order(self.operations, self.arcs, self.describe)

    @cached_property
    def started(self) -> Flags:
        """[operations] Work that is a fact; see `Progress`."""
        progress = self.progress
        return progress.started != UNSET if progress else np.zeros(self.operations, np.bool_)

    @cached_property
    def frozen(self) -> Flags:
        """[operations] Work that --freeze keeps on its machine and in its turn."""
        return self.freeze.frozen if self.freeze else np.zeros(self.operations, np.bool_)

    @cached_property
    def pinned(self) -> Flags:
        """[operations] Work whose start the user fixed, and not the freeze."""
        is_fixed: Flags = self.fixed_start != UNSET
        return is_fixed & ~self.freeze.held if self.freeze else is_fixed

    @cached_property
    def not_before(self) -> Ints:
        """[operations] The latest of each one's releases and `now`."""
        now = self.progress.now if self.progress else 0
        return np.maximum(np.maximum(self.release[self.job], self.earliest), now)

    @cached_property
    def machine_calendars(self) -> tuple[Calendar, ...]:
        """[machines] As `calendars`, but also in a shop whose machines all always work."""
        return self.calendars or (ALWAYS,) * self.machines

    def calendar_of(self, alternative: int) -> Calendar:
        return self.calendars[self.machine[alternative]] if self.calendars else ALWAYS

    def alternatives_of(self, operation: int | np.integer[Any]) -> range:
        return range(self.alternative_start[operation], self.alternative_start[operation + 1])

    @cached_property
    def features(self) -> frozenset[str]:
        """The names of the fields that make this more than a textbook shop."""
        columns = [n for n, c in OPTIONAL_COLUMNS.items() if (getattr(self, n) != c.blank).any()]
        parts = [name for name, part in PARTS.items() if part.is_used(self)]
        return frozenset(columns + parts)

    def features_that(self, affect: Affects) -> frozenset[str]:
        return frozenset(name for name in self.features if FEATURES[name].affects is affect)

    @cached_property
    def horizon(self) -> int:
        """No schedule ends later, if its operations start as early as its sequences allow."""
        longest = np.maximum.reduceat(self._longest_spans(), self.alternative_start[:-1])
        return self._last_event() + sum(longest.tolist())

    def _last_event(self) -> int:
        """The last moment for which any work may have to wait."""
        events = [self.release.max()]
        events += [getattr(self, name).max() for name in self._delays(TimeKind.MOMENT)]
        events += [calendar.regular_from for calendar in self.calendars]
        if progress := self.progress:
            events += [progress.now, progress.finished.max(), progress.previous_start.max()]
        return int(max(events))

    def _longest_spans(self) -> Any:
        """[alternatives] The most that each can add to a schedule, as Python's unbounded ints."""
        spans = self.duration.astype(object) if self.features else self.duration
        for name in self._delays(TimeKind.LENGTH):
            spans = spans + self._by_alternative(name)
        if self.changeovers is not None:
            spans = spans + int(self.changeovers.matrices.max())
        if any(calendar.shifts for calendar in self.calendars):
            cycles = [(c.period, c.work_per_period) if c.shifts else (1, 1) for c in self.calendars]
            period, work = np.array(cycles, object)[self.machine].T
            spans = (spans // work + 3) * period
        return spans

    def _delays(self, time: TimeKind) -> list[str]:
        """The optional columns of this kind that can hold work up in this shop."""
        used = self.features - self.features_that(Affects.COSTS)
        return [name for name, column in COLUMNS.items() if name in used and column.time is time]

    def _by_alternative(self, name: str) -> Any:
        """[alternatives] The entry of this column that applies to each."""
        entries = {
            Scope.ALTERNATIVES: slice(None),
            Scope.OPERATIONS: self.owner,
            Scope.JOBS: self.job[self.owner],
            Scope.MACHINES: self.machine,
        }
        return getattr(self, name)[entries[COLUMNS[name].scope]]

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the numbers alone: equal for equal shops, whatever they are called."""
        sizes = [self.jobs, self.machines, self.decimals]
        digest = sha256(_bytes(sizes, self.job_start, self.machine, self.duration, self.release))
        for name in sorted(self.features):
            part = getattr(self, name)
            if name == "calendars":
                digest.update(repr(part).encode())
            elif isinstance(part, Changeovers | Progress):
                numbers = [value for key, value in part._asdict().items() if key not in _UNSIGNED]
                digest.update(name.encode() + _bytes(*numbers))
            else:
                digest.update(name.encode() + _bytes(part))
        return digest.hexdigest()

    def time(self, ticks: int) -> Time:
        """Ticks in the user's units."""
        return from_ticks(ticks, self.resolution)

    def describe(self, operation: int | np.integer[Any], machine: int | None = None) -> str:
        """An operation for a message, in the input's own names or else by indices from 0."""
        job = int(self.job[operation])
        step = int(operation - self.job_start[job])
        alternatives = self.alternatives_of(operation)
        if machine is None and len(alternatives) == 1:
            machine = int(self.machine[alternatives.start])
        steps = self.names.operations or self.names.steps
        text = f"{self.describe_job(job)}, operation {_label(steps, int(operation), step)}"
        return text if machine is None else f"{text} on {self.describe_machine(machine)}"

    def describe_job(self, job: int) -> str:
        return f"job {_label(self.names.jobs, job, job)}"

    def describe_machine(self, machine: int) -> str:
        return f"machine {_label(self.names.machines, machine, machine)}"

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.jobs} jobs, {self.machines} machines>"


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
    work = to_ticks(duration, decimals)
    ready = to_ticks(release, decimals)
    check_horizon(max(ready, default=0) + sum(work), decimals)  # before they overflow an array
    return Instance(
        job_start=np.cumsum([0, *lengths]),
        machine=np.array(machine, np.int64),
        duration=np.array(work, np.int64),
        release=np.array(ready, np.int64),
        machines=machines,
        name=name,
        decimals=decimals,
        names=names,
    )


def _bytes(*parts: Any) -> bytes:
    return b"".join(np.asarray(part).astype("<i8").tobytes() for part in parts)


def _label(names: tuple[str, ...] | None, index: int, number: int) -> str:
    return repr(names[index]) if names else str(number)
