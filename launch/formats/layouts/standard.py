"""The standard layout: a line for each job, with a machine and a duration for each operation."""

from swarmshop.formats.collection import Found
from swarmshop.formats.errors import CUT_SHORT, at
from swarmshop.formats.layouts.blocks import Cursor, Header, shop_of, visits_each_once
from swarmshop.formats.layouts.lines import Line


def read_body(header: Header, cursor: Cursor, *, ends_in_mid_line: bool = False) -> Found:
    rows = _wrapped_rows(header, cursor) or cursor.rows(header.jobs, "jobs")
    last = rows[-1] if cursor.done else None
    routes = [_route(row, job, is_last=row is last) for job, row in enumerate(rows, 1)]
    instance = shop_of(
        header,
        [(row, route[::2]) for row, route in zip(rows, routes, strict=True)],
        [(row, route[1::2]) for row, route in zip(rows, routes, strict=True)],
    )
    full = [len(route) == 2 * header.machines for route in routes]
    if not cursor.done and cursor.lines[cursor.position].numeric and not all(full):
        # Short rows could be taken for the header of another shop.
        raise at(
            cursor.lines[cursor.position].number,
            f"there are more rows than the header's {header.jobs} jobs need. Correct the header.",
        )
    notes = []
    if len(header.line.words) > 2:
        notes.append(f"line {header.line.number}: only its first two numbers are read.")
    if len(rows) > 1:
        *others, closed = (row.words[-1] == "-1" for row in rows)
        if all(others) and not closed and ends_in_mid_line:
            raise at(rows[-1].number, f"only this job does not end with -1 -1. {CUT_SHORT}")
        if last and ends_in_mid_line and all(full[:-1]) and len(routes[-1]) < len(routes[0]):
            notes.append(f"line {last.number} is short and has no line end. {CUT_SHORT}")
        elif all(others) and not closed:
            notes.append(f"line {rows[-1].number} does not end with -1 -1. {CUT_SHORT}")
    return Found(instance, notes=tuple(notes))


def _route(row: Line, job: int, *, is_last: bool) -> list[str]:
    end = len(row.words)
    while end >= 2 and row.words[end - 2 : end] == ["-1", "-1"]:
        end -= 2
    if end % 2:
        raise at(
            row.number,
            f"job {job} has {len(row.words)} numbers, but each operation needs two "
            f"(machine, duration).{f' {CUT_SHORT}' if is_last else ''}",
        )
    if not end:
        raise at(row.number, f"job {job} has no operations. Leave it out.")
    return row.words[:end]


def _wrapped_rows(header: Header, cursor: Cursor) -> list[Line] | None:
    """Jobs that run over several lines. Only a job that visits each machine once shows its end."""
    rows: list[Line] = []
    words: list[str] = []
    for count, line in enumerate(cursor.ahead(), 1):
        words += line.words
        if len(words) < 2 * header.machines:
            continue
        if len(words) > 2 * header.machines or not visits_each_once(words[::2], header.machines):
            return None
        rows.append(line._replace(words=words))
        words = []
        if len(rows) == header.jobs:
            cursor.rows(count, "lines")
            return rows
    return None
