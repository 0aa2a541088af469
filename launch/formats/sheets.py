"""Rows of cells from delimited text, and the table under a row of headings."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from swarmshop.formats.headings import Vocabulary, columns_of
from swarmshop.formats.problems import CUT_SHORT, at, check_calculated, listed
from swarmshop.formats.source import check_cells

_SEPARATORS = ",;\t| "
_TITLE_ROWS = 100


class Row(NamedTuple):
    number: int
    cells: list[str]  # without spaces around them


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # without the blank ones
    name: str | None = None
    unit: str = "line"  # what a row is called in a message
    mark: str = "."  # the decimal mark to expect
    ends_in_mid_line: bool = False
    separator: str | None = None
    hidden: frozenset[int] = frozenset()  # the rows that a spreadsheet does not show

    def place(self, row: Row) -> str:
        return f"{f'sheet {self.name!r}, ' if self.name else ''}{self.unit} {row.number}"

    def check_calculated(self, row: Row) -> None:
        check_calculated(row.cells, lambda _: self.place(row), "value of a cell")

    def as_text(self) -> str:
        """The rows as lines with tabs, each at its own number."""
        for row in self.rows:
            if any(map(str.isdecimal, row.cells)):
                self.check_calculated(row)
        rows = {row.number: "\t".join(row.cells).replace("\n", " ") for row in self.rows}
        return "".join(f"{rows.get(number, '')}\n" for number in range(1, max(rows) + 1))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    roles: dict[str, list[int]]
    rows: list[Row]

    @classmethod
    def find(cls, sheet: Sheet, vocabulary: Vocabulary, needs: Iterable[str]) -> "Table | None":
        """The table under the first row that has a heading for each needed role."""
        for position, header in enumerate(sheet.rows[:_TITLE_ROWS]):
            roles = columns_of(header.cells, vocabulary)
            if roles.keys() >= set(needs):
                rows = [row for row in sheet.rows[position + 1 :] if row.cells != header.cells]
                check_cells(len(rows) * len(header.cells))
                return cls(sheet, header, roles, rows)
        return None

    @cached_property
    def _columns(self) -> list[list[str]]:
        rows = [row.cells for row in self.rows]
        columns = range(len(self.header.cells))
        return [[cells[c] if c < len(cells) else "" for cells in rows] for c in columns]

    def heading(self, role: str) -> str:
        return self.header.cells[self.roles[role][0]]

    def place(self, index: int) -> str:
        return self.sheet.place(self.rows[index])

    def cells(self, column: int) -> list[str]:
        return self._columns[column]

    def column(self, role: str) -> list[str] | None:
        """The cells that play a role, if the table has any."""
        filled = {c: cells for c in self.roles.get(role, []) if any(cells := self.cells(c))}
        if len(filled) > 1 and len(set(map(tuple, filled.values()))) > 1:
            raise at(
                self.sheet.place(self.header),
                f"each of the columns {listed(self.header.cells[c] for c in filled)} could be "
                f"the {role}. Rename all but one.",
            )
        return next(iter(filled.values()), None)

    def required(self, role: str) -> list[str]:
        """A column in which no cell may be empty."""
        cells = self.column(role) or [""] * len(self.rows)
        if "" in cells:
            row = self.rows[cells.index("")]
            short = self.sheet.ends_in_mid_line or len(row.cells) < len(self.header.cells)
            cut = f" {CUT_SHORT}" if short and row is self.sheet.rows[-1] else ""
            raise at(self.sheet.place(row), f"the {role} is missing.{cut}")
        check_calculated(cells, self.place, role)
        return cells


def find_table(text: str, vocabulary: Vocabulary, needs: Sequence[str]) -> Table | None:
    """The table in delimited text. The separator is the one that brings out the headings."""
    for separator, top in tops(text):
        table = Table.find(top, vocabulary, needs)
        # Split at its spaces, any sentence about jobs, machines and time would pass for headings.
        if table and (separator != " " or 2 * len(table.roles) > len(table.header.cells)):
            check_cells(text.count(separator))
            sheet = Sheet(
                list(_rows(text, separator)),
                mark="," if separator == ";" else ".",
                ends_in_mid_line=not text.endswith("\n"),
                separator=separator,
            )
            table = Table.find(sheet, vocabulary, needs)
            if table:
                _check_widths(table)
                return table
    return None


def tops(text: str) -> Iterator[tuple[str, Sheet]]:
    """The first rows of the text under each separator."""
    lines = [line[:10_000] for line in text[:200_000].split("\n") if any(map(str.isalpha, line))]
    for separator in _SEPARATORS:
        whole = islice(
            _rows("\n".join(lines[:_TITLE_ROWS])[:100_000], separator, careful=False), _TITLE_ROWS
        )
        yield separator, Sheet(list(whole))


def is_blank(cells: Iterable[str]) -> bool:
    """Whether a row is empty, or only a rule drawn with dashes and the like."""
    return not "".join(cells).strip("-=:+`")


def split_cells(line: str, separator: str) -> list[str]:
    return [cell for row in _rows(line, separator, careful=False) for cell in row.cells if cell]


def _rows(text: str, separator: str, *, careful: bool = True) -> Iterator[Row]:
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


def _check_widths(table: Table) -> None:
    width = len(table.header.cells)
    for row in table.rows:
        if len(row.cells) > width and any(row.cells[width:]) and not row.cells[0].startswith("#"):
            raise at(
                row.number,
                f"this row has {len(row.cells)} cells, but there are {width} headings. Put "
                "quotation marks around a name or a decimal number that holds the separator.",
            )
