"""The order of each job's operations in a table: by their steps, or else as the rows stand."""

from collections.abc import Sequence
from itertools import pairwise

from swarmshop.formats.cells.names import Numbering, serial, step_number, tidied
from swarmshop.formats.cells.numbers import is_number, read_numbers
from swarmshop.formats.errors import FLEXIBLE, UNCALCULATED, at, check_calculated, quoted
from swarmshop.formats.tables.table import Table
from swarmshop.solver.model.ticks import Time


def route_order(
    table: Table, job: Numbering, machine: Numbering
) -> tuple[list[int], tuple[str, ...] | None, list[str]]:
    """The rows job by job in route order, the operations' names in that order, and warnings."""
    columns = {role: cells for role in ("step", "operation") if (cells := table.column(role))}
    role, ranks = next(
        ((role, r) for role, cells in columns.items() if (r := _ranks(table, role, cells, job))),
        (None, range(len(table.rows))),
    )
    keys = list(zip(job.indices, ranks, strict=True))
    order = sorted(range(len(keys)), key=keys.__getitem__)
    labels = columns.get("operation") or columns.get("step")
    if labels is None:
        return order, None, []
    notes: list[str] = []
    for above, row in pairwise(order):
        if role and keys[above] == keys[row]:
            same = machine.indices[above] == machine.indices[row]
            first, second = columns[role][above], columns[role][row]
            if first != second:
                raise at(
                    table.place(row),
                    f"the {role} {quoted(second)} is the same number as this job's {quoted(first)} "
                    f"on {table.place(above)}. Give each {role} a whole number of its own.",
                )
            raise at(
                table.place(row),
                f"this job has {role} {quoted(second)} on {table.place(above)} too"
                + (". Remove or renumber one." if same else f", on another machine. {FLEXIBLE}"),
            )
        twice = not role and labels[row] and labels[above] == labels[row]
        if twice and job.indices[above] == job.indices[row] and not notes:
            notes.append(
                f"{table.place(row)} repeats the operation {quoted(labels[row])}. Both are "
                "scheduled, one after the other: a choice of machines is not modelled."
            )
    return order, _names([labels[row] for row in order], [job.indices[r] for r in order]), notes


def _ranks(table: Table, role: str, cells: list[str], job: Numbering) -> Sequence[Time] | None:
    """Numbers to sort by, if the cells are like `10, 20` or `Op1, Op2` and not just names."""
    check_calculated(cells, table.place, role)
    distinct = set(cells)
    numbers = {cell for cell in distinct if is_number(cell)}
    if 2 * sum(cell in numbers for cell in cells) >= sum(map(bool, cells)):
        return read_numbers(cells, table.place, role, mark=table.sheet.mark, signed=True)
    if role == "step" and all(len(cell) == 1 and cell.isalpha() for cell in distinct):
        return [ord(cell.lower()[0]) for cell in cells]
    serials = {cell: number for cell in distinct if (number := serial(cell))}
    if len(serials) < len(distinct):
        return None
    # As the name of an operation, `Drill 8` need not come after `Drill 5`.
    if role == "operation" and None in map(step_number, distinct):
        return None
    prefixes = {(index, serials[cell][0]) for index, cell in zip(job.indices, cells, strict=True)}
    return [serials[cell][1] for cell in cells] if len(prefixes) == job.size else None


def _names(labels: list[str], jobs: list[int]) -> tuple[str, ...] | None:
    first: dict[int, int] = {}
    positions = [str(index - first.setdefault(job, index)) for index, job in enumerate(jobs)]
    names = {label: tidied(label) for label in set(labels)} | {UNCALCULATED: ""}
    labels = [names[label] for label in labels]
    if labels == positions:
        return None
    return tuple(label or position for label, position in zip(labels, positions, strict=True))
