"""Rows of cells, whatever file they came from."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from swarmshop.formats.errors import check_calculated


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


def is_blank(cells: Iterable[str]) -> bool:
    """Whether a row is empty, or only a rule drawn with dashes and the like."""
    return not "".join(cells).strip("-=:+`")
