"""Rows of cells from delimited text, such as CSV."""

import csv
import io
from collections.abc import Iterator
from itertools import islice

from swarmshop.formats.cells.sheets import Row, Sheet, is_blank
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import CUT_SHORT, at

_SEPARATORS = ",;\t| "
TITLE_ROWS = 100


def tops(text: str) -> Iterator[tuple[str, Sheet]]:
    """The first rows of the text under each separator."""
    lines = [line[:10_000] for line in text[:200_000].split("\n") if any(map(str.isalpha, line))]
    for separator in _SEPARATORS:
        whole = islice(
            rows_of("\n".join(lines[:TITLE_ROWS])[:100_000], separator, careful=False), TITLE_ROWS
        )
        yield separator, Sheet(list(whole))


def sheet_of_text(text: str, separator: str) -> Sheet:
    check_cells(text.count(separator))
    return Sheet(
        list(rows_of(text, separator)),
        mark="," if separator == ";" else ".",
        ends_in_mid_line=not text.endswith("\n"),
        separator=separator,
    )


def split_cells(line: str, separator: str) -> list[str]:
    return [cell for row in rows_of(line, separator, careful=False) for cell in row.cells if cell]


def rows_of(text: str, separator: str, *, careful: bool = True) -> Iterator[Row]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text.replace("\t", " ") if separator == " " else text)
        ended = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if ended and careful:
                raise at(number, f"a quotation mark is never closed. {CUT_SHORT}")
            cells = list(map(str.strip, cells))
            if not is_blank(cells):
                yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        if careful:
            raise at(number, "a cell is too long. Is a quotation mark left open?") from None
