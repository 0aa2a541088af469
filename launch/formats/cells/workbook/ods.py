"""OpenDocument's .ods, whose cells are typed XML."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, fromstring

from swarmshop.formats.cells.dates import EPOCH
from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.cells.workbook.display import with_words
from swarmshop.formats.cells.workbook.grid import Grid, Merge, length_text, uncalculated

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"#[A-Z]|Err:\d")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}


def grids(content: bytes) -> Iterator[Grid]:
    root = fromstring(content)
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    zeros = [each.get(f"{_TABLE}date-value") for each in root.iter(f"{_TABLE}null-date")]
    epoch = datetime.fromisoformat(str(zeros[0])) if any(zeros) and not is_earlier() else EPOCH
    for table in root.iter(f"{_TABLE}table"):
        grid = Grid(table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name", "") in hidden)
        grid.epoch = epoch
        column, number = 0, 1
        for element in table.iter(f"{_TABLE}table-column"):
            first, column = column, column + _count(element, "columns-repeated")
            if _is_hidden(element):
                grid.hidden_columns.update(range(first, min(column, 1000)))
        for element in table.iter(f"{_TABLE}table-row"):
            first, number = number, number + _count(element, "rows-repeated")
            cells = _cells(element, grid, first)
            for row in range(first, number) if cells else ():
                grid.add(row, list(cells))
                if _is_hidden(element):
                    grid.hidden_rows.add(row)
        yield grid


def _cells(row: Element, grid: Grid, number: int) -> list[str]:
    """The row up to its last value. Empty cells are repeated up to the edge of the sheet."""
    cells: list[str] = []
    column = 0
    for cell in row:
        repeats = _count(cell, "columns-repeated")
        try:
            text = _text(cell, grid, number, column) if cell.tag == f"{_TABLE}table-cell" else ""
        except (ValueError, OverflowError):  # It is refused only where it is needed.
            text = "#VALUE!"
        if text:
            check_cells(column + repeats)
            cells += [""] * (column - len(cells)) + [text] * repeats
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                grid.merges.append(Merge(number, number + down - 1, column, column + across - 1))
        column += repeats
    return cells


def _text(cell: Element, grid: Grid, row: int, column: int) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = "\n".join(map(_words, cell.iterfind(f"{_TEXT}p"))).strip()
    if kind in ("float", "percentage", "currency") and (value := cell.get(f"{_OFFICE}value")):
        return _number(float(value), "" if is_earlier() else shown)
    if kind == "date" and (stored := cell.get(f"{_OFFICE}date-value", "")):
        # The last moment of the year 9999 may have been rounded up.
        moment = datetime.fromisoformat(stored.replace("10000-01-01", "9999-12-31"))
        moment = moment.replace(tzinfo=None)
        return grid.date(moment, _shows_time(moment, shown or stored), row, column)
    if kind == "time" and (span := _SPAN.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        length = timedelta(days, seconds, minutes=minutes, hours=hours)
        return length_text(-length if span[1] else length)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    is_formula = cell.get(f"{_TABLE}formula") is not None
    if is_formula and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return uncalculated(row, column)
    return shown or cell.get(f"{_OFFICE}string-value", "").strip()


def _number(value: float, shown: str) -> str:
    """The text of a cell tells what its format adds to the number."""
    if _ERROR.match(shown):  # The value that is saved with an error is 0.
        return shown
    plain = re.sub(r"(?<=\d)[Ee][+-]\d+", "", shown)
    zeros = re.fullmatch(r"\D*(0\d+)\D*", plain)
    return with_words(value, re.split(r"\d", plain), len(zeros[1]) if zeros else 0)


def _shows_time(moment: datetime, shown: str) -> bool:
    """Between the hour and the minute may be any sign, as in `9.00` or `9h00`."""
    hours = f"0?(?:{moment.hour}|{moment.hour % 12 or 12})"
    clock = rf"(?i)[\sT]{hours}(\D{{1,3}}{moment.minute:02}(?!\d)| ?[ap]m)|\d[:時时시]"
    return ":" in shown if is_earlier() else bool(re.search(clock, shown))


def _words(element: Element) -> str:
    inner = "".join(_words(child) + (child.tail or "") for child in element)
    return _SPACES.get(element.tag, element.text or "") + inner


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
