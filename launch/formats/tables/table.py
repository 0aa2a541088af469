"""The table under a row of headings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from swarmshop.formats.cells.delimited import TITLE_ROWS, rows_of, tops
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import CUT_SHORT, at, check_calculated, listed
from swarmshop.formats.tables.headings import Vocabulary, columns_of


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    roles: dict[str, list[int]]
    rows: list[Row]

    @classmethod
    def find(cls, sheet: Sheet, vocabulary: Vocabulary, needs: Iterable[str]) -> "Table | None":
        """The table under the first row that has a heading for each needed role."""
        for position, header in enumerate(sheet.rows[:TITLE_ROWS]):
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
                list(rows_of(text, separator)),
                mark="," if separator == ";" else ".",
                ends_in_mid_line=not text.endswith("\n"),
                separator=separator,
            )
            table = Table.find(sheet, vocabulary, needs)
            if table:
                _check_widths(table)
                return table
    return None


def _check_widths(table: Table) -> None:
    width = len(table.header.cells)
    for row in table.rows:
        if len(row.cells) > width and any(row.cells[width:]) and not row.cells[0].startswith("#"):
            raise at(
                row.number,
                f"this row has {len(row.cells)} cells, but there are {width} headings. Put "
                "quotation marks around a name or a decimal number that holds the separator.",
            )
