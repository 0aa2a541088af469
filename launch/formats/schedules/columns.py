"""From the cells under a schedule's headings to a timetable."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from swarmshop.formats.cells.dates import day_order, read_date, serial_date
from swarmshop.formats.cells.numbers import UNITS, is_number, read_numbers, unit_of
from swarmshop.formats.errors import at, listed, quoted
from swarmshop.formats.schedules.timetable import RunDescription, Times, Timetable
from swarmshop.formats.tables.headings import (
    JOB,
    MACHINE,
    OPERATION,
    STEP,
    is_total,
    unit_in,
    words_of,
)
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.values import SERIAL_DAYS
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import check_size
from swarmshop.solver.model.timescale import SECONDS

NEEDS = ("job", "start")
VOCABULARY = {
    "job": JOB,
    "machine": MACHINE,
    "operation": OPERATION,
    "step": STEP,
    "start": ("start starttime startdate startingtime begin starts", "from"),
    "end": ("end endtime enddate finish finishtime completion completiontime ends", "stop to"),
    "duration": ("duration dur processingtime",),
    "changeover": ("changeover",),
    "unit": ("unit",),
    "now": ("now",),
    "moved": ("moved",),
    "format": ("format",),
}
_NAMES = ("job", "step", "operation", "machine")
_DATE = re.compile(r"\d+[./-] ?\d+[./-] ?\d|\d{4}.*\d:\d|[^\W\d_]{3}.*\d{4}|\d-[^\W\d_]{3}-\d")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]{1,20})?")
_MINUTE, _SECOND = timedelta(minutes=1), timedelta(seconds=1)


class _Column(NamedTuple):
    heading: str
    cells: list[str]

    @property
    def has_dates(self) -> bool:
        first = next(filter(None, self.cells))[:100]
        return self.has_serials if is_number(first) else bool(_DATE.search(first))

    @property
    def has_serials(self) -> bool:
        """Dates that have lost their format in a spreadsheet, such as 46391.25."""
        if unit_in(self.heading) or not {"time", "date"} & set(words_of(self.heading)):
            return False
        matches = list(map(_SERIAL.fullmatch, self.cells))
        are_days = all(match and int(match[1]) in SERIAL_DAYS for match in matches)
        return are_days and not all(map(str.isdecimal, self.cells))


def timetable_of(
    tables: Sequence[Table], run: RunDescription, *, day_first: bool | None, newest: int
) -> Timetable:
    """Several tables, such as a work list for each machine, are one timetable."""
    reader = _Reader(tables, day_first)
    for version in set(reader.cells("format")) - {""}:
        check_version(version, newest)
    if len(units := {UNITS.get(cell.lower()) for cell in reader.cells("unit") if cell}) > 1:
        raise InputError("its column of units has several. Use one unit.")
    unit = next(iter(units), None) or run.unit
    times = {"start": reader.moments("start", unit, run.time_zero)}
    zero = run.time_zero or reader.time_zero
    if "end" in reader.columns:
        times["end"] = reader.moments("end", unit, zero)
    for role in reader.columns.keys() & {"duration", "changeover"}:
        times[role] = reader.numbers(role, reader.columns[role], unit)
    names = {role: reader.names(role) for role in _NAMES if role in reader.columns}
    run = run._replace(unit=unit, time_zero=zero)
    if reader.columns.keys() >= {"now", "format"}:  # as in schedule.csv
        now = reader.numbers("now", reader.columns["now"], unit).values
        now_of_run = Times([max(now)], unit, zero) if any(now) else None
        run = run._replace(now=now_of_run, replans="moved" in reader.columns)
    return Timetable(reader.places, times, names, {}, run, reader.contradictions)


def check_version(version: str, newest: int) -> None:
    if not re.fullmatch(rf"[1-{newest}]([.,]0*)?", version):
        raise InputError(
            f"its format is {quoted(version)}, but this swarmshop reads up to format {newest}. "
            "If a newer one wrote it, upgrade."
        )


class _Reader:
    def __init__(self, tables: Sequence[Table], day_first: bool | None) -> None:
        self.places: list[str] = []
        self.contradictions: dict[int, str] = {}
        self.time_zero: datetime | None = None  # if numbers and dates together give it
        self._mark = tables[0].sheet.mark
        found: dict[tuple[str, str, int], list[str]] = {}
        for table in tables:
            kept, headings = _without_totals(table), table.header.cells
            for role, columns in table.roles.items():
                for column in columns:
                    key = (role, headings[column], headings[:column].count(headings[column]))
                    cells, own = found.setdefault(key, []), table.cells(column)
                    cells += [""] * (len(self.places) - len(cells)) + [own[row] for row in kept]
            self.places += map(table.place, kept)
        if not self.places:
            raise InputError("it has a schedule's headings, but no rows under them.")
        check_size(operations=len(self.places))
        self.columns: dict[str, list[_Column]] = {}
        for (role, heading, _), cells in found.items():
            if any(cells):
                cells += [""] * (len(self.places) - len(cells))
                self.columns.setdefault(role, []).append(_Column(heading, cells))
        for role in set(NEEDS) - self.columns.keys():
            raise at(self.places[0], f"the {role} is missing.")
        both = self.columns["start"] + self.columns.get("end", [])
        dates = {cell for column in both if column.has_dates for cell in column.cells}
        self._day_first = day_order(sorted(dates), day_first)

    def cells(self, role: str) -> list[str]:
        return _only(role, self.columns[role]).cells if role in self.columns else []

    def names(self, role: str) -> list[str]:
        cells = self.cells(role)
        if role == "job" and "" in cells:
            raise at(self.places[cells.index("")], "the job is missing.")
        return cells

    def numbers(self, role: str, columns: list[_Column], unit: str | None) -> Times:
        heading, cells = _only(role, columns)
        cells = [cell or "0" for cell in cells] if role in ("changeover", "now") else cells
        values = read_numbers(cells, self.places.__getitem__, role, mark=self._mark, signed=True)
        written = (unit_of(cell) for cell in set(cells) if not cell.isdecimal())
        return Times(values, next(filter(None, written), None) or unit_in(heading) or unit)

    def moments(self, role: str, unit: str | None, zero: datetime | None) -> Times:
        """Of numbers and dates side by side, the numbers are exact, and the dates give time 0."""
        plain = [column for column in self.columns[role] if not column.has_dates]
        dated = [column for column in self.columns[role] if column.has_dates]
        if not plain:
            return times_of(self._dates(role, _only(role, dated), self._day_first))
        times = self.numbers(role, plain, unit)._replace(origin=zero)
        if not dated or times.unit is None:
            return times
        # A spreadsheet may have put the day or the month first, and the numbers tell which.
        orders = [True, False] if self._day_first is None else [self._day_first]
        column = _only(role, dated)
        fits = [_fit(times, self._dates(role, column, order)) for order in orders]
        best = [fit for fit in fits if len(fit[1]) == min(len(off) for _, off in fits)]
        if len({origin for origin, _ in best}) > 1:
            self._dates(role, column, None)  # asks which it is
        self.time_zero, off = best[0]
        for row in off:
            self.contradictions[row] = (
                f"{quoted(plain[0].heading)} and {quoted(column.heading)} give different times. "
                "Change both, or delete one of the columns."
            )
        return times._replace(origin=self.time_zero)

    def _dates(self, role: str, column: _Column, day_first: bool | None) -> list[datetime]:
        if column.has_serials:
            return [serial_date(Fraction(cell.replace(",", "."))).start for cell in column.cells]
        dates = {}
        for cell in dict.fromkeys(column.cells):
            try:
                dates[cell] = read_date(cell, day_first).start
            except InputError as error:
                problem = f"{quoted(cell)} {error}" if cell else "is missing."
                raise at(self.places[column.cells.index(cell)], f"the {role} {problem}") from None
        return [dates[cell] for cell in column.cells]


def times_of(dates: Sequence[datetime]) -> Times:
    first = min(dates)
    return Times([(date - first) // _SECOND for date in dates], "seconds", first)


def _fit(times: Times, dates: list[datetime]) -> tuple[datetime, list[int]]:
    """The time 0 that most rows imply, and the other rows. Dates may have lost their seconds."""
    assert times.unit is not None
    grain = 1 if any(date.second for date in dates) else _MINUTE.seconds
    first, length = min(dates), SECONDS[times.unit]
    implied = [
        (date - first) // _SECOND - round(Fraction(time) * length)
        for date, time in zip(dates, times.values, strict=True)
    ]
    if times.origin is None:
        zero = Counter(-(-each // grain) * grain for each in implied).most_common(1)[0][0]
    else:
        zero = (times.origin - first) // _SECOND
    origin = Times([zero], "seconds", first).dates()[0]
    return origin, [row for row, each in enumerate(implied) if abs(each - zero) >= grain]


def _only(role: str, columns: list[_Column]) -> _Column:
    if any(column.cells != columns[0].cells for column in columns):
        headings = listed(column.heading for column in columns)
        raise InputError(f"each of the columns {headings} could be the {role}. Rename all but one.")
    return columns[0]


def _without_totals(table: Table) -> list[int]:
    """A job may be called Total, but then its row says what runs where and when."""
    telling = [table.cells(c) for role in (*_NAMES, "start") for c in table.roles.get(role, ())]
    telling = [cells for cells in telling if any(cells)]
    return [
        index
        for index, row in enumerate(table.rows)
        if all(cells[index] for cells in telling) or not any(map(is_total, row.cells))
    ]
