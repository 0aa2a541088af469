"""The one unit and the time 0 that all of a shop's times are counted in."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

from swarmshop.formats.cells.amounts import Amount, Number, is_amount, read_amounts, simplest
from swarmshop.formats.cells.dates import (
    SERIAL_DAYS,
    Date,
    day_order,
    has_zone,
    read_date,
    serial_date,
)
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.errors import listed_in_full, quoted
from swarmshop.formats.tables.columns import DOWNTIME, SHIFTS
from swarmshop.formats.tables.headings import meaning_of
from swarmshop.formats.tables.meanings import ends_in_strange_word, unknown_unit
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.units import may_be_minimum
from swarmshop.formats.tables.values import UnclearError, Values
from swarmshop.formats.tables.vocabulary import EDITION, Type
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import check_horizon
from swarmshop.solver.model.replanning import replan
from swarmshop.solver.model.timescale import SECONDS, between

LENGTHS = ("duration", "total", "per_piece", "rate", "setup")  # the parts of an operation's length
_NO_UNIT = "Pass --unit seconds, minutes or hours, or name it in a heading: 'duration (min)'."


@dataclass
class Timeline:
    unit: str | None
    zero: datetime | None = None
    now: Number | None = None
    notes: list[str] = field(default_factory=list)
    edition: int = EDITION
    begins_at_release: bool = False  # with no `now` to say whether that lies ahead

    def number(self, value: Amount | Date, *, end: bool = False, bare: str | None = None) -> Number:
        """`bare` is the unit of an amount that names none."""
        if isinstance(value, Date):
            assert self.zero is not None
            assert self.unit is not None
            return simplest(between(self.zero, value.end if end else value.start, self.unit))
        unit = value.unit or bare
        return Amount(value.value, unit).inside(self.unit) if unit and self.unit else value.value


class Ticks(NamedTuple):
    """The largest ticks that hold all times: `Instance.decimals` and `Instance.divisor`."""

    decimals: int
    divisor: int

    @classmethod
    def holding(cls, times: Iterable[Number | None]) -> "Ticks":
        distinct = [time for time in set(times) if time is not None]
        needed = lcm(*{time.denominator for time in distinct})
        divisor, decimals = needed // gcd(needed, 10 ** needed.bit_length()), 0
        while 10**decimals * divisor % needed:
            decimals += 1
        ticks = cls(decimals, divisor)
        check_horizon(max((abs(ticks(time)) for time in distinct), default=0), decimals)
        return ticks

    def ceiling(self, time: Number) -> Number:
        """The time, rounded up to whole ticks."""
        scale = 10**self.decimals * self.divisor
        return simplest(Fraction(ceil(time * scale), scale))

    def __call__(self, time: Number) -> int:
        return int(time * (10**self.decimals * self.divisor))


class _Times(NamedTuple):
    """A column of lengths or moments."""

    values: Values
    role: str
    distinct: list[Any]

    @property
    def type(self) -> Type:
        return self.values.kind.column(self.role).type

    @property
    def heading(self) -> str:
        table = self.values.table
        return table.heading(next(r for r in (self.role, "date", "from") if r in table.roles))

    @property
    def amounts(self) -> list[Amount]:
        return [each for each in self.distinct if isinstance(each, Amount)]

    @property
    def units(self) -> set[str]:
        return {amount.unit for amount in self.amounts if amount.unit}

    @property
    def plain_unit(self) -> str | None:
        """The unit of its bare numbers, if the other cells leave no doubt."""
        is_plain = len(self.units) == 1 and not any(amount.is_clock for amount in self.amounts)
        return next(iter(self.units)) if is_plain else None

    def unclear(self, value: Any, message: str) -> UnclearError:
        row = self.values[self.role].index(value)
        return self.values.unclear(row, self.role, f"{quoted(self.heading)} {message}")


def settle_times(tables: Sequence[Values], options: Options, day_first: bool | None) -> Timeline:
    """Turn every length and moment in the tables into a number. The operations come first."""
    for values in tables:
        if values.kind is DOWNTIME and "date" in values:
            _join_days(values)
    start, now = _given(options, day_first)
    columns = list(_columns(tables))
    main = next(column for role in LENGTHS for column in columns if column.role == role)
    shifts = next((values for values in tables if values.kind is SHIFTS), None)
    is_dated = bool(start or shifts or isinstance(now, Date) or _first_date(columns))
    # Plain times count from 0, so they do not all lie among the serial days.
    moments = [column for column in columns if column.type is not Type.LENGTH]
    are_serial = any(c.role == "release" for c in moments) and all(map(_serial_dates, moments))
    for column in moments:
        is_sure = is_dated or are_serial or "date" in meaning_of(column.heading)
        _read_serial_dates(column, is_sure and bool(is_dated or main.units or options.unit))
    for values in tables:
        if values.kind is DOWNTIME:
            _end_whole_days(values)
    columns = list(_columns(tables))
    units = {unit for column in columns for unit in column.units}
    line = Timeline(options.unit or min(units, key=SECONDS.__getitem__, default=None))
    line.edition = options.edition
    if is_dated or _first_date(columns):
        if line.unit is None:
            raise _without_unit(columns, shifts)
        line.zero = start.start if start else _default_zero(columns, now, line)
        counted = [c for c in columns if c.type is not Type.LENGTH and c.amounts]
        _begin_by_now(line, now, is_given=bool(start), has_numbers=bool(counted))
    line.notes += _zones(options)
    if options.edition > 2:
        _check_units_known(main, columns, options)
        line.notes += _unread_units(columns, options)
    usual = _usual_unit(main, columns, options, line)
    for column in columns:
        _convert(column, line, usual, options)
    if now:
        line.now = max(line.number(now), 0)
    if shifts and (long := [c.heading for c in columns if _lasts_days(c)]):
        line.notes.append(f"in {listed_in_full(long)}, a day is 24 hours of working time.")
    return line


def with_options(shop: Instance, options: Options) -> Instance:
    """A shop of plain numbers with the unit, the start and the `now` that the caller gives."""
    if options.columns or options.show:
        name = "--column" if options.columns else "--show"
        raise InputError(f"{name} is for tables with headings, and this shop has none.")
    if not (options.unit or options.start or options.now):
        return shop
    given = [text for text in (options.start, options.now) if text]
    start, now = _given(options, day_order(given, options.day_first))
    date = start or (now if isinstance(now, Date) else None)
    if date and not options.unit:
        raise InputError("With dates, the durations need a unit. Pass --unit.")
    line = Timeline(options.unit, date.start if date else None, edition=options.edition)
    _begin_by_now(line, now, is_given=True, has_numbers=bool(shop.release.any()))
    shop = replace(
        shop,
        unit=line.unit,
        time_zero=line.zero,
        warnings=(*shop.warnings, *line.notes, *_zones(options)),
    )
    return replan(shop, None, Fraction(line.number(now))) if now else shop


def _given(options: Options, day_first: bool | None) -> tuple[Date | None, Amount | Date | None]:
    start = read_moment(options.start, "--start", day_first) if options.start else None
    if isinstance(start, Amount):
        raise InputError(f"--start {quoted(options.start or '')} is not a date like 2027-01-05.")
    return start, read_moment(options.now, "--now", day_first) if options.now else None


def _zones(options: Options) -> Iterator[str]:
    for name, text in ("--start", options.start), ("--now", options.now):
        if text and has_zone(text):
            yield f"the time zone in {name} {quoted(text)} is left out: it is the wall clock."


def read_moment(text: str, what: str, day_first: bool | None) -> Amount | Date:
    if is_number(text) or is_amount(text):
        (amount,) = read_amounts([text], lambda _: what, "time", signed=True)
        if not amount.is_clock:
            return amount
    try:
        return read_date(text, day_first)
    except InputError as error:
        raise InputError(f"{what} {quoted(text)} {error}") from None


def _columns(tables: Sequence[Values]) -> Iterator[_Times]:
    for values in tables:
        for role, cells in values.columns.items():
            if values.kind.column(role).type.is_time and cells.count(None) < len(cells):
                yield _Times(values, role, [c for c in dict.fromkeys(cells) if c is not None])


def _first_date(columns: Sequence[_Times]) -> tuple[_Times, Date] | None:
    dated = ((c, each) for c in columns for each in c.distinct if isinstance(each, Date))
    return next(dated, None)


def _join_days(values: Values) -> None:
    """A row with a `date` lasts that day, or between its times of that day."""
    starts, ends = list(values["from"]), list(values["to"])
    for row, day in enumerate(values.columns.pop("date")):
        for times in (starts, ends) if day else ():
            if isinstance(time := times[row], Amount):
                seconds = time._replace(unit=time.unit or "hours").inside("seconds")
                if seconds > 86_400:
                    raise values.unclear(row, None, "beside a date, give times of day like 14:30.")
                times[row] = Date(day.start + timedelta(seconds=float(seconds)))
        starts[row] = starts[row] or day
        if day and isinstance(ends[row], Date) and ends[row].end < starts[row].start:
            ends[row] = Date(ends[row].start + timedelta(days=1))
        elif day and ends[row] is None and values.get("duration", row) is None:
            ends[row] = day
    values.columns |= {"from": starts, "to": ends}


def _serial_dates(column: _Times) -> dict[Amount, Date]:
    """The column's numbers as dates, if all are like `46391` or all are like `20270104`."""
    amounts = [] if column.units else column.amounts
    if all(int(amount.value) in SERIAL_DAYS for amount in amounts):
        return {a: serial_date(a.value, column.values.table.sheet.epoch) for a in amounts}
    with suppress(ValueError):
        if all(20_000_101 <= amount.value < 21_000_000 for amount in amounts):
            return {a: Date(datetime.strptime(str(a.value), "%Y%m%d"), True) for a in amounts}
    return {}


def _read_serial_dates(column: _Times, is_sure: bool) -> None:
    values, numbers = column.values, f"the numbers in {quoted(column.heading)}"
    if not (meant := _serial_dates(column)):
        # Dates such as `270301` and `01032027` have too many forms to be told apart.
        least = min((a.value for a in column.amounts if a.value and not a.unit), default=0)
        if least >= (10**5 if is_sure else 10**6):
            values.notes.append(
                f"{numbers} are read as times from 0. If they are dates, write them like "
                "2027-01-05."
            )
        return
    amount, date = next(iter(meant.items()))
    day = date.start.date()
    if is_sure:
        values.columns[column.role] = [meant.get(cell, cell) for cell in values[column.role]]
        values.notes.append(f"{numbers} are read as dates: {int(amount.value)} is {day}.")
    else:
        values.notes.append(
            f"{numbers} are read as times from 0. If they are dates, so that {int(amount.value)} "
            f"is {day}, pass --start and --unit."
        )


def _without_unit(columns: Sequence[_Times], shifts: Values | None) -> InputError:
    if found := _first_date(columns):
        return found[0].unclear(found[1], f"has dates, so the durations need a unit. {_NO_UNIT}")
    if shifts:
        return shifts.unclear(0, None, f"with shifts, the durations need a unit. {_NO_UNIT}")
    return InputError(f"with dates, the durations need a unit. {_NO_UNIT}")


def _default_zero(columns: Sequence[_Times], now: object, line: Timeline) -> datetime:
    def dates(*roles: str) -> list[Date]:
        cells = (each for column in columns if column.role in roles for each in column.distinct)
        return [each for each in cells if isinstance(each, Date)]

    if releases := dates("release"):
        line.begins_at_release = now is None
        return min(releases).start
    if past := [*dates("started", "finished"), *([now] if isinstance(now, Date) else [])]:
        return min(past).start
    zero = datetime.now().replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
    line.notes.append(
        f"no release is a date, so the plan starts at the next whole hour, {zero:%Y-%m-%d %H:%M}. "
        "--start chooses another time."
    )
    return zero


def _begin_by_now(line: Timeline, now: object, *, is_given: bool, has_numbers: bool) -> None:
    """Time 0 is never later than now. `has_numbers` says that some moments count from it."""
    if not (isinstance(now, Date) and line.zero and now.start < line.zero and line.edition > 2):
        return
    if is_given:
        later = f"--start, {line.zero:%Y-%m-%d %H:%M}, is later than --now"
        if has_numbers:
            raise InputError(f"{later}, and some times count from it. Leave out one of the two.")
        line.notes.append(f"{later}, so the plan begins at --now.")
    line.zero = now.start


def _check_units_known(main: _Times, columns: Sequence[_Times], options: Options) -> None:
    """A unit that is not known will do if all times are in it, or if `--unit` says what it is."""
    bare = [(c, a) for c in columns for a in c.amounts[:1] if not c.units]
    strange = {unit: (c, a) for c, a in bare if (unit := unknown_unit(c.heading))}
    units = {unit for column in columns for unit in column.units}
    for column, amount in bare:
        is_doubtful = may_be_minimum(column.heading, column.values.table)
        if is_doubtful and {*units, options.unit} - {"minutes", None}:
            message = "may be in minutes, or be a minimum. Name its unit: 'min wait (minutes)'."
            raise column.unclear(amount, message)
    others = set() if options.unit and not main.units else units
    for unit, (column, amount) in strange.items():
        if rival := min({*strange, *others} - {unit}, default=None):
            raise column.unclear(
                amount,
                f"seems to be in {quoted(unit)}, which is no known unit, and other times are in "
                f"{quoted(rival)}. Name each unit in its heading, as in 'duration (min)'.",
            )


def _unread_units(columns: Sequence[_Times], options: Options) -> Iterator[str]:
    """A heading that only `--column` explains may name a unit in words that are not known."""
    timed = [column for column in columns if column.type is Type.LENGTH]
    bare = [column for column in timed if not column.units]
    told = [c.heading for c in bare if c.role in options.headings_for(c.values.kind.name)]
    if timed[1:] and (strange := [each for each in told if ends_in_strange_word(each)]):
        yield (
            f"no known unit is named in {listed_in_full(strange)}, so all times with none are "
            "taken to be in the same. If they are not, name each unit, as in 'duration (min)'."
        )


def _usual_unit(
    main: _Times, columns: Sequence[_Times], options: Options, line: Timeline
) -> str | None:
    """The unit of a column that names none: that of the durations, or else the one given."""
    if main.units or options.unit:
        return main.plain_unit or options.unit
    named = [column for column in columns if column.units]
    for column in named:
        if column.plain_unit != line.unit:
            first = next(amount for amount in column.amounts if amount.unit)
            raise column.unclear(first, f"has a unit, but the durations have none. {_NO_UNIT}")
    if named:
        line.notes.append(
            f"{quoted(main.heading)} names no unit, and is taken to be in {line.unit}, like "
            f"{quoted(named[0].heading)}. --unit says otherwise."
        )
    return line.unit


def _convert(column: _Times, line: Timeline, usual: str | None, options: Options) -> None:
    bare = column.plain_unit or (options.unit if column.units else usual)
    for amount in column.amounts if line.unit else ():
        if amount.unit is None and amount.value and bare is None:
            raise column.unclear(amount, f"has a time with no unit among others. {_NO_UNIT}")
        if amount.is_clock and line.zero and column.type is not Type.LENGTH:
            raise column.unclear(amount, "has a time of day. Add its date: 2027-01-05 14:00.")
    has_bare = any(amount.unit is None and amount.value for amount in column.amounts)
    if has_bare and column.plain_unit and {options.unit, usual} - {None, bare}:
        line.notes.append(
            f"in {quoted(column.heading)}, numbers with no unit are taken to be in {bare}, like "
            "its other cells. If they are not, name their unit in the heading."
        )
    end, values = column.type is Type.END, column.values
    numbers = {each: line.number(each, end=end, bare=bare) for each in column.distinct}
    values.columns[column.role] = list(map(numbers.get, values[column.role]))


def _end_whole_days(values: Values) -> None:
    """Downtime from a day alone, with no end, lasts that day."""
    ends = values.columns["to"] = list(values["to"])
    for row, (start, length) in enumerate(zip(values["from"], values["duration"], strict=True)):
        if isinstance(start, Date) and start.whole_day and ends[row] is None and length is None:
            ends[row] = start


def _lasts_days(column: _Times) -> bool:
    return column.role in LENGTHS and bool(column.units & {"days", "weeks"})
