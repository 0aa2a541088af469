"""Excel's .xlsx, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from swarmshop.formats.cells.dates import span_text
from swarmshop.formats.cells.workbook.grid import Grid, Merge, number_text, shown_by, uncalculated
from swarmshop.formats.errors import UNCALCULATED

# A formula that a script wrote has no value yet. openpyxl would pass it off as an empty cell.
_FORMULA = rb'<c( r="\w+")(?: (?:s="\d+"|t="n"|cm="\d+"))*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:%s)?</c>'
_NO_VALUE = rb"<v ?/>|<v></v>"
_MARKED = rb'<c\1 t="e"><v>%s</v></c>' % UNCALCULATED.encode()
# XlsxWriter saves 0 instead, and asks for all to be calculated when the workbook is opened.
_NEVER_OPENED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_HIDDEN = rb'<%s\b(?=[^<>]* hidden="(?:1|true)")'
_HIDDEN_ROW = re.compile(_HIDDEN % b"row" + rb'[^<>]* r="([0-9]{1,9})"')
_HIDDEN_COLUMNS = re.compile(_HIDDEN % b"col" + rb'[^<>]* min="(\d{1,5})"[^<>]* max="(\d{1,5})"')
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


def grids(parts: dict[str, bytes], *, legacy: bool) -> Iterator[Grid]:
    from openpyxl import load_workbook

    archive = _with_formulas_marked(parts, legacy)
    book = load_workbook(archive, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated ones are often wrong
        grid = Grid(sheet.title, sheet.sheet_state != "visible", book.epoch)
        for number, cells in enumerate(sheet.iter_rows(), 1):
            grid.add(number, [_text(cell, grid, legacy) for cell in cells])
        with sheet._get_source() as xml:  # a read-only sheet tells nothing else about its layout
            _read_layout(xml.read(), grid)
        if legacy:
            grid.merges.clear()
        yield grid


def _with_formulas_marked(parts: dict[str, bytes], legacy: bool) -> io.BytesIO:
    settings = b"".join(xml for name, xml in parts.items() if name.endswith("workbook.xml"))
    zero = b"|<v>0</v>" if _NEVER_OPENED.search(settings) and not legacy else b""
    formula = re.compile(_FORMULA % (_NO_VALUE + zero))
    with zipfile.ZipFile(plain := io.BytesIO(), "w") as copy:
        for name, xml in parts.items():
            copy.writestr(name, formula.sub(_MARKED, xml) if b"<f" in xml else xml)
    return plain


def _read_layout(xml: bytes, grid: Grid) -> None:
    from openpyxl.utils import range_boundaries

    grid.hidden_rows.update(map(int, _HIDDEN_ROW.findall(xml)))
    for first, last in _HIDDEN_COLUMNS.findall(xml)[:1000]:
        grid.hidden_columns.update(range(int(first) - 1, min(int(last), 1000)))
    for cells in _MERGE.findall(xml):
        left, top, right, bottom = range_boundaries(cells.decode())
        grid.merges.append(Merge(top, bottom, left - 1, right - 1))


def _text(cell: Any, grid: Grid, legacy: bool) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return uncalculated(cell.row, cell.column - 1) if value == UNCALCULATED else value.strip()
    if type(value) in (int, float):
        if legacy or not cell.has_style:
            return number_text(value)
        return grid.number(value, cell.number_format, cell.row, cell.column - 1)
    if legacy or not isinstance(value, date | time | timedelta):
        return str(value).replace(",", "")
    shown = shown_by(cell.number_format)
    if isinstance(value, datetime) and (shown.day or not shown.time):
        return grid.date(value, shown.time or not shown.day, cell.row, cell.column - 1)
    if type(value) is date:
        return value.isoformat()
    from openpyxl.utils.datetime import to_excel

    return span_text(timedelta(days=to_excel(value, grid.epoch)))
