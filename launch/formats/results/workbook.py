"""Writing columns to the sheets of a workbook, in which text is only ever text."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from swarmshop.files import replacing
from swarmshop.formats.results.schedule_csv import Columns

_MAX_ROWS = 1_000_000  # a spreadsheet shows little more
_SURROGATES = re.compile("[\ud800-\udfff]")
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\'\s\0-\x1f\ud800-\udfff\ufffe\uffff]+")
_DAY = "ddd yyyy-mm-dd"


class Book:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._taken = {"history"}  # Excel keeps this name for itself
        self._bold = book.add_format({"bold": True, "num_format": "@", "bottom": 1})
        self._text = book.add_format({"num_format": "@"})  # no formula, even after an edit
        self._number = book.add_format({"align": "center"})
        self._day, self._minute, self._second = (
            book.add_format({"num_format": _DAY + clock, "align": "left"})
            for clock in ("", " hh:mm", " hh:mm:ss")
        )

    def title(self, name: str) -> str:
        """The name within a sheet title's rules: short, unique and without some signs."""
        plain = _NOT_IN_TITLES.sub(" ", name).strip()
        plain = plain.encode("utf-16-le")[:50].decode("utf-16-le", "ignore").strip() or "Machine"
        title, count = plain, 1
        while title.casefold() in self._taken:
            title = f"{plain} ({(count := count + 1)})"
        self._taken.add(title.casefold())
        return title

    def add(self, name: str, columns: Columns, rows: Sequence[int]) -> None:
        """These rows of the columns, on as many sheets as they need."""
        for first in range(0, len(rows), _MAX_ROWS):
            self.add_sheet(self.title(name), columns, rows[first : first + _MAX_ROWS])

    def add_sheet(self, title: str, columns: Columns, rows: Sequence[int]) -> None:
        sheet = self._book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(0)  # so that they are printed
        for place, (heading, cells) in enumerate(columns.items()):
            longest = max(len(heading), *(_width(cells[row]) for row in rows[:1000]))
            sheet.set_column(place, place, min(longest + 2, 100))
            _write_text(sheet, 0, place, heading, self._bold)
        for line, row in enumerate(rows, 1):
            for place, cells in enumerate(columns.values()):
                if isinstance(value := cells[row], str):
                    _write_text(sheet, line, place, value, self._text)
                elif isinstance(value, datetime):
                    style = self._second if value.second else self._minute
                    sheet.write_datetime(line, place, value, style)
                elif isinstance(value, date):
                    sheet.write_datetime(line, place, value, self._day)
                elif value is not None:
                    sheet.write_number(line, place, value, self._number)


@contextmanager
def new_book(path: Path) -> Iterator[Book]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with replacing(path) as file, TemporaryDirectory() as scratch:
        book = Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        yield Book(book)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which `replacing` puts into words


def _width(value: object) -> int:
    return len(str(value)) + (3 if isinstance(value, date) else 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = _SURROGATES.sub("\ufffd", text)
    if text.startswith("<r>"):  # XlsxWriter would take it for its own markup, but not in pieces
        sheet.write_rich_string(row, column, "<", "r", text[2:30_000], style)
    elif text:
        sheet.write_string(row, column, text, style)
