"""A table as version 0.1 read it. Stored results need that reading, so it must not change."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from swarmshop.formats.cells.names import by_name, machine_numbers, tidied
from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.formats.collection import Found
from swarmshop.formats.errors import UNCALCULATED, at, check_calculated
from swarmshop.formats.tables.columns import DURATION, JOB, MACHINE, OPERATION, RELEASE, STEP
from swarmshop.formats.tables.rows import operations_only
from swarmshop.formats.tables.steps import are_numbers, counted
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.unread import unread_columns
from swarmshop.formats.tables.vocabulary import Kind
from swarmshop.solver.model.instance import Names, assemble
from swarmshop.solver.model.ticks import Time

KIND = Kind(
    "operations",
    (JOB, MACHINE, DURATION, STEP, OPERATION, RELEASE),
    needs=(("job",), ("machine",), ("duration",)),
)


def read_legacy(table: Table, machines: int | None = None) -> Found:
    """`machines` is their count, if the file states it."""
    table = operations_only(table)[0]
    job = by_name(_jobs(table), table.place, "job")
    machine = machine_numbers(table.required("machine"), machines, table.place)
    duration = _times(table, table.required("duration"), "duration")
    order, operations = _order(table, job.indices)
    lengths = Counter(job.indices)
    instance = assemble(
        [lengths[index] for index in range(job.size)],
        [machine.indices[row] for row in order],
        [duration[row] for row in order],
        _releases(table, job.indices, order),
        machine.size,
        Names(job.names, machine.names, operations),
    )
    return Found(
        replace(instance, reading={"edition": 1}), table.sheet.name, tuple(unread_columns(table))
    )


def _jobs(table: Table) -> list[str]:
    cells = table.column("job") or [""]
    named = [cell for cell in cells if cell]
    if not cells[0] or len(set(named)) < len(named):
        return table.required("job")
    name = ""
    return [name := cell or name for cell in cells]


def _times(table: Table, cells: list[str], what: str) -> list[Time]:
    return read_numbers(cells, table.place, what, mark=table.sheet.mark)


def _releases(table: Table, jobs: list[int], order: list[int]) -> list[Time]:
    cells = table.column("release") or [""] * len(jobs)
    cells = ["" if cell in ("-", "\u2013") else cell for cell in cells]
    times = _times(table, [cell or "0" for cell in cells], "release time")
    releases: dict[int, Time] = {}
    for row in order:
        if cells[row] and times[row] > releases.setdefault(jobs[row], times[row]):
            raise at(table.place(row), "this operation has a release time of its own.")
    return [releases.get(index, 0) for index in range(max(jobs, default=-1) + 1)]


def _order(table: Table, jobs: list[int]) -> tuple[list[int], tuple[str, ...] | None]:
    """The rows job by job in route order, and the operations' names in that order."""
    columns = {role: cells for role in ("step", "operation") if (cells := table.column(role))}
    found = (_ranks(table, role, cells, jobs) for role, cells in columns.items())
    keys = list(zip(jobs, next(filter(None, found), range(len(jobs))), strict=True))
    order = sorted(range(len(keys)), key=keys.__getitem__)
    for above, row in pairwise(order):
        if keys[above] == keys[row]:
            raise at(table.place(row), f"this job has the same step on {table.place(above)}.")
    if (cells := columns.get("operation") or columns.get("step")) is None:
        return order, None
    first: dict[int, int] = {}
    positions = [str(i - first.setdefault(jobs[row], i)) for i, row in enumerate(order)]
    labels = ["" if cells[row] == UNCALCULATED else tidied(cells[row]) for row in order]
    names = tuple(label or position for label, position in zip(labels, positions, strict=True))
    return order, None if labels == positions else names


def _ranks(table: Table, role: str, cells: list[str], jobs: list[int]) -> Sequence[Time] | None:
    check_calculated(cells, table.place, role)
    if are_numbers(cells):
        return read_numbers(cells, table.place, role, mark=table.sheet.mark, signed=True)
    return counted(cells, jobs, are_steps=role == "step")
