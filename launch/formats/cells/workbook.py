"""The sheets of an .xlsx workbook, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from swarmshop.formats.cells.numbers import Stored
from swarmshop.formats.cells.sheets import Row, Sheet, is_blank
from swarmshop.formats.cells.source import check_bytes, check_cells
from swarmshop.formats.errors import CUT_SHORT, UNCALCULATED
from swarmshop.solver.errors import InputError

_MAX_PARTS = 10_000
_MAX_ROWS = 2**20  # as in a spreadsheet
# Workbooks shrink to about a tenth. One that swells far more was not written by a spreadsheet.
_MAX_SWELLING = 200
# A formula that a script wrote has no value yet. openpyxl would pass it off as an empty cell.
_UNCALCULATED = re.compile(rb'<c( r="\w+")(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_MARKED = rb'<c\1 t="e"><v>%s</v></c>' % UNCALCULATED.encode()
_HIDDEN_ROW = re.compile(rb'<row r="([0-9]{1,9})"[^<>]* hidden="(?:1|true)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> list[Sheet]:
    """The sheets that hold anything. A formula stands for the value that was saved with it."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that it does not know
            book = load_workbook(_unpacked(data), read_only=True, data_only=True, keep_links=False)
            return [sheet for sheet in _sheets(book) if sheet.rows]
    except InputError:
        raise
    except Exception:  # openpyxl meets a damaged file with errors of every kind
        hint = "Save it again as .xlsx or CSV." if b"PK\x05\x06" in data[-70_000:] else CUT_SHORT
        raise InputError(f"this workbook is damaged. {hint}") from None


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive without compression, so that no part can be larger than it claims."""
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(plain, "w") as copy:
        parts = {part.filename: part for part in archive.infolist()}
        size = sum(part.file_size for part in parts.values())
        check_bytes(size)
        if len(parts) > _MAX_PARTS or size > max(2**23, _MAX_SWELLING * len(data)):
            raise InputError(f"it unpacks to {size:,} bytes, past the limit for a file this small.")
        methods = {part.compress_type for part in parts.values()}
        usual = methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
        if not usual or not any(name.endswith("workbook.xml") for name in parts):
            raise InputError("this archive is not an .xlsx workbook. Save it as .xlsx or CSV.")
        for name, part in parts.items():
            with archive.open(part) as file:
                copy.writestr(name, _UNCALCULATED.sub(_MARKED, file.read(part.file_size)))
    return plain


def _sheets(book: Any) -> Iterator[Sheet]:
    cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated ones are often wrong
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(values) + 1
            check_cells(cells)
            if number > _MAX_ROWS:
                raise InputError(f"a sheet has more than the limit of {_MAX_ROWS:,} rows.")
            if values.count(None) < len(values) and not is_blank(texts := [*map(_text, values)]):
                rows.append(Row(number, texts))
        width = max((len(row.cells) for row in rows), default=0)
        check_cells(width * len(rows))
        for row in rows:
            row.cells.extend([""] * (width - len(row.cells)))
        with sheet._get_source() as xml:  # a read-only sheet tells nothing else about its rows
            hidden = frozenset(map(int, _HIDDEN_ROW.findall(xml.read())))
        yield Sheet(rows, sheet.title, unit="row", hidden=hidden)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else Stored(value)
    if isinstance(value, timedelta):
        return str(value).replace(",", "")
    return str(value).strip()
