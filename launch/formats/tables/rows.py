"""The rows of a table that are no entries: units, totals, comments and footnotes."""

from dataclasses import replace

from swarmshop.formats.cells.sheets import Row
from swarmshop.formats.tables import headings
from swarmshop.formats.tables.table import Table


def operations_only(table: Table) -> tuple[Table, list[Row]]:
    """The table with only its operations, and the rows of text that were skipped."""

    def first_of(*roles: str) -> list[str]:
        columns = [table.cells(c) for role in roles for c in table.roles.get(role, ())]
        if len(columns) == 1 or all(columns[0]):
            return columns[0]
        return [next(filter(None, cells), "") for cells in zip(*columns, strict=True)]

    jobs, machines = first_of("job", "product"), first_of("machine", "work_centre")
    durations = first_of("duration", "per_piece", "total", "rate", "setup")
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
                skipped.append(row)
                continue
        kept.append(row)
    return replace(table, rows=kept), skipped


def entries_only(table: Table) -> tuple[Table, list[Row]]:
    """The same for any other table."""
    kept, skipped = [], []
    read = table.taken
    for row in table.rows:
        first, *others = [cell for cell in row.cells if cell] or [""]
        words = headings.words_of(first)
        if (first[:1] == "#" and not others) or first[:2] == "# ":
            continue
        if words and headings.is_total(words[0]) and set(words[1:]) <= {"all", "rows"}:
            continue
        is_empty = not any(row.cells[column] for column in read if column < len(row.cells))
        is_sentence = len(first.split()) > 2 and not others and len(table.header.cells) > 1
        if is_empty or (is_sentence and row in table.rows[-3:]):
            skipped.append(row)
        else:
            kept.append(row)
    return replace(table, rows=kept), skipped
