"""Excel's .xlsx, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl import load_workbook
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.escaping import from_xlsx
from swarmshop.formats.cells.workbook.display import LOCAL_FORMATS, number_text, shown_by
from swarmshop.formats.cells.workbook.grid import Grid, Merge, length_text, uncalculated

_NEVER_OPENED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_PREFIXED = re.compile(rb"<\w+:worksheet\b")
_TRUE = ("1", "true")


def grids(parts: dict[str, bytes], *, legacy: bool) -> Iterator[Grid]:
    book = load_workbook(_archive(parts), read_only=True, data_only=True, keep_links=False)
    settings = b"".join(xml for name, xml in parts.items() if name.endswith("workbook.xml"))
    is_stale = bool(_NEVER_OPENED.search(settings)) and not legacy
    for sheet in book.worksheets:
        with sheet._get_source() as xml:
            yield _Parser(xml, sheet, legacy=legacy, is_stale=is_stale).read()


def _archive(parts: dict[str, bytes]) -> io.BytesIO:
    """openpyxl drops the code of an underscore, unless it is in lower case."""
    with zipfile.ZipFile(plain := io.BytesIO(), "w") as copy:
        for name, xml in parts.items():
            copy.writestr(name, xml if is_earlier() else xml.replace(b"_x005F_", b"_x005f_"))
    return plain


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's parser of a sheet knows the formulas and the layout. Its read-only sheet does not.

    A formula that a script wrote has no value yet. XlsxWriter saves 0 instead, and asks for all to
    be calculated when the workbook is opened. Such a workbook `is_stale`.
    """

    def __init__(self, xml: Any, sheet: Any, *, legacy: bool, is_stale: bool) -> None:
        book = sheet.parent
        dated = (book._date_formats, book._timedelta_formats) if legacy else ()
        super().__init__(xml, sheet._shared_strings, True, book.epoch, *dated)
        self._legacy = legacy
        self._is_stale = is_stale
        # Earlier editions missed the formulas of a sheet whose tags have a prefix.
        self._sees_formulas = not (is_earlier() and _PREFIXED.search(xml.peek(500)))
        self._grid = Grid(sheet.title, sheet.sheet_state != "visible", book.epoch)
        known = BUILTIN_FORMATS | ({} if is_earlier() else LOCAL_FORMATS)
        known |= dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self._formats = {n: known.get(style.numFmtId) for n, style in enumerate(book._cell_styles)}

    def read(self) -> Grid:
        grid = self._grid
        for number, cells in self.parse():
            texts = {cell["column"] - 1: self._text(cell) for cell in cells}
            # A row may be written in several pieces.
            texts = dict(enumerate(grid.rows.get(number, ()))) | texts
            grid.add(number, [texts.get(c, "") for c in range(max(texts, default=-1) + 1)])
        rows, columns = self.row_dimensions.items(), self.column_dimensions.values()
        grid.hidden_rows = {int(number) for number, row in rows if row.get("hidden") in _TRUE}
        for each in (column for column in columns if column.get("hidden") in _TRUE):
            last = min(int(each.get("max", each["min"])), 1000)
            grid.hidden_columns.update(range(int(each["min"]) - 1, last))
        if self.merged_cells and not self._legacy:
            grid.merges = [
                Merge(cells.min_row, cells.max_row, cells.min_col - 1, cells.max_col - 1)
                for cells in self.merged_cells.mergeCell
            ]
        return grid

    def parse_cell(self, element: Element) -> dict[str, Any]:
        column = self.col_counter  # type: ignore[has-type]
        try:
            cell: dict[str, Any] = super().parse_cell(element)
        except ValueError:  # A value such as `NaN` is text, which is refused where it is needed.
            element.set("t", "str")
            self.col_counter = column
            cell = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None and self._sees_formulas:
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            is_filler = self._is_stale and element.findtext(VALUE_TAG) == "0"
            if (cell["value"] is None and not is_empty_text) or is_filler:
                cell["uncalculated"] = True
        return cell

    def _text(self, cell: dict[str, Any]) -> str:
        value, place = cell["value"], (cell["row"], cell["column"] - 1)
        if "uncalculated" in cell:
            return uncalculated(*place)
        if value is None:
            return ""
        if isinstance(value, str):
            return (value if is_earlier() else from_xlsx(value)).strip()
        format = None if self._legacy else self._formats.get(cell["style_id"])
        if type(value) in (int, float):
            is_plain = format in (None, "General")
            return number_text(value) if is_plain else self._grid.number(value, str(format), *place)
        if self._legacy or not isinstance(value, date | time | timedelta):
            return str(value).replace(",", "")
        if isinstance(value, datetime):  # The file holds it as ISO text.
            shown = shown_by(format or "")
            return self._grid.date(value, shown.time or not shown.day, *place)
        if type(value) is date:
            return value.isoformat()
        return length_text(timedelta(days=to_excel(value)))
