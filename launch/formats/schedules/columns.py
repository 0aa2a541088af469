"""From the cells under a schedule's headings to a timetable."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from swarmshop.formats.cells.amounts import is_amount
from swarmshop.formats.cells.dates import SERIAL_DAYS, day_order, has_zone, read_date, serial_date
from swarmshop.formats.cells.numbers import UNITS, is_number, split_unit
from swarmshop.formats.errors import at, bad_cell, quoted, rivals
from swarmshop.formats.schedules.timetable import RunDescription, Times, Timetable
from swarmshop.formats.tables.columns import JOB, MACHINE, OPERATION, STEP
from swarmshop.formats.tables.headings import is_total, unit_in, words_of
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.typed import Cells
from swarmshop.formats.tables.vocabulary import EDITION, Column, Kind, Type
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import check_size
from swarmshop.solver.model.ticks import Time, exact
from swarmshop.solver.model.timescale import SECONDS

SCHEDULE = Kind(
    "schedule",
    (
        JOB,
        MACHINE,
        OPERATION,
        STEP,
        Column(
            "start", Type.START, "start start_time start_date starting_time begin starts | from"
        ),
        Column(
            "end",
            Type.END,
            "end end_time end_date finish finish_time completion completion_time ends | stop to",
        ),
        Column("duration", Type.LENGTH, "duration dur processing_time"),
        Column("changeover", Type.LENGTH, "changeover"),
        Column("unit", Type.NAME, "unit"),
        Column("now", Type.START, "now"),
        Column("moved", Type.FLAG, "moved"),
        Column("format", Type.NAME, "format"),
        Column("edition", Type.NAME, "edition"),
    ),
    needs=(("job",), ("start",)),
)
_NAMES = ("job", "step", "operation", "machine")
_DATE = re.compile(r"\d+[./-] ?\d+[./-] ?\d|\d{4}.*\d:\d|[^\W\d_]{3}.*\d{4}|\d-[^\W\d_]{3}-\d")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]{1,20})?")
_YEAR = 366  # days
_MINUTE, _SECOND = timedelta(minutes=1), timedelta(seconds=1)


def timetable_of(
    tables: Sequence[Table], run: RunDescription, *, day_first: bool | None, newest: int
) -> Timetable:
    """Several tables, such as a work list for each machine, are one timetable."""
    columns = _Columns(tables, day_first, has_unit=bool(run.unit or run.fingerprint))
    for version in set(columns.texts("format")) - {""}:
        check_version(version, newest)
    if len(units := {UNITS.get(cell.lower()) for cell in columns.texts("unit") if cell}) > 1:
        raise InputError("its column of units has several. Use one unit.")
    unit = next(iter(units), None) or run.unit
    times = {"start": columns.moments("start", unit, run.time_zero)}
    zero = run.time_zero or columns.time_zero
    if "end" in columns.by_role:
        times["end"] = columns.moments("end", unit, zero)
    for role in columns.by_role.keys() & {"duration", "changeover"}:
        times[role] = _numbers(_only(columns.by_role[role]), unit)
    names = {role: columns.texts(role) for role in _NAMES if role in columns.by_role}
    if "" in names["job"]:
        raise at(columns.places[names["job"].index("")], "the job is missing.")
    run = run._replace(unit=unit, time_zero=zero)
    if "format" in columns.by_role:  # schedule.csv, which did not name edition 2
        run = run._replace(edition=edition_of(max(columns.texts("edition"), default=2)))
    if columns.by_role.keys() >= {"now", "format"}:  # as in schedule.csv
        now = _numbers(_only(columns.by_role["now"]), unit).values
        now_of_run = Times([max(now)], unit, zero) if any(now) else None
        run = run._replace(now=now_of_run, replans="moved" in columns.by_role)
    return Timetable(columns.places, times, names, {}, run, columns.contradictions, columns.zoned)


def check_version(version: str, newest: int) -> None:
    if not re.fullmatch(rf"[1-{newest}]([.,]0*)?", version):
        raise InputError(
            f"its format is {quoted(version)}, but this swarmshop reads up to format {newest}. "
            "If a newer one wrote it, upgrade."
        )


def edition_of(cell: object) -> int:
    """One that is not known is taken for today's."""
    return next(
        (n for n in range(1, EDITION) if re.fullmatch(rf"{n}([.,]0*)?", str(cell))), EDITION
    )


class _Columns:
    """The columns of several tables, each continued by those under the same heading."""

    def __init__(self, tables: Sequence[Table], day_first: bool | None, has_unit: bool) -> None:
        self.places: list[str] = []
        self.contradictions: dict[int, str] = {}
        self.time_zero: datetime | None = None  # if numbers and dates together give it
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
        self.by_role: dict[str, list[Cells]] = {}
        for (role, heading, _), texts in found.items():
            if any(texts):
                texts += [""] * (len(self.places) - len(texts))
                places = self.places.__getitem__
                typed = Cells(SCHEDULE.column(role), heading, texts, places, tables[0].sheet)
                self.by_role.setdefault(role, []).append(typed)
        for role in SCHEDULE.missing(self.by_role):
            raise at(self.places[0], f"the {role} is missing.")
        both = self.by_role["start"] + self.by_role.get("end", [])
        has_numbers = has_unit or not self.by_role.keys().isdisjoint({"format", "unit"})
        for each in (self.by_role.get(role, []) for role in ("start", "end")):
            each[:] = [_with_dates(cells, both, has_numbers) for cells in each]
        both = self.by_role["start"] + self.by_role.get("end", [])
        dates = {text for cells in both if _are_dates(cells) for text in cells.texts}
        self._day_first = day_order(sorted(dates), day_first)
        self.zoned = min(filter(has_zone, dates), default=None)

    def texts(self, role: str) -> list[str]:
        return _only(self.by_role[role]).texts if role in self.by_role else []

    def moments(self, role: str, unit: str | None, zero: datetime | None) -> Times:
        """Of numbers and dates side by side, the numbers are exact, and the dates give time 0."""
        plain = [cells for cells in self.by_role[role] if not _are_dates(cells)]
        dated = [cells for cells in self.by_role[role] if _are_dates(cells)]
        if not plain:
            return times_of(_dates(_only(dated), self._day_first))
        times = _numbers(_only(plain), unit)._replace(origin=zero)
        if not dated or times.unit is None:
            return times
        # A spreadsheet may have put the day or the month first, and the numbers tell which.
        orders = [True, False] if self._day_first is None else [self._day_first]
        column = _only(dated)
        fits = [_fit(times, _dates(column, order)) for order in orders]
        best = [fit for fit in fits if len(fit[1]) == min(len(off) for _, off in fits)]
        if len({origin for origin, _ in best}) > 1:
            _dates(column, None)  # asks which it is
        self.time_zero, off = best[0]
        for row in off:
            self.contradictions[row] = (
                f"{quoted(plain[0].heading)} and {quoted(column.heading)} give different times. "
                "Change both, or delete one of the columns."
            )
        return times._replace(origin=self.time_zero)


def _are_dates(cells: Cells) -> bool:
    first = next(filter(None, cells.texts))[:100]
    return not (is_number(first) or is_amount(first)) and bool(_DATE.search(first))


def _with_dates(cells: Cells, moments: Sequence[Cells], has_numbers: bool) -> Cells:
    """Dates that have lost their format in a spreadsheet, such as 46391.25, as dates again.

    Under a bare `start` they are known by lying close together, far from 0, with times of day.
    That does not hold for a file that says that it `has_numbers`.
    """
    if not (days := _serial_days(cells)):
        return cells
    every = [day for each in moments for day in _serial_days(each)]
    has_times = any(day.denominator > 1 for day in every)
    words = set(words_of(cells.heading))
    is_close = not has_numbers and max(every) - min(every) < _YEAR
    if not ("date" in words or (has_times and ("time" in words or is_close))):
        return cells
    texts = [serial_date(day, cells.sheet.epoch).start.isoformat(" ") for day in days]
    return replace(cells, texts=texts)


def _serial_days(cells: Cells) -> list[Fraction]:
    """Empty unless each cell could be a serial date."""
    matches = map(_SERIAL.fullmatch, cells.texts)
    if unit_in(cells.heading) or not all(m and int(m[1]) in SERIAL_DAYS for m in matches):
        return []
    return [Fraction(text.replace(",", ".")) for text in cells.texts]


def _dates(cells: Cells, day_first: bool | None) -> list[datetime]:
    return cells.each(lambda text: read_date(text, day_first).start)


def _numbers(cells: Cells, unit: str | None) -> Times:
    """They stay decimals, unlike a shop's amounts, as their digits tell if they were rounded."""
    if cells.column.role in ("changeover", "now"):
        cells = replace(cells, texts=[text or "0" for text in cells.texts])
    worded = [text for text in set(cells.texts) if not is_number(text)]
    # Of `1h 30m`, the minutes alone are no number with a unit.
    units = {unit if is_number(number) else None for number, unit in map(split_unit, worded)}
    unit = unit_in(cells.heading) or unit
    if any(map(is_amount, worded)) and (None in units or len(units) > 1):
        return _in_seconds(cells, unit)
    return Times(cells.numbers(signed=True), next(filter(None, units), None) or unit)


def _in_seconds(cells: Cells, unit: str | None) -> Times:
    """A column with cells like `1:30` or `1h 30m`, or in several units."""
    is_length = cells.column.type is Type.LENGTH
    amounts = cells.by_type() if is_length else cells.amounts(signed=True)
    seconds: list[Time] = []
    for row, amount in enumerate(amounts):
        if amount.value and not (amount.unit or unit):
            problem = "has no unit, unlike others. Name one in the heading: 'start (min)'."
            raise bad_cell(cells.places(row), cells.column.called, cells.texts[row], problem)
        time = amount._replace(unit=amount.unit or unit or "seconds").inside("seconds")
        seconds.append(exact(Decimal(time.numerator) / time.denominator))
    is_clock = not is_length and any(amount.is_clock for amount in amounts)
    return Times(seconds, "seconds", needs_unit=True, is_clock=is_clock)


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


def _only(columns: list[Cells]) -> Cells:
    first = columns[0]
    if any(cells.texts != first.texts for cells in columns):
        raise InputError(f"{rivals([cells.heading for cells in columns], first.column.role)}.")
    return first


def _without_totals(table: Table) -> list[int]:
    """A job may be called Total, but then its row says what runs where and when."""
    telling = [table.cells(c) for role in (*_NAMES, "start") for c in table.roles.get(role, ())]
    telling = [cells for cells in telling if any(cells)]
    return [
        index
        for index, row in enumerate(table.rows)
        if all(cells[index] for cells in telling) or not any(map(is_total, row.cells))
    ]
