"""A workbook with a sheet of machine sequences and a sheet of times, jobs down the side."""

import re
from dataclasses import replace
from typing import NamedTuple

from swarmshop.formats.blocks import visits_each_once
from swarmshop.formats.found import Found
from swarmshop.formats.headings import JOB, columns_of, unmodelled, words_of
from swarmshop.formats.labels import by_name, folded, serial
from swarmshop.formats.numbers import is_number, read_numbers, unit_of
from swarmshop.formats.omissions import choices_of_machines, unread_parts
from swarmshop.formats.problems import at, listed, quoted
from swarmshop.formats.sheets import Row, Sheet
from swarmshop.solver.errors import InputError
from swarmshop.solver.instance import Names, assemble

_TIMES = re.compile(r"time|duration|zeit|dauer")
_MACHINES = re.compile(r"machine|maschine|sequence|rout|order")
_EMPTY = ("", "-")


class _Matrix(NamedTuple):
    sheet: Sheet
    headings: list[str]  # empty if it has none
    jobs: dict[str, Row]  # by name, or by index if they have none


def read_matrices(sheets: list[Sheet]) -> Found | None:
    pair = _pair(sheets)
    if pair is None:
        return None
    routes, times = _matrices(*pair)
    time_rows = {folded(job): row for job, row in times.jobs.items()}
    for job in sorted(time_rows.keys() ^ set(map(folded, routes.jobs))):
        raise InputError(f"job {quoted(job)} is on only one of the two sheets.")
    columns = _machine_columns(routes, times)
    machines: list[tuple[str, Row]] = []
    durations: list[tuple[str, Row]] = []
    lengths = []
    for job, route in routes.jobs.items():
        row = time_rows[folded(job)]
        steps = _steps(route, row, columns, routes.sheet)
        machines += [(machine, route) for machine, _ in steps]
        durations += [(duration, row) for _, duration in steps]
        lengths.append(len(steps))
    cells = [cell for cell, _ in machines]
    machine = by_name(cells)
    notes = list(choices_of_machines(cells, lambda index: routes.sheet.place(machines[index][1])))
    duration = read_numbers(
        [cell for cell, _ in durations],
        lambda index: times.sheet.place(durations[index][1]),
        "duration",
    )
    named = list(routes.jobs) != list(map(str, range(len(lengths))))
    names = Names(tuple(map(str, routes.jobs)) if named else None, machine.names)
    instance = assemble(lengths, machine.indices, duration, [0] * len(lengths), machine.size, names)
    others = [sheet.name or "" for sheet in sheets if all(sheet is not read for read in pair)]
    return Found(instance, notes=(*notes, *machine.notes, *unread_parts("sheet", others)))


def _pair(sheets: list[Sheet]) -> tuple[Sheet, Sheet] | None:
    """The sheets of machines and of times: by their names, or else by what they hold."""
    sheets = [sheet for sheet in sheets if not unmodelled(sheet.name or "")]
    titles = [" ".join(words_of(sheet.name or "")) for sheet in sheets]
    times = [s for s, title in zip(sheets, titles, strict=True) if _TIMES.search(title)]
    routes = [
        sheet
        for sheet, title in zip(sheets, titles, strict=True)
        if _MACHINES.search(title) and not _TIMES.search(title)
    ]
    if len(routes) == len(times) == 1:
        return routes[0], times[0]
    if len(sheets) < 2:
        return None
    if len(sheets) == 2:
        first, second = sheets
        fits = [pair for pair in [(first, second), (second, first)] if _may_be(*pair)]
        if len(times) == 1 or len(routes) == 1:
            fits = [
                (a, b) for a, b in [(first, second), (second, first)] if a in routes or b in times
            ]
        if len(fits) == 1:
            return fits[0]
    raise InputError(
        f"none of the sheets {listed(sheet.name or '' for sheet in sheets)} has the headings job, "
        "machine and duration. If two hold matrices, call them 'Machines' and 'Times'."
    )


def _may_be(routes: Sheet, times: Sheet) -> bool:
    try:
        machines, durations = _matrices(routes, times)
    except InputError:
        return False
    rows = [[cell for cell in row.cells if cell not in _EMPTY] for row in machines.jobs.values()]
    named = not any(_is_time(cell) for cells in rows for cell in cells)
    timed = all(
        _is_time(c) for row in durations.jobs.values() for c in row.cells if c not in _EMPTY
    )
    return timed and (named or all(visits_each_once(cells, len(cells)) for cells in rows))


def _is_time(cell: str) -> bool:
    return is_number(cell) or unit_of(cell) is not None


def _matrices(routes: Sheet, times: Sheet) -> tuple[_Matrix, _Matrix]:
    """Both without their margins. Among times, headings and names stand out; both share them."""
    routes, times = _trimmed(routes), _trimmed(times)
    corner, *top = times.rows[0].cells
    is_corner = not corner or bool(columns_of([corner], {"job": JOB}))
    headed = is_corner or not any(map(_is_time, top or [corner]))
    side = [row.cells[0] for row in times.rows[headed:]]
    counted = len(side) > 1 and visits_each_once(side, len(side)) and side == sorted(side, key=int)
    same = side == [row.cells[0] for row in routes.rows[headed:]]
    # A column 1, 2, 3 on both sheets may number the jobs, unless the routes need it.
    needed = all(visits_each_once(r.cells, len(r.cells)) for r in routes.rows[headed:])
    named = is_corner or not any(map(_is_time, side)) or (counted and same and not needed)
    return _matrix(routes, headed, named), _matrix(times, headed, named)


def _trimmed(sheet: Sheet) -> Sheet:
    """The sheet without a title, empty columns and totals, and with its jobs down the side."""
    filled = [sum(map(bool, row.cells)) for row in sheet.rows]
    first = next((index for index, count in enumerate(filled) if count > 1), 0)
    while first and any(map(is_number, sheet.rows[first - 1].cells)):
        first -= 1  # a job with a single operation, not a title
    rows = [row for row in sheet.rows[first:] if not _is_total(next(filter(None, row.cells)))]
    columns = [c for c in zip(*(row.cells for row in rows), strict=True) if any(c)]
    columns = [column for column in columns if not _is_total(column[0])]
    if not columns:
        raise InputError(f"the sheet {quoted(sheet.name or '')} has no jobs.")
    if len(columns) > 1 and all(re.fullmatch(r"j(ob)? ?\d+", folded(c[0])) for c in columns[1:]):
        across = [Row(number, list(column)) for number, column in enumerate(columns, 1)]
        return replace(sheet, rows=across, unit="column")
    cells = map(list, zip(*columns, strict=True))
    return replace(sheet, rows=[Row(row.number, c) for row, c in zip(rows, cells, strict=True)])


def _is_total(cell: str) -> bool:
    return folded(cell) in ("total", "sum")


def _matrix(sheet: Sheet, headed: bool, named: bool) -> _Matrix:
    headings = sheet.rows[0].cells[named:] if headed else []
    for heading in headings:
        if feature := unmodelled(heading):
            raise at(sheet.place(sheet.rows[0]), f"a matrix cannot hold {feature}. Remove them.")
    jobs: dict[str, Row] = {}
    seen = set()
    for index, row in enumerate(sheet.rows[headed:]):
        job = row.cells[0] if named else str(index)
        if not job or folded(job) in seen:
            raise at(sheet.place(row), "each job needs a name of its own in the first column.")
        seen.add(folded(job))
        jobs[job] = Row(row.number, row.cells[named:])
    return _Matrix(sheet, headings, jobs)


def _machine_columns(routes: _Matrix, times: _Matrix) -> dict[str, int] | None:
    """Each machine's column of times, if the headings are machines and not steps."""
    if not times.headings or all(map(is_number, times.headings)):
        return None
    index = {_machine_key(heading): column for column, heading in enumerate(times.headings)}
    used = {cell for row in routes.jobs.values() for cell in row.cells if cell not in _EMPTY}
    columns = {cell: index[_machine_key(cell)] for cell in used if _machine_key(cell) in index}
    if len(columns) < len(used):
        if all(isinstance(key, int) for key in index):
            stranger = min(used - columns.keys())
            raise InputError(
                f"the times have a column for each machine, but not {quoted(stranger)}."
            )
        return None
    rows = [row.cells for row in routes.jobs.values()]
    in_step = all(columns.get(cell, at) == at for cells in rows for at, cell in enumerate(cells))
    if list(map(folded, routes.headings)) == list(map(folded, times.headings)) and not in_step:
        raise InputError(
            "both sheets have machines as headings, so a column of times may be a machine or a "
            "step. Call the columns that are steps 'Step 1', 'Step 2' and so on."
        )
    return columns


def _machine_key(name: str) -> str | int:
    number = serial(name)
    return number[1] if number and number[0] in ("", "m", "mc", "machine") else folded(name)


def _steps(
    route: Row, times: Row, columns: dict[str, int] | None, sheet: Sheet
) -> list[tuple[str, str]]:
    cells = dict(enumerate(times.cells))
    where = {
        columns[machine] if columns else step: machine
        for step, machine in enumerate(route.cells)
        if machine not in _EMPTY
    }
    if not where:
        raise at(sheet.place(route), "this job has no operations. Leave it out.")
    if len(where) < sum(cell not in _EMPTY for cell in route.cells):
        raise at(sheet.place(route), "this job returns to a machine, so give its times by step.")
    for column, cell in cells.items():
        if column not in where and cell not in (*_EMPTY, "0"):
            raise at(sheet.place(route), f"this job has no machine for its time {quoted(cell)}.")
    return [(machine, cells.get(column, "")) for column, machine in where.items()]
