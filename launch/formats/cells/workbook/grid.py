"""A sheet while it is being read, whichever program saved it."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from swarmshop.formats.cells.dates import EPOCH, date_text, span_text
from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.cells.sheets import Row, Sheet, is_blank
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.cells.workbook.display import (
    number_text,
    shown_by,
    with_first_word,
    with_words,
)
from swarmshop.formats.errors import Uncalculated
from swarmshop.solver.errors import InputError

_MAX_ROWS = 2**20  # as in a spreadsheet


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends belong to it."""

    top: int
    bottom: int
    left: int
    right: int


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
        """In the first year of the calendar it is a length, such as `1 12:00` for 36 hours."""
        days = (span := moment - self.epoch).days
        if days == 0 or (shows_time and abs(days) < 366 and not is_earlier()):
            return length_text(span)
        day, clock = date_text(moment).split()
        if not shows_time and clock != "00:00:00" and moment.year < 9999:
            self.doubts[row, column] = "its format hides a time of day, so only the day is read"
        return f"{day} {clock}" if shows_time else day

    def number(self, value: float, format: str, row: int, column: int) -> str:
        """A number as its format shows it: a date, a length of time, or itself."""
        shown, last = shown_by(format), (datetime.max - self.epoch).days
        if is_earlier() and not (shown.time or shown.day):
            return with_first_word(value, format)
        if not (shown.day or shown.time):
            return with_words(value, shown.texts, shown.padding)
        if shown.day and 0 <= value <= last + 1:
            moment = self.epoch + timedelta(days=min(value, last))
            return self.date(moment, shown.time, row, column)
        if shown.time and abs(value) < last:
            return length_text(timedelta(days=value))
        return number_text(value)

    def sheet(self) -> Sheet:
        width = max(map(len, self.rows.values()), default=0)
        check_cells(width * len(self.rows))
        for cells in self.rows.values():
            cells.extend([""] * (width - len(cells)))
        self._fill_merges(width)
        return Sheet(
            [Row(number, cells) for number, cells in sorted(self.rows.items())],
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
        numbers = sorted(self.rows)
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


def length_text(span: timedelta) -> str:
    """A fraction of a day is seldom exact. Unless it is whole milliseconds, it is rounded."""
    seconds = span.total_seconds()
    is_exact = abs(seconds - round(seconds, 3)) < 2e-6
    return span_text(timedelta(seconds=round(seconds, 3 if is_exact else 2)))


def uncalculated(row: int, column: int) -> str:
    return Uncalculated(Sheet.reference(row, column))
