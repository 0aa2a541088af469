"""Finding a matrix on its sheet, among a title, headings, job names, remarks and totals."""

import re
from dataclasses import replace
from typing import NamedTuple

from swarmshop.formats.cells.names import folded, step_number, tidied
from swarmshop.formats.cells.numbers import is_number, unit_of
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.errors import at, quoted
from swarmshop.formats.layouts.blocks import visits_each_once
from swarmshop.formats.tables.columns import JOB
from swarmshop.formats.tables.headings import is_remark, unit_in
from swarmshop.formats.tables.matching import roles_of, topic_of
from swarmshop.formats.tables.unread import counts_up, unread_parts
from swarmshop.solver.errors import InputError

EMPTY = ("", "-")


class Matrix(NamedTuple):
    sheet: Sheet
    headings: list[str]  # empty if it has none
    jobs: dict[str, Row]  # by name, or by index if they have none
    notes: list[str]


def is_time(cell: str) -> bool:
    return is_number(cell) or unit_of(cell) is not None


def matrices_of(routes: Sheet, times: Sheet) -> tuple[Matrix, Matrix]:
    """Headings and names stand out among times, and the sheet of machines is laid out alike."""
    (routes, route_notes), (times, time_notes) = _trimmed(routes), _trimmed(times)
    corner, *top = first = times.rows[0].cells
    is_corner = not corner or _is_job_heading(corner)
    headed = is_corner or not any(map(is_time, top or [corner]))
    if not headed and len(first) > 2 and counts_up(first) and first == routes.rows[0].cells:
        headed = True
        time_notes.append(f"the row {', '.join(first[:3])}... on both sheets is taken as headings.")
    side = [row.cells[0] for row in times.rows[headed:]]
    shared = len(side) > 1 and side == [row.cells[0] for row in routes.rows[headed:]]
    # A column 1, 2, 3 on both sheets numbers the jobs, unless the routes need it.
    needed = all(visits_each_once(row.cells, len(row.cells)) for row in routes.rows[headed:])
    named = is_corner or not any(map(is_time, side)) or (shared and counts_up(side) and not needed)
    return _matrix(routes, headed, named, route_notes), _matrix(times, headed, named, time_notes)


def _is_job_heading(cell: str) -> bool:
    return bool(roles_of([cell], [JOB], edition=1))


def _is_total(cell: str) -> bool:
    return folded(cell) in ("total", "sum")


def _trimmed(sheet: Sheet) -> tuple[Sheet, list[str]]:
    """The sheet with only headings, jobs down the side and values, and warnings about the rest."""
    rows = [
        row
        for row in sheet.rows[_first_row(sheet.rows) :]
        if not _is_total(next(filter(None, row.cells)))
        and not all(unit_in(cell) and not is_time(cell) for cell in row.cells if cell)
    ]
    columns = [c for c in zip(*(row.cells for row in rows), strict=True) if any(c)]
    aside = [c[0] for c in columns if _is_aside(c[0]) and not _is_job_heading(c[0])]
    notes = list(unread_parts("column", (heading for heading in aside if not _is_total(heading))))
    columns = [column for column in columns if column[0] not in aside]
    if not columns:
        raise InputError(f"the sheet {quoted(sheet.name or '')} has no jobs.")
    if len(columns) > 1 and all(re.fullmatch(r"j(ob)? ?\d+", folded(c[0])) for c in columns[1:]):
        across = [Row(number, list(column)) for number, column in enumerate(columns, 1)]
        return replace(sheet, rows=across, unit="column"), notes
    columns.sort(key=lambda column: not _is_job_heading(column[0]))
    if all(step_number(column[0]) is not None for column in columns[1:]):
        columns.sort(key=lambda column: -1 if (n := step_number(column[0])) is None else n)
    cells = map(list, zip(*columns, strict=True))
    down = [Row(row.number, kept) for row, kept in zip(rows, cells, strict=True)]
    return replace(sheet, rows=down), notes


def _is_aside(heading: str) -> bool:
    return _is_total(heading) or is_remark(heading) or topic_of(heading) is not None


def _first_row(rows: list[Row]) -> int:
    """The row after the title."""
    filled = [[cell for cell in row.cells if cell] for row in rows]
    for index, cells in enumerate(filled[:10]):
        if len(cells) > 1 and any(folded(cell) in ("job", "jobs") for cell in cells):
            return index
    first = next((index for index, cells in enumerate(filled) if len(cells) > 1), 0)
    while first and is_number(filled[first - 1][0]):
        first -= 1  # a job with a single operation, not a title
    return first


def _matrix(sheet: Sheet, headed: bool, named: bool, notes: list[str]) -> Matrix:
    jobs: dict[str, Row] = {}
    seen = set()
    for index, row in enumerate(sheet.rows[headed:]):
        sheet.check_calculated(row)
        job = tidied(row.cells[0]) if named else str(index)
        if not job or folded(job) in seen:
            raise at(sheet.place(row), "each job needs a name of its own in the first column.")
        seen.add(folded(job))
        jobs[job] = Row(row.number, row.cells[named:])
    return Matrix(sheet, sheet.rows[0].cells[named:] if headed else [], jobs, notes)
