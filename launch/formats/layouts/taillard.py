"""Taillard's layout: a matrix of times and a matrix of machines, with a row for each job.

The seeds and bounds in its header are passed over: nothing in the file proves a bound.
"""

import re

from swarmshop.formats.collection import Found
from swarmshop.formats.errors import at
from swarmshop.formats.layouts.blocks import Cursor, Header, not_numbers, shop_of, visits_each_once
from swarmshop.formats.layouts.lines import Line

_HEADING = re.compile(
    r"\W*(?:(?P<times>(?:processing )?times?|durations?)|machines?(?: order| sequences?)?)\W*",
    re.IGNORECASE,
)


def has_headings(lines: list[Line]) -> bool:
    return {_heading(line) for line in lines if line.words} >= {"times", "machines"}


def read_body(header: Header, cursor: Cursor, *, stated: bool = False) -> Found:
    """`stated` says that the user named this layout, so that it need not prove itself."""
    heading, first = _matrix(header, cursor)
    other, second = _matrix(header, cursor)
    if heading and heading == other:
        raise at(second[0].number, f"a second matrix of {heading} starts here.")
    if heading or other:
        swapped = heading == "machines" or other == "times"
    else:
        swapped = _are_routes(first, header) and not _are_routes(second, header)
        if stated:
            swapped = False
        elif not swapped and not _are_routes(second, header):
            raise at(
                second[0].number,
                "in Taillard's layout the machines would start here, but a row does not list each "
                "machine once. If that is meant, pass --format taillard.",
            )
    times, machines = (second, first) if swapped else (first, second)
    return Found(
        shop_of(header, [(row, row.words) for row in machines], [(row, row.words) for row in times])
    )


def _heading(line: Line) -> str | None:
    match = None if line.numeric or len(line.text) > 200 else _HEADING.fullmatch(line.text)
    return None if match is None else "times" if match["times"] else "machines"


def _matrix(header: Header, cursor: Cursor) -> tuple[str | None, list[Line]]:
    heading = None
    for line in cursor.text():
        if line.words and not _heading(line) and not cursor.done:
            raise not_numbers(line)
        heading = _heading(line) or heading
    rows = cursor.rows(header.jobs, f"rows of {heading or 'numbers'}")
    need = f"Taillard's layout needs one for each of the {header.machines} machines"
    cursor.check_width(rows, header.machines, need)
    return heading, rows


def _are_routes(rows: list[Line], header: Header) -> bool:
    return all(visits_each_once(row.words, header.machines) for row in rows)
