"""Rows of cells, whatever file they came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from swarmshop.formats.cells.dates import EPOCH
from swarmshop.formats.errors import check_calculated


class Row(NamedTuple):
    number: int
    cells: list[str]  # without spaces around them


@dataclass(frozen=True, eq=False)
class Sheet:
    rows: list[Row]  # without the blank ones
    name: str | None = None
    unit: str = "line"  # what a row is called in a message
    mark: str = "."  # the decimal mark to expect
    ends_in_mid_line: bool = False
    separator: str | None = None
    hidden: frozenset[int] = frozenset()  # the rows that a spreadsheet does not show
    hidden_columns: frozenset[int] = frozenset()
    is_hidden: bool = False
    kind: str = "sheet"  # what it is called in a message; a "file" has its suffix in `name`
    epoch: datetime = EPOCH  # day 0 of its serial dates
    doubts: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by row and column

    @property
    def title(self) -> str:
        return (self.name or "").rpartition(".")[0] if self.kind == "file" else self.name or ""

    @property
    def label(self) -> str:
        """For a message: `sheet 'Orders'`."""
        return f"{self.kind} {self.name!r}" if self.name else "table"

    def place(self, row: Row) -> str:
        within = f"{self.unit} {row.number}" if row.number else "keys"
        return f"{self.label}, {within}" if self.name else within

    @staticmethod
    def reference(row: int, column: int) -> str:
        """A cell as a spreadsheet calls it: `C3`."""
        before = Sheet.reference(row, column // 26 - 1).rstrip("0123456789") if column > 25 else ""
        return f"{before}{chr(ord('A') + column % 26)}{row}"

    def check_calculated(self, row: Row) -> None:
        check_calculated(row.cells, lambda _: self.place(row), "value of a cell")

    def as_text(self) -> str:
        """The rows as lines with tabs, each at its own number."""
        for row in self.rows:
            if any(map(str.isdecimal, row.cells)):
                self.check_calculated(row)
        rows = {row.number: "\t".join(row.cells).replace("\n", " ") for row in self.rows}
        return "".join(f"{rows.get(number, '')}\n" for number in range(1, max(rows) + 1))


def is_blank(cells: Iterable[str]) -> bool:
    """Whether a row is empty, or only a rule drawn with dashes and the like."""
    return not "".join(cells).strip("-=:+`")
