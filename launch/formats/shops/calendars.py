"""When each machine works: from the tables of shifts and of downtime."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Amount, Number
from swarmshop.formats.cells.dates import DAY, Date
from swarmshop.formats.cells.lists import split_list
from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import at, listed_in_full, nearest, quoted
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.timeline import Ticks, Timeline
from swarmshop.formats.tables.columns import DOWNTIME, SHIFTS
from swarmshop.formats.tables.values import Values
from swarmshop.solver.model.calendar import Calendar

Span = tuple[Number, Number]
_ALWAYS = ("24/7", "24x7", "always", "24h")
_WEEKS_AHEAD = 104  # single days of overtime come round again only after so many weeks
_MOST_WEEKS = 1100
_FOR_GOOD = Date(datetime(9000, 1, 1))  # Only 9999-12-31 is read as a later date.
_LONGEST = 18 * 3600  # a night shift that is longer may be a day like `9` to `5`


class _Shift(NamedTuple):
    days: tuple[int, ...] | Date
    start: int  # in seconds from midnight
    end: int  # 0 marks a day off

    @property
    def is_weekly(self) -> bool:
        return bool(self.end) and not isinstance(self.days, Date)


_Weekly = list[tuple[int, _Shift]]  # by weekday
_Dated = list[tuple[datetime, _Shift]]


class Hours(NamedTuple):
    """A `Calendar` in the shop's unit."""

    period: Number = 0
    shifts: tuple[Span, ...] = ()
    downtime: tuple[Span, ...] = ()

    def calendar(self, ticks: Ticks, earlier: int = 0) -> Calendar:
        """It begins so many ticks before time 0."""
        shifts, downtime = (
            tuple((ticks(start) + earlier, ticks(end) + earlier) for start, end in spans)
            for spans in (self.shifts, self.downtime)
        )
        return Calendar(ticks(self.period), shifts, downtime)

    def times(self) -> Iterator[Number]:
        yield self.period
        yield from (time for span in (*self.shifts, *self.downtime) for time in span)


def read_hours(tables: Sequence[Values], machines: Machines, line: Timeline) -> list[Hours]:
    """[machines] Machines that work alike share one object."""
    shifts = _shifts([values for values in tables if values.kind is SHIFTS], machines, line.notes)
    everywhere, own = _downtime(
        [values for values in tables if values.kind is DOWNTIME], machines, line
    )
    weeks = {pattern: _hours(pattern, line) for pattern in dict.fromkeys(shifts)}
    keys = [(pattern, tuple(own.get(machine, ()))) for machine, pattern in enumerate(shifts)]
    hours = {
        (pattern, down): (week := weeks[pattern])._replace(
            downtime=(*week.downtime, *everywhere, *down)
        )
        for pattern, down in set(keys)
    }
    return [hours[key] for key in keys]


@dataclass
class _Patterns:
    usual: list[_Shift] = field(default_factory=list)
    by_calendar: dict[str, list[_Shift]] = field(default_factory=dict)
    by_machine: dict[int, list[_Shift]] = field(default_factory=dict)


def _shifts(
    tables: Sequence[Values], machines: Machines, notes: list[str]
) -> list[tuple[_Shift, ...]]:
    patterns = _Patterns()
    followed = {
        folded(name) for values, row in machines.rows if (name := values.get("calendar", row))
    }
    spare: dict[str, None] = {}
    for values in tables:
        if "days" not in values and "date" not in values:
            notes.append(f"the {values.table.sheet.label} names no days, so it is for all seven.")
        for row in range(len(values)):
            if not (shifts := _in_row(values, row)):
                continue
            chosen, cell = machines.chosen(values, row), values.get("calendar", row) or ""
            for name in [cell] if folded(cell) in followed else split_list(cell):
                patterns.by_calendar.setdefault(folded(name), []).extend(shifts)
                if folded(name) not in followed and chosen is None:
                    if not machines.knows(name):
                        spare[name] = None
                    for machine in machines.members.get(folded(name), ()):
                        patterns.by_machine.setdefault(machine, []).extend(shifts)
            for machine in chosen or ():
                patterns.by_machine.setdefault(machine, []).extend(shifts)
            if chosen is None and not cell:
                patterns.usual.extend(shifts)
    if spare:
        notes.append(f"calendars that no machine names: {listed_in_full(spare)}.")
    if followed.difference(_ALWAYS) and not tables:
        notes.append("machines name calendars, but there are no shifts, so they always work.")
        return [()] * machines.size
    found = [tuple(_pattern(machine, machines, patterns)) for machine in range(machines.size)]
    for machine, pattern in enumerate(found):
        if pattern and not any(shift.end for shift in pattern):
            name = quoted(machines.names[machine]) if machines.names else machine
            problem = f"machine {name} has days off, but no shifts. Add them, or use downtime."
            raise tables[0].unclear(0, None, problem)
    closed = {shift for shift in patterns.usual if not shift.end and isinstance(shift.days, Date)}
    if not all(map(closed.issubset, set(found))):
        notes.append(
            "a closed date with no calendar does not stop machines that have one, or shifts of "
            "their own. To stop every machine, put it in the downtime."
        )
    return found


def _pattern(machine: int, machines: Machines, patterns: _Patterns) -> list[_Shift]:
    own = patterns.by_machine.get(machine, [])
    values, row = machines.rows[machine] if machines.rows else (None, 0)
    if values is None or (name := values.get("calendar", row)) is None:
        # Shifts on single dates come on top of the usual week.
        weekly = any(shift.is_weekly for shift in own)
        return own if weekly else _together(patterns.usual, own)
    if folded(name) not in (*patterns.by_calendar, *_ALWAYS):
        hint = nearest(name, list(patterns.by_calendar))
        raise at(
            values.place(row),
            f"the calendar {quoted(name)} has no shifts.{hint} Add them, or call it 24/7.",
        )
    return _together(patterns.by_calendar.get(folded(name), []), own)


def _together(shared: list[_Shift], own: list[_Shift]) -> list[_Shift]:
    """A machine's own days off take it out of the shifts that it shares."""
    closed = [shift.days for shift in own if not shift.end]
    weekdays = {day for days in closed if not isinstance(days, Date) for day in days}
    kept = []
    for shift in shared:
        if isinstance(shift.days, Date):
            kept += [] if shift.days in closed else [shift]
        elif days := tuple(day for day in shift.days if day not in weekdays):
            kept.append(shift._replace(days=days))
    return [*kept, *own]


def _in_row(values: Values, row: int) -> list[_Shift]:
    start, end, spans = (values.get(role, row) for role in ("from", "to", "hours"))
    if spans is None and (start is None) != (end is None):
        what = "start" if start is None else "end"
        raise values.unclear(row, None, values.table.missing(row, what))
    days = values.get("date", row) or values.get("days", row)
    if spans is None and start is None:
        return [_Shift(days, 0, 0)] if days else []
    if days is None and ("days" in values or "date" in values):
        raise values.unclear(row, None, "the days are missing. Write them like Mon-Fri.")
    shifts = [_shift(days or tuple(range(7)), *span) for span in spans or [(start, end)]]
    if any(shift.end > DAY and _LONGEST < shift.end - shift.start < DAY for shift in shifts):
        values.notes.append(
            f"{values.place(row)}: this shift is taken to end on the next day. "
            "Write 5 in the afternoon as 17:00."
        )
    first, last = values.get("break_from", row), values.get("break_to", row)
    if (first is None) != (last is None):
        what = "break's start" if first is None else "break's end"
        raise values.unclear(row, None, values.table.missing(row, what))
    for pause in [*(values.get("breaks", row) or ()), *[(first, last)] * (first != last)]:
        if (parts := _around(shifts, *pause)) is None:
            raise values.unclear(row, None, "the break does not lie inside the shift.")
        shifts = parts
    return shifts


def _around(shifts: list[_Shift], start: int, end: int) -> list[_Shift] | None:
    """The shifts with a break taken out of the one that holds it, perhaps after midnight."""
    for index, shift in enumerate(shifts):
        begins = shift.start + (start - shift.start) % DAY
        ends = begins + (end - start) % DAY
        if ends <= shift.end and ends - begins < shift.end - shift.start:
            parts = [shift._replace(end=begins), shift._replace(start=ends)]
            return [*shifts[:index], *(p for p in parts if p.start < p.end), *shifts[index + 1 :]]
    return None


def _shift(days: tuple[int, ...] | Date, start: int, end: int) -> _Shift:
    end = DAY if end in (DAY - 60, DAY - 1) else end  # 23:59 is meant as midnight
    return _Shift(days, start, end if end > start else end + DAY)


def _hours(pattern: Sequence[_Shift], line: Timeline) -> Hours:
    if not pattern:
        return Hours()
    assert line.zero is not None

    def span(day: datetime, shift: _Shift) -> Span:
        start, end = (Date(day + timedelta(seconds=time)) for time in shift[1:])
        return line.number(start), line.number(end)

    today = line.zero.replace(hour=0, minute=0, second=0)
    weekly = [(day, s) for s in pattern if not isinstance(s.days, Date) for day in s.days]
    dated = [(shift.days.start, shift) for shift in pattern if isinstance(shift.days, Date)]
    weekly, dated, holidays = _without_days_off(weekly, dated, line.notes)
    first, weeks, closed = today, 1, [span(*shift) for shift in holidays]
    if dated and weekly:
        near = range(-1, 7 * _MOST_WEEKS)
        dated = [(day, shift) for day, shift in dated if (day - today).days in near]
        weeks += max([(day - today).days // 7 + _WEEKS_AHEAD for day, _ in dated], default=0)
    elif dated:
        first, last = min(day for day, _ in dated), max(day for day, _ in dated)
        weeks += (last - first).days // 7
        closed = [(min(opens := line.number(Date(first)), 0), opens)]
        note = f"the shifts end on {last.date()}. After that, the same weeks are taken to repeat."
        line.notes.append(note)
    monday = first - timedelta(days=first.weekday())
    days = [(monday + timedelta(7 * k + day), s) for k in range(weeks) for day, s in weekly]
    spans = tuple(span(day, shift) for day, shift in [*days, *dated])
    return Hours(line.number(Amount(weeks, "weeks")), spans, tuple(closed))


def _without_days_off(
    weekly: _Weekly, dated: _Dated, notes: list[str]
) -> tuple[_Weekly, _Dated, _Dated]:
    """The third part has the weekly shifts that closed dates cancel."""
    weekdays_off = {day for day, shift in weekly if not shift.end}
    weekly = [(day, shift) for day, shift in weekly if shift.end]
    dates_off = {day for day, shift in dated if not shift.end}
    dated = [(day, shift) for day, shift in dated if shift.end]
    if weekdays_off & dict(weekly).keys() or (weekly and dates_off & dict(dated).keys()):
        notes.append("a day is closed in one row, but has a shift in another, which counts.")
    dates = sorted(dates_off.difference(dict(dated)))
    return weekly, dated, [(d, shift) for d in dates for day, shift in weekly if day == d.weekday()]


def _downtime(
    tables: Sequence[Values], machines: Machines, line: Timeline
) -> tuple[list[Span], dict[int, list[Span]]]:
    everywhere: list[Span] = []
    own: dict[int, list[Span]] = {}
    for values in tables:
        for row, start in enumerate(values.required("from")):
            end, length = values.get("to", row), values.get("duration", row)
            if end is None and length is None:
                raise values.unclear(row, None, values.table.missing(row, "end"))
            if (end := start + length if end is None else end) < start:
                raise values.unclear(row, None, "this downtime ends before it begins.")
            if end == start:
                values.notes.append(f"{values.place(row)}: this downtime takes no time.")
            chosen = machines.chosen(values, row)
            if line.zero and end > line.number(_FOR_GOOD):
                if start <= (line.now or 0):
                    machines.retired.update(range(machines.size) if chosen is None else chosen)
                    continue
                end = start + line.number(Amount(3653, "days"))
                values.notes.append(
                    f"{values.place(row)}: this downtime is for good. Work that has no other "
                    "machine, and cannot end before it, is shown ten years later."
                )
            if chosen is None:
                everywhere.append((start, end))
            for machine in chosen or ():
                own.setdefault(machine, []).append((start, end))
    return everywhere, own
