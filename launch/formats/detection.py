"""Choosing the reader from what a file holds. Its name plays no part."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NoReturn

from swarmshop.formats import layouts
from swarmshop.formats.cells import records, workbook
from swarmshop.formats.cells.delimited import tops
from swarmshop.formats.cells.encodings import decode
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.source import check_lines
from swarmshop.formats.collection import Found, Shops, attempt, noting
from swarmshop.formats.errors import listed
from swarmshop.formats.layouts import scheduleopt
from swarmshop.formats.layouts.matrices import read_matrices
from swarmshop.formats.tables.headings import SHOP, columns_of
from swarmshop.formats.tables.operations import NEEDS, read_table
from swarmshop.formats.tables.table import Table, find_table
from swarmshop.formats.tables.unread import unread_parts
from swarmshop.solver.errors import InputError

FORMATS = (*layouts.NAMES, "json", "table")


def shops_in(data: bytes, format: str | None) -> Shops:
    if workbook.is_workbook(data):
        return _in_workbook(workbook.read_sheets(data), format)
    text, code_page = decode(data)
    shops = _in_text(text, format)
    sound = [shop.instance for shop in shops if isinstance(shop, Found)]
    names = [name for shop in sound for names in shop.names for name in names or ()]
    if code_page and (foreign := [name for name in names if not name.isascii() or "\\x" in name]):
        note = (
            f"it is not valid UTF-8 and was read as {code_page}. "
            f"If {listed(foreign[:1])} looks wrong, save it as UTF-8."
        )
        return noting(shops, [note])
    return shops


def _in_text(text: str, format: str | None) -> Shops:
    if format == "json" or (format is None and records.is_json(text)):
        return scheduleopt.read_json(text)
    check_lines(text)
    if format in layouts.NAMES:
        return layouts.read_layout(text, format) or _nothing()
    try:
        if table := find_table(text, SHOP, NEEDS):
            return [read_table(table)]
    except InputError:
        # Above `6 6`, a line like "# job, machine, time" is a title.
        if format or not layouts.starts_with_sizes(text):
            raise
    if format is None and layouts.starts_with_sizes(text):
        return layouts.read_layout(text, None) or _nothing()
    sheets = dict(tops(text))
    _refuse_partial_headings(list(sheets.values()))
    del sheets[" "]  # split at its spaces, any title would pass for headings
    return _as_layout(text, format, list(sheets.values()))


def _in_workbook(sheets: list[Sheet], format: str | None) -> Shops:
    if format in (None, "table"):
        tables = [table for sheet in sheets if (table := Table.find(sheet, SHOP, NEEDS))]
        tables = [table for table in tables if table.rows] or tables
        if tables:
            read = [table.sheet.name for table in tables]
            notes = list(
                unread_parts("sheet", (s.name or "" for s in sheets if s.name not in read))
            )
            return noting([attempt(t.sheet.name, partial(read_table, t)) for t in tables], notes)
        try:
            if found := read_matrices(sheets):
                return [found]
        except InputError:
            _refuse_partial_headings(sheets)
            raise
        _refuse_partial_headings(sheets)
    if len(sheets) != 1 or format == "json":
        _nothing()
    return _as_layout(sheets[0].as_text(), format, sheets)


def _as_layout(text: str, format: str | None, sheets: list[Sheet]) -> Shops:
    """The last resort. What is no layout either may be a table under unknown headings."""
    try:
        return (format != "table" and layouts.read_layout(text, format)) or _nothing()
    except InputError:
        if format == "table" or (format is None and not layouts.starts_with_sizes(text)):
            _refuse_unknown_headings(sheets)
        raise


def _refuse_partial_headings(sheets: list[Sheet]) -> None:
    for cells, _ in _first_rows(sheets):
        roles = columns_of(cells, SHOP)
        if sum(role not in roles for role in NEEDS) == 1 and 2 * len(roles) >= len(cells):
            _refuse_headings(cells)


def _refuse_unknown_headings(sheets: list[Sheet]) -> None:
    """Of the rows of words that hold a known heading or stand above a number, the likeliest."""
    rows = [
        cells
        for cells, below in _first_rows(sheets)
        if len(cells) >= len(NEEDS) and not any(map(is_number, cells))
        if columns_of(cells, SHOP) or (len(below) == len(cells) and any(map(is_number, below)))
    ]
    if rows:
        _refuse_headings(max(rows, key=lambda cells: len(columns_of(cells, SHOP))))


def _first_rows(sheets: list[Sheet]) -> Iterator[tuple[list[str], list[str]]]:
    """The filled cells of each early row that is no title, and those of the row below it."""
    for sheet in sheets:
        rows = [[cell for cell in row.cells if cell] for row in sheet.rows[:20]]
        for cells, below in pairwise([*rows, []]):
            if not cells[0].startswith("#") and "jobs" not in map(str.lower, cells):
                yield cells, below


def _refuse_headings(cells: list[str]) -> None:
    if missing := [role for role in NEEDS if role not in columns_of(cells, SHOP)]:
        raise InputError(
            f"the headings {listed(cells)} have no column for the {' or the '.join(missing)}. "
            f"Call {'that column' if len(missing) == 1 else 'those columns'} {listed(missing)}."
            + (" A table needs a row for each operation." if len(missing) > 1 else "")
        )


def _nothing() -> NoReturn:
    raise InputError(
        "found no shop in it. Expected a line with the numbers of jobs and machines, "
        "or a table with the headings job, machine and duration."
    )
