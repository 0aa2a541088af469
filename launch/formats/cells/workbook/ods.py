"""OpenDocument's .ods, whose cells are typed XML."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, fromstring

from swarmshop.formats.cells.dates import span_text
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.cells.workbook.grid import Grid, Merge, number_text, uncalculated

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}


def grids(content: bytes) -> Iterator[Grid]:
    root = fromstring(content)
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    for table in root.iter(f"{_TABLE}table"):
        grid = Grid(table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name", "") in hidden)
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
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell, grid, number, column)):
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
        return number_text(float(value))
    if kind == "date":
        stored = cell.get(f"{_OFFICE}date-value", "")
        shows_time = ":" in (shown or stored)
        moment = datetime.fromisoformat(stored).replace(tzinfo=None)
        return grid.date(moment, shows_time, row, column)
    if kind == "time" and (span := _SPAN.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        length = timedelta(days, seconds, minutes=minutes, hours=hours)
        return span_text(-length if span[1] else length)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", shown)
    is_formula = cell.get(f"{_TABLE}formula") is not None
    if is_formula and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return uncalculated(row, column)
    return shown or cell.get(f"{_OFFICE}string-value", "").strip()


def _words(element: Element) -> str:
    inner = "".join(_words(child) + (child.tail or "") for child in element)
    return _SPACES.get(element.tag, element.text or "") + inner


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
