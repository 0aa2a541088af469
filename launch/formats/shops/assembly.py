"""From the values of a shop's tables to its `Instance`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from swarmshop.formats.cells.amounts import Number
from swarmshop.formats.errors import at, listed
from swarmshop.formats.shops import pace, progress
from swarmshop.formats.shops.account import account_of
from swarmshop.formats.shops.calendars import Hours, read_hours
from swarmshop.formats.shops.changeovers import read_changeovers
from swarmshop.formats.shops.details import read_details
from swarmshop.formats.shops.jobs import Job, ordered_products, read_jobs
from swarmshop.formats.shops.machines import Machines, read_machines
from swarmshop.formats.shops.operations import Operation, read_operations
from swarmshop.formats.shops.outages import spare_machines_down
from swarmshop.formats.shops.precedences import Arc, Precedences, without_gone
from swarmshop.formats.shops.remainders import remaining_times
from swarmshop.formats.shops.routes import read_routes
from swarmshop.formats.shops.timeline import LENGTHS, Ticks, Timeline
from swarmshop.formats.tables.columns import CHANGEOVERS, DOWNTIME, JOBS, OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.values import Values
from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError, ShopError
from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.details import Detail
from swarmshop.solver.model.instance import Instance, Names
from swarmshop.solver.model.limits import NEVER, UNSET, check_horizon
from swarmshop.solver.model.progress import Progress


def assemble_shop(
    tables: Sequence[Values], line: Timeline, count: int | None, options: Options
) -> Instance:
    """The operations come first. `count` is that of the machines, if the file states it."""
    values, of_jobs = tables[0], [each for each in tables if each.kind is JOBS]
    machines = read_machines(tables, count)
    routes, labelled = read_routes(values, ordered_products(of_jobs), machines, options)
    jobs = read_jobs(values, of_jobs, routes)
    pace.merge_rates(values)
    operations = read_operations(values, jobs, machines)
    pace.round_rated(values, operations, line.unit)
    links = Precedences(values, jobs, operations, labelled)
    hours = read_hours(tables, machines, line)
    has_progress = any(role in each for each in (values, *of_jobs) for role in progress.ROLES)
    needs_plan = has_progress or machines.down()
    plan = progress.begun_in_plan(options.previous, line) if needs_plan else {}
    progress.follow_lone_steps(plan, jobs, operations)
    planned = (time for each in plan.values() for time in each[1:])
    try:
        if machines.efficiencies():
            finest = Ticks.holding(_times(tables, operations, hours))
            pace.apply_efficiencies(values, operations, machines, finest)
        rests = remaining_times(values, jobs, operations)
        ticks = Ticks.holding(chain(_times(tables, operations, hours), [line.now], planned, rests))
    except InputError as error:
        raise _at_extreme(tables, error) from None
    arcs = links.arcs
    if has_progress:
        reader = progress.ProgressReader(values, machines, hours, ticks, line, plan)
        reader.settle(jobs, operations, arcs)
        arcs = without_gone(arcs, operations)
        unplanned = [arc for arc in arcs if progress.key_of(jobs, operations[arc[0]]) not in plan]
        values.notes += _skipped_steps(values, unplanned, operations)
    spare_machines_down(values, jobs, operations, machines, plan, ticks, line.now or 0)
    releases = [
        max(job["release"] or 0, min(operations[first].release for first in firsts), 0)
        for job, firsts in zip(jobs, links.firsts, strict=True)
    ]
    kept = [operation for operation in operations if not operation.is_gone]
    if not kept:
        raise InputError("all of its work is done or cancelled, so there is nothing to plan.")
    values.notes += machines.notes
    details = tuple(read_details(tables, jobs, kept, machines, options.show))
    if line.begins_at_release:
        values.notes += _held_back(values, jobs, operations, arcs, line)
    draft = _Draft(tables, jobs, kept, machines, ticks, line)
    try:
        account = account_of(values, routes, jobs, operations)
        return draft.instance(releases, _renumbered(arcs, operations), hours, details, account)
    except ShopError as error:
        places = [values.place(kept[operation].step.rows[0]) for operation in error.operations]
        if not places:
            raise
        raise at(" and ".join(dict.fromkeys(places[:20])), str(error)) from None


def _times(
    tables: Sequence[Values], operations: Sequence[Operation], hours: Sequence[Hours]
) -> Iterator[Number | None]:
    for values in tables:
        for role, column in values.columns.items():
            is_part = values.kind is OPERATIONS and role in (*LENGTHS, "other_duration")
            if (
                values.kind.column(role).type.is_time
                and not is_part
                and values.kind is not DOWNTIME
            ):
                yield from set(column)
    yield from {each.length for operation in operations for each in operation.alternatives}
    for each in {id(each): each for each in hours}.values():
        yield from each.times()


def _at_extreme(tables: Sequence[Values], error: InputError) -> InputError:
    """The error about a limit, at the time that has most digits."""
    cells = (
        (max(abs(time.numerator), time.denominator), values, role, row)
        for values in tables
        for role, column in values.columns.items()
        if values.kind.column(role).type.is_time or role == "quantity"
        for row, time in enumerate(column)
        if time is not None
    )
    _, values, role, row = max(cells, key=lambda cell: cell[0])
    return values.unclear(row, role, str(error))


def _skipped_steps(
    values: Values, arcs: Sequence[Arc], operations: Sequence[Operation]
) -> Iterator[str]:
    for before, after in arcs:
        if operations[after].span and not operations[before].span:
            first, second = (values.place(operations[o].step.rows[0]) for o in (before, after))
            yield f"{second} has started, but follows {first}, which has not and is still planned."


def _held_back(
    values: Values,
    jobs: Sequence[Job],
    operations: Sequence[Operation],
    arcs: Sequence[Arc],
    line: Timeline,
) -> Iterator[str]:
    """Jobs that could start at once, but for a time 0 that is another job's release."""
    following = {after for _, after in arcs}
    firsts = (o for i, o in enumerate(operations) if not (i in following or o.is_gone or o.span))
    free = [
        job.name
        for job in map(jobs.__getitem__, dict.fromkeys(operation.job for operation in firsts))
        if job["release"] is None and all(values.get("release", r) is None for r in job.route.rows)
    ]
    if free:
        yield (
            f"jobs with no release wait for time 0, {line.zero:%Y-%m-%d %H:%M}, which is the "
            f"earliest release of the others: {listed(free)}. Pass --now to start them sooner."
        )


def _renumbered(arcs: Sequence[Arc], operations: Sequence[Operation]) -> Ints:
    place = np.cumsum([not operation.is_gone for operation in operations]) - 1
    return np.take(place, np.array(arcs, np.int64).reshape(-1, 2))


@dataclass
class _Draft:
    tables: Sequence[Values]
    jobs: Sequence[Job]
    operations: Sequence[Operation]  # without those that are gone
    machines: Machines
    ticks: Ticks
    line: Timeline

    def instance(
        self,
        releases: Sequence[Number],
        arcs: Ints,
        hours: Sequence[Hours],
        details: tuple[Detail, ...],
        account: dict[str, int],
    ) -> Instance:
        values, operations, ticks = self.tables[0], self.operations, self.ticks
        job_of = np.array([operation.job for operation in operations])
        indices, job_start = np.unique(job_of, return_index=True)
        jobs = [self.jobs[index] for index in indices.tolist()]
        machine, rows, lengths = zip(*chain(*(o.alternatives for o in operations)), strict=True)
        alternative_start = np.cumsum([0, *(len(o.alternatives) for o in operations)])
        release = self._in_ticks(releases)
        earliest = self._in_ticks([operation.release for operation in operations])
        earliest = np.maximum(earliest, [operation.ready for operation in operations])
        weights = [1 if job["weight"] is None else job["weight"] for job in jobs]
        scale = Ticks.holding(round(weight, 9) for weight in weights)
        distinct = {id(each): each for each in hours}
        calendars = {key: each.calendar(ticks) for key, each in distinct.items()}
        return Instance(
            job_start=np.append(job_start, len(operations)),
            machine=np.array(machine, np.int64),
            duration=self._in_ticks(lengths),
            release=release[indices],
            machines=self.machines.size,
            decimals=ticks.decimals,
            divisor=ticks.divisor,
            names=self._names(jobs, job_start),
            alternative_start=alternative_start,
            after=arcs,
            wait=self._waits(rows, alternative_start),
            unbroken=np.array(values["unbroken"], np.bool_)[list(rows)],
            earliest=np.where(earliest > release[job_of], earliest, 0),
            fixed_start=self._fixed_starts(),
            due=self._in_ticks([job["due"] for job in jobs], NEVER),
            weight=np.array([scale(round(weight, 9)) for weight in weights], np.int64),
            weight_decimals=scale.decimals,
            changeovers=self._changeovers(),
            calendars=tuple(calendars[id(each)] for each in hours),
            progress=self._progress(),
            unit=self.line.unit,
            time_zero=self.line.zero,
            details=details,
            account=account,
            still_open=frozenset(i for i, operation in enumerate(operations) if operation.is_open),
            down=frozenset(self.machines.down()),
        )

    def _in_ticks(self, times: Sequence[Number | None], blank: int = 0) -> Ints:
        ticks = {time: blank if time is None else self.ticks(time) for time in set(times)}
        return np.array([ticks[time] for time in times], np.int64)

    def _names(self, jobs: Sequence[Job], job_start: Ints) -> Names:
        """Names that are only the positions from 0 are left out."""
        sizes = np.diff([*job_start, len(self.operations)]).tolist()
        positions = tuple(str(position) for size in sizes for position in range(size))
        names = tuple(operation.step.name for operation in self.operations)
        steps = tuple(operation.step.label for operation in self.operations)
        called = tuple(job.name for job in jobs)
        return Names(
            None if called == tuple(map(str, range(len(jobs)))) else called,
            self.machines.names,
            None if names == positions else names,
            None if steps == positions else steps,
        )

    def _waits(self, rows: Sequence[int], alternative_start: Ints) -> Ints:
        values = self.tables[0]
        wait = (self._in_ticks(values["wait"]) + self._in_ticks(values["move"]))[list(rows)]
        check_horizon(int(wait.max()), self.ticks.decimals)
        for index, operation in enumerate(self.operations):
            if operation.span and operation.span[1] < 0:  # part of it has passed by time 0
                each = alternative_start[index]
                wait[each] = max(wait[each] + operation.span[1], 0)
        return wait

    def _fixed_starts(self) -> Ints:
        values, fixed = self.tables[0], np.full(len(self.operations), UNSET)
        for index, operation in enumerate(self.operations if "fixed_start" in values else ()):
            times = {values.get("fixed_start", row) for row in operation.step.rows} - {None}
            if len(times) > 1:
                message = "the alternatives of this step have different fixed starts. Keep one."
                raise values.unclear(operation.step.rows[0], "fixed_start", message)
            for time in times if not operation.span else ():
                if operation.is_open and self.line.now is not None and time < self.line.now:
                    values.notes.append(
                        f"{values.place(operation.step.rows[0])}: its fixed start has passed, but "
                        "it has not started, so it is planned like other work."
                    )
                    continue
                if time < 0:
                    message = "its fixed start lies before time 0. Pass an earlier --start."
                    raise at(values.place(operation.step.rows[0]), message)
                fixed[index] = self.ticks(time)
        return fixed

    def _changeovers(self) -> Changeovers | None:
        if not (tables := [each for each in self.tables if each.kind is CHANGEOVERS]):
            return None
        own = self.tables[0]["family"]
        usual = [job["family"] or job["product"] or job.name for job in self.jobs]
        families = [
            own[each.row] or usual[operation.job]
            for operation in self.operations
            for each in operation.alternatives
        ]
        return read_changeovers(tables, families, self.machines, self.ticks)

    def _progress(self) -> Progress | None:
        spans = {index: each.span for index, each in enumerate(self.operations) if each.span}
        if not spans and self.line.now is None:
            return None
        facts = Progress.blank(len(self.operations), self.ticks(self.line.now or 0))
        for index, (start, end) in spans.items():
            facts.started[index], facts.finished[index] = max(start, 0), max(end, 0)
        return facts
