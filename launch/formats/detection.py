"""Choosing the reader from what a file holds. Its name plays no part."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NoReturn

from swarmshop.formats import containers, layouts
from swarmshop.formats.cells import records, workbook
from swarmshop.formats.cells.delimited import tops
from swarmshop.formats.cells.encodings import code_page_notes, decode
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.source import check_lines
from swarmshop.formats.collection import Faulty, Found, Shops, noting
from swarmshop.formats.layouts.matrices import NAME_MATRICES, read_matrices
from swarmshop.formats.tables import legacy
from swarmshop.formats.tables.columns import OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import (
    heading_error,
    matrix_of_machines,
    roles_in,
    table_in,
)
from swarmshop.formats.tables.table import Table, sheet_with
from swarmshop.solver.errors import InputError

FORMATS = (*layouts.NAMES, "json", "table")


def shops_in(data: bytes, format: str | None, options: Options) -> Shops:
    if workbook.is_workbook(data):
        return _in_workbook(workbook.read_sheets(data, legacy=options.legacy), format, options)
    text, code_page = decode(data)
    shops = _in_text(text, format, options)
    sound = [shop.instance for shop in shops if isinstance(shop, Found)]
    names = (name for shop in sound for names in shop.names for name in names or ())
    return noting(shops, code_page_notes(code_page, names))


def _in_text(text: str, format: str | None, options: Options) -> Shops:
    if format == "json" or (format is None and records.is_json(text)):
        return containers.in_json(text, options)
    check_lines(text)
    if format in layouts.NAMES:
        return layouts.read_layout(text, format) or _nothing()
    # Above `6 6`, a line like "# job, machine, time" is a title.
    may_be_layout = format is None and layouts.starts_with_sizes(text)
    try:
        sheet = sheet_with(text, lambda top: _table_in(top, options))
        shops = containers.in_sheets([sheet], options) if sheet else []
        if shops and not (may_be_layout and isinstance(shops[0], Faulty)):
            return shops
    except InputError:
        if not may_be_layout:
            raise
    if may_be_layout:
        return layouts.read_layout(text, None) or _nothing()
    sheets = dict(tops(text))
    _refuse_partial_headings(list(sheets.values()), options)
    del sheets[" "]  # split at its spaces, any title would pass for headings
    return _as_layout(text, format, list(sheets.values()), options)


def _table_in(top: Sheet, options: Options) -> Table | None:
    if options.legacy:
        return Table.find(top, legacy.KIND)
    found = table_in(top, OPERATIONS, options) or matrix_of_machines(top, options, set())
    return found.table if found else None


def _in_workbook(sheets: list[Sheet], format: str | None, options: Options) -> Shops:
    if format in (None, "table"):
        if shops := containers.in_sheets(sheets, options):
            return shops
        try:
            if found := read_matrices(sheets):
                return [found]
        except InputError as error:
            _refuse_partial_headings(sheets, options)
            containers.refuse_named_operations(sheets, options)
            if NAME_MATRICES in str(error):
                _refuse_unknown_headings(sheets, options, f" {NAME_MATRICES}")
            raise
        _refuse_partial_headings(sheets, options)
    if len(sheets) > 1 and format in (None, "table"):
        _refuse_unknown_headings(sheets, options)
    if len(sheets) != 1 or format == "json":
        _nothing()
    return _as_layout(sheets[0].as_text(), format, sheets, options)


def _as_layout(text: str, format: str | None, sheets: list[Sheet], options: Options) -> Shops:
    """The last resort. What is no layout either may be a table under unknown headings."""
    try:
        return (format != "table" and layouts.read_layout(text, format)) or _nothing()
    except InputError:
        if format == "table" or (format is None and not layouts.starts_with_sizes(text)):
            _refuse_unknown_headings(sheets, options)
        raise


def _refuse_partial_headings(sheets: list[Sheet], options: Options) -> None:
    for cells, _ in _first_rows(sheets):
        roles = roles_in(cells, OPERATIONS, options)
        if len(OPERATIONS.missing(roles)) == 1 and 2 * len(roles) >= len(cells):
            raise InputError(heading_error(cells, OPERATIONS, options))


def _refuse_unknown_headings(sheets: list[Sheet], options: Options, cure: str = "") -> None:
    """Of the rows of words that hold a known heading or stand above a number, the likeliest."""
    rows = [
        (roles, cells)
        for cells, below in _first_rows(sheets)
        if len(cells) >= len(OPERATIONS.needs) and not any(map(is_number, cells))
        if (roles := roles_in(cells, OPERATIONS, options))
        or (len(below) == len(cells) and any(map(is_number, below)))
    ]
    if rows:
        roles, cells = max(rows, key=lambda row: len(row[0]))
        if OPERATIONS.missing(roles):
            raise InputError(heading_error(cells, OPERATIONS, options) + cure)


def _first_rows(sheets: list[Sheet]) -> Iterator[tuple[list[str], list[str]]]:
    """The filled cells of each early row that is no title, and those of the row below it."""
    for sheet in sheets:
        rows = [[cell for cell in row.cells if cell] for row in sheet.rows[:20]]
        for cells, below in pairwise([*rows, []]):
            if not cells[0].startswith("#") and "jobs" not in map(str.lower, cells):
                yield cells, below


def _nothing() -> NoReturn:
    raise InputError(
        "found no shop in it. Expected a line with the numbers of jobs and machines, "
        "or a table with the headings job, machine and duration."
    )
