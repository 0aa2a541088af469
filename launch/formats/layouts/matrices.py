"""A workbook with a sheet of machine sequences and a sheet of times, jobs down the side."""

import re
from collections.abc import Iterator, Sequence

from swarmshop.formats.cells.names import by_name, folded, serial
from swarmshop.formats.cells.numbers import Places, is_number, read_numbers
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.collection import Found
from swarmshop.formats.errors import at, listed, listed_in_full, quoted
from swarmshop.formats.layouts.blocks import visits_each_once
from swarmshop.formats.layouts.matrix_sheets import EMPTY, Matrix, is_time, matrices_of
from swarmshop.formats.tables.headings import words_of
from swarmshop.formats.tables.matching import topic_of
from swarmshop.formats.tables.unread import hidden_rows, unread_parts
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Names, assemble

_NO_CHOICE = "A choice of machines needs a table with a row for each operation."
NAME_MATRICES = "If two sheets hold matrices, call them 'Machines' and 'Times'."
_TIMES = re.compile(r"time|duration|zeit|dauer")
_MACHINES = re.compile(r"machine|maschine|sequence|rout|order")


def read_matrices(sheets: list[Sheet]) -> Found | None:
    pair = _pair(sheets)
    if pair is None:
        return None
    routes, times = matrices_of(*pair)
    time_rows = {folded(job): row for job, row in times.jobs.items()}
    for matrix, other in [(routes, times), (times, routes)]:
        there = set(map(folded, other.jobs))
        for job, row in matrix.jobs.items():
            if folded(job) not in there:
                raise at(matrix.sheet.place(row), f"job {quoted(job)} is not on the other sheet.")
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
    places = [routes.sheet.place(row) for _, row in machines].__getitem__
    machine = by_name(cells, places, "machine")
    notes = [*routes.notes, *times.notes, *_choices(cells, places)]
    notes += [note for sheet in pair for note in hidden_rows(sheet, sheet.rows)]
    if 0 < len(odd := {cell for cell in cells if not is_number(cell)}) < len(set(cells)):
        notes.append(f"some machines are numbers, but {listed(sorted(odd))} is taken as one too.")
    duration = read_numbers(
        [cell for cell, _ in durations],
        lambda index: times.sheet.place(durations[index][1]),
        "duration",
    )
    named = list(routes.jobs) != list(map(str, range(len(lengths))))
    names = Names(tuple(routes.jobs) if named else None, machine.names)
    instance = assemble(lengths, machine.indices, duration, [0] * len(lengths), machine.size, names)
    others = [sheet.name or "" for sheet in sheets if all(sheet is not read for read in pair)]
    return Found(instance, notes=(*notes, *machine.notes, *unread_parts("sheet", others)))


def _choices(cells: Sequence[str], places: Places) -> Iterator[str]:
    """Refuse a cell like `M1|M2`. If it could be one machine's name, warn."""
    machines = {folded(cell): cell for cell in dict.fromkeys(cells)}
    doubtful = []
    for name, cell in machines.items():
        parts = [part.strip(" []()'\"") for part in re.split(r"[|/,;+&]| or ", name)]
        if len(parts) > 1 and all(part in machines for part in parts):
            raise at(places(cells.index(cell)), f"{quoted(cell)} is several machines. {_NO_CHOICE}")
        if len(parts) > 1 and all(parts):
            doubtful.append(cell)
    if doubtful:
        yield f"{listed_in_full(doubtful)} taken as one machine each. {_NO_CHOICE}"


def _pair(sheets: list[Sheet]) -> tuple[Sheet, Sheet] | None:
    """The sheets of machines and of times: by their names, or else by what they hold."""
    sheets = [sheet for sheet in sheets if not topic_of(sheet.name or "")]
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
        f"machine and duration. {NAME_MATRICES}"
    )


def _may_be(routes: Sheet, times: Sheet) -> bool:
    try:
        machines, durations = matrices_of(routes, times)
    except InputError:
        return False
    rows = [[cell for cell in row.cells if cell not in EMPTY] for row in machines.jobs.values()]
    named = not any(is_time(cell) for cells in rows for cell in cells)
    timed = all(is_time(c) for row in durations.jobs.values() for c in row.cells if c not in EMPTY)
    return timed and (named or all(visits_each_once(cells, len(cells)) for cells in rows))


def _machine_columns(routes: Matrix, times: Matrix) -> dict[str, int] | None:
    """Each machine's column of times, if the headings are machines and not steps."""
    if not times.headings or all(map(is_number, times.headings)):
        return None
    index = {_machine_key(heading): column for column, heading in enumerate(times.headings)}
    used = {cell for row in routes.jobs.values() for cell in row.cells if cell not in EMPTY}
    columns = {cell: index[_machine_key(cell)] for cell in used if _machine_key(cell) in index}
    if len(columns) < len(used):
        if all(isinstance(key, int) for key in index):
            stranger = min(used - columns.keys())
            raise InputError(
                f"the times have a column for each machine, but not {quoted(stranger)}."
            )
        return None
    rows = [row.cells for row in routes.jobs.values()]
    in_step = all(columns.get(cell, i) == i for cells in rows for i, cell in enumerate(cells))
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
        if machine not in EMPTY
    }
    if not where:
        raise at(sheet.place(route), "this job has no operations. Leave it out.")
    if len(where) < sum(cell not in EMPTY for cell in route.cells):
        raise at(sheet.place(route), "this job returns to a machine, so give its times by step.")
    for column, cell in cells.items():
        if column not in where and cell not in (*EMPTY, "0"):
            raise at(sheet.place(route), f"this job has no machine for its time {quoted(cell)}.")
    return [(machine, cells.get(column, "")) for column, machine in where.items()]
