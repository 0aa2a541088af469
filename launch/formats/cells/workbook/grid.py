"""A sheet while it is being read, whichever program saved it."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from swarmshop.formats.cells.dates import EPOCH, date_text, span_text
from swarmshop.formats.cells.numbers import UNITS, Stored, is_number
from swarmshop.formats.cells.sheets import Row, Sheet, is_blank
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import Uncalculated
from swarmshop.solver.errors import InputError

_MAX_ROWS = 2**20  # as in a spreadsheet


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends belong to it."""

    top: int
    bottom: int
    left: int
    right: int


class Shown(NamedTuple):
    """What a number format shows."""

    day: bool
    time: bool
    unit: str | None = None  # as in `0.0 "h"`


@dataclass
class Grid:
    name: str
    is_hidden: bool = False
    epoch: datetime = EPOCH
    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    doubts: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    size: int = 0

    def add(self, number: int, cells: list[str]) -> None:
        self.size += len(cells) + 1
        check_cells(self.size)
        if number > _MAX_ROWS:
            raise InputError(f"a sheet has more than the limit of {_MAX_ROWS:,} rows.")
        if not is_blank(cells):
            self.rows[number] = cells

    def date(self, moment: datetime, shows_time: bool, row: int, column: int) -> str:
        if not shows_time and not date_text(moment).endswith("00:00:00"):
            self.doubts[row, column] = "its format hides a time of day, so only the day is read"
        return date_text(moment, whole_day=not shows_time)

    def number(self, value: float, format: str, row: int, column: int) -> str:
        """A number as its format shows it: a date, a length of time, or itself."""
        shown = shown_by(format)
        if shown.day and 1 <= value < 2_900_000:
            return self.date(self.epoch + timedelta(days=value), shown.time, row, column)
        if shown.time and abs(value) < 2_900_000:
            return span_text(timedelta(days=value))
        return f"{number_text(value)} {shown.unit}" if shown.unit else number_text(value)

    def sheet(self) -> Sheet:
        width = max(map(len, self.rows.values()), default=0)
        check_cells(width * len(self.rows))
        for cells in self.rows.values():
            cells.extend([""] * (width - len(cells)))
        self._fill_merges(width)
        return Sheet(
            [Row(number, cells) for number, cells in self.rows.items()],
            self.name,
            unit="row",
            hidden=frozenset(self.hidden_rows),
            hidden_columns=frozenset(self.hidden_columns),
            is_hidden=self.is_hidden,
            epoch=self.epoch,
            doubts=self.doubts,
        )

    def _fill_merges(self, width: int) -> None:
        """A merged cell holds for each of its rows. Only a number holds for each column too."""
        numbers = list(self.rows)
        for top, bottom, left, right in self.merges:
            if top not in self.rows or left >= width or not (cell := self.rows[top][left]):
                continue
            across = min(right + 1, width) - left if is_number(cell) else 1
            if across > 1:
                self.doubts[top, left] = "merged across columns, and read for each of them"
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                self.size += across
                check_cells(self.size)
                self.rows[number][left : left + across] = [cell] * across


@lru_cache(1000)
def shown_by(format: str) -> Shown:
    literals = re.findall(r'"([^"]*)"', format)
    codes = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm', "", format.lower())
    time = bool(re.search("[hs]|\\[m", codes))
    day = bool(re.search("[dy]", codes)) or ("m" in codes and not time)
    unit = UNITS.get(literals[0].strip(" .").lower()) if literals else None
    # Alone, an m may be metres.
    return Shown(day, time, unit if unit and literals[0].strip() != "m" else None)


def number_text(value: float) -> str:
    return str(int(value)) if float(value).is_integer() else Stored(value)


def uncalculated(row: int, column: int) -> str:
    return Uncalculated(Sheet.reference(row, column))
