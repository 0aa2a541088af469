"""Each job's operations, with their machines and lengths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Number, simplest
from swarmshop.formats.errors import at, flag, listed_in_full, quoted
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.routes import Step
from swarmshop.formats.shops.timeline import LENGTHS
from swarmshop.formats.tables.values import Values
from swarmshop.solver.model.limits import check_size


class Alternative(NamedTuple):
    machine: int
    row: int
    length: Number


@dataclass(slots=True)
class Operation:
    job: int
    step: Step
    alternatives: list[Alternative]
    release: Number = 0
    # In ticks. `progress.py` fills them in.
    span: tuple[int, int] | None = None  # of work that has started
    is_gone: bool = False  # it needs no machine and has no place in the plan
    is_done: bool = False
    ready: int = 0  # what work that is gone still makes it wait for


def read_operations(values: Values, jobs: Sequence[Job], machines: Machines) -> list[Operation]:
    _check_times(values)
    values.required("machine")
    routes = {id(job.route): job.route for job in jobs}
    choices = {
        key: [_choices(values, step, machines) for step in route.steps]
        for key, route in routes.items()
    }
    sizes = {key: sum(map(len, steps)) for key, steps in choices.items()}
    check_size(
        operations=sum(len(job.route.steps) for job in jobs),
        alternatives=sum(sizes[id(job.route)] for job in jobs),
    )
    per_piece = values.columns.get("per_piece") if "total" not in values else None
    operations: list[Operation] = []
    for index, job in enumerate(jobs):
        for step, alternatives in zip(job.route.steps, choices[id(job.route)], strict=True):
            if per_piece:
                alternatives = [
                    Alternative(
                        m, row, simplest(time + (per_piece[row] or 0) * _lot(values, row, job))
                    )
                    for m, row, time in alternatives
                ]
            operations.append(Operation(index, step, alternatives))
        if "release" in values:
            _add_releases(values, operations[-len(job.route.steps) :])
    values.notes += _doubts(values, jobs)
    return operations


def _check_times(values: Values) -> None:
    columns = [values[role] for role in LENGTHS if role in values]
    for row, times in enumerate(zip(*columns, strict=True) if None in columns[0] else ()):
        if times.count(None) == len(times):
            raise at(values.place(row), values.table.missing(row, "duration"))


def _choices(values: Values, step: Step, machines: Machines) -> list[Alternative]:
    """Where rows overlap, one that names a machine beats one that names its group."""
    found: dict[int, Alternative] = {}
    sizes: dict[int, int] = {}
    for row in step.rows:
        setup, time = values.get("setup", row) or 0, values.get("duration", row) or 0
        total = values.get("total", row)
        length = setup + time if total is None else total
        if not (chosen := machines.in_cell(values, "machine", row)):
            continue
        for machine in chosen:
            if sizes.get(machine) == len(chosen) and (
                len(chosen) == 1 or found[machine][2] != length
            ):
                first = values.place(found[machine].row)
                message = f"this job has step {quoted(step.label)} on this machine on {first} too."
                raise values.unclear(row, "step", f"{message} Remove or renumber one.")
            if len(chosen) < sizes.get(machine, len(chosen) + 1):
                found[machine], sizes[machine] = Alternative(machine, row, length), len(chosen)
        if values.get("other_machine", row):
            other = values.get("other_duration", row)
            for machine in machines.in_cell(values, "other_machine", row):
                own = length if other is None else setup + other
                found.setdefault(machine, Alternative(machine, row, own))
    if not found:
        group = quoted(values.get("machine", step.rows[0]))
        raise at(values.place(step.rows[0]), f"the group {group} has no machines: its count is 0.")
    return list(found.values())


def _lot(values: Values, row: int, job: Job) -> Number:
    """A row's own quantity holds for it, unless the row belongs to a routing that jobs follow."""
    own, whole = values.get("quantity", row), job["quantity"]
    first, second = (whole, own) if job.route.name != job.name else (own, whole)
    quantity: Number = next(each for each in (first, second, 1) if each is not None)
    return quantity


def _add_releases(values: Values, operations: list[Operation]) -> None:
    """A job's only release is the whole job's. With several, each belongs to its operation."""
    column = values["release"]
    given = [[column[r] for r in each.step.rows if column[r] is not None] for each in operations]
    distinct = {time for times in given for time in times}
    for operation, times in zip(operations, given, strict=True):
        operation.release = max(distinct if len(distinct) == 1 else times, default=0)


def _doubts(values: Values, jobs: Sequence[Job]) -> Iterator[str]:
    heading = values.table.heading
    if "total" in values:
        if parts := [heading(role) for role in ("setup", "per_piece") if role in values]:
            yield f"{quoted(heading('total'))} is taken to include {listed_in_full(parts)}."
    elif "per_piece" not in values:
        if any(job["quantity"] not in (None, 1) for job in jobs):
            time = heading(next(role for role in LENGTHS if role in values))
            yield (
                "the quantities change nothing, as there is no time per piece. "
                f"If {quoted(time)} is for one piece, pass {flag('column', f'per_piece={time}')}."
            )
    elif single := [
        job.name
        for job in jobs
        if job["quantity"] is None and any(values.get("per_piece", row) for row in job.route.rows)
    ]:
        yield f"jobs with a time per piece but no quantity are one piece: {listed_in_full(single)}."
