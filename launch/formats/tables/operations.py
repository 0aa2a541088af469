"""A planner's table: a row for each operation, with its job, its machine and its duration."""

from collections import Counter
from dataclasses import replace

from swarmshop.formats.cells.names import Numbering, by_name, by_number
from swarmshop.formats.cells.numbers import is_number, read_numbers
from swarmshop.formats.collection import Found
from swarmshop.formats.errors import CUT_SHORT, at, quoted
from swarmshop.formats.tables import headings
from swarmshop.formats.tables.damage import cut_short, hidden_rows, split_decimals
from swarmshop.formats.tables.steps import route_order
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.units import check_units
from swarmshop.formats.tables.unread import choices_of_machines, unread_columns
from swarmshop.solver.model.instance import Names, assemble
from swarmshop.solver.model.limits import check_size
from swarmshop.solver.model.ticks import Time

NEEDS = ("job", "machine", "duration")


def read_table(table: Table, machines: int | None = None) -> Found:
    """`machines` is their count, if the file states it."""
    check_size(operations=len(table.rows))
    table, skipped = _operations_only(table)
    if not table.rows:
        raise at(table.sheet.place(table.header), f"no rows follow the headings. {CUT_SHORT}")
    job = by_name(_jobs(table), table.place, "job")
    cells = table.required("machine")
    if machines is not None and all(map(is_number, set(cells))):
        machine = by_number(cells, machines, table.place)
    else:
        machine = by_name(cells, table.place, "machine")
    choices = list(choices_of_machines(cells, table.place))
    check_units(table)
    duration = _times(table, table.required("duration"), "duration")
    order, operation_names, doubts = route_order(table, job, machine)
    lengths = Counter(job.indices)
    instance = assemble(
        [lengths[index] for index in range(job.size)],
        [machine.indices[row] for row in order],
        [duration[row] for row in order],
        _releases(table, job, order),
        machine.size,
        Names(job.names, machine.names, operation_names),
    )
    notes = (*unread_columns(table), *choices, *doubts, *skipped, *job.notes, *machine.notes)
    notes += (*hidden_rows(table.sheet, table.rows), *split_decimals(table), *cut_short(table))
    return Found(instance, table.sheet.name, notes)


def _operations_only(table: Table) -> tuple[Table, list[str]]:
    """The table without its units, totals, comments and footnotes, and a warning about the last."""
    jobs, machines, durations = (table.column(role) or [""] * len(table.rows) for role in NEEDS)
    if all(machines) and all(durations):
        return table, []
    known = {job for job, *rest in zip(jobs, machines, durations, strict=True) if job and all(rest)}
    kept, skipped = [], []
    for row, job, machine, duration in zip(table.rows, jobs, machines, durations, strict=True):
        if not (machine and duration):
            timed = any(map(str.isdigit, duration))
            unfinished = row is table.sheet.rows[-1] and table.sheet.ends_in_mid_line
            is_units = row is table.rows[0] and not timed and headings.unit_in(duration)
            is_comment = row.cells[0][:1] == "#" and not machine and job not in known
            is_total = not machine and job not in known and any(map(headings.is_total, row.cells))
            if is_units or is_total or is_comment:
                continue
            if not (machine or duration or unfinished or job in known):
                skipped.append(table.sheet.place(row))
                continue
        kept.append(row)
    more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
    notes = [f"{place}{more}: skipped, with no machine and no duration." for place in skipped[:1]]
    return replace(table, rows=kept), notes


def _jobs(table: Table) -> list[str]:
    """Where each job is named only once, as in merged cells, its name holds for the rows below."""
    cells = table.column("job") or [""]
    named = [cell for cell in cells if cell]
    if not cells[0] or len(set(named)) < len(named):
        return table.required("job")
    name = ""
    return [name := cell or name for cell in cells]


def _times(table: Table, cells: list[str], what: str) -> list[Time]:
    return read_numbers(cells, table.place, what, mark=table.sheet.mark)


def _releases(table: Table, job: Numbering, order: list[int]) -> list[Time]:
    cells = table.column("release")
    if cells is None:
        return [0] * job.size
    cells = ["" if cell in ("-", "\u2013") else cell for cell in cells]
    times = _times(table, [cell or "0" for cell in cells], "release time")
    releases: dict[int, Time] = {}
    for row in order:
        # A later row may repeat the job's release, or say 0: neither holds anything back.
        if cells[row] and times[row] > releases.setdefault(job.indices[row], times[row]):
            raise at(
                table.place(row),
                f"the release time {quoted(cells[row])} is later than that of the job's first "
                "operation. Releases of single operations are not modelled: give each job one.",
            )
    return [releases.get(index, 0) for index in range(job.size)]
