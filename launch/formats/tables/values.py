"""From a table's cells to typed and checked values."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from swarmshop.formats.cells import dates, words
from swarmshop.formats.cells.amounts import Amount, fraction_of, is_amount, read_amounts
from swarmshop.formats.cells.dates import Date
from swarmshop.formats.cells.names import NO_VALUE
from swarmshop.formats.cells.numbers import Places, is_number, read_numbers
from swarmshop.formats.errors import (
    UNCALCULATED,
    PlacedError,
    at,
    check_calculated,
    listed_in_full,
    quoted,
)
from swarmshop.formats.tables.columns import Column, Kind, Type
from swarmshop.formats.tables.headings import unit_in
from swarmshop.formats.tables.recognition import Recognised
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.units import unit_columns, unit_named
from swarmshop.solver.errors import InputError

_DATED = (Type.START, Type.END, Type.DAY)
_NEVER = re.compile(r"\b(9999-12-31|(31[./-]12|12[./-]31)[./-]9999)")  # as ERP systems write it
_OFF = ("closed", "off", "free")
SERIAL_DAYS = range(36_526, 62_000)  # a spreadsheet's numbers for the years 2000 to 2069


class UnclearError(PlacedError):
    """A column that cannot be understood. Without a role, it is the whole table."""

    def __init__(self, message: str, source: Recognised, role: str | None) -> None:
        super().__init__(message)
        self.source, self.role = source, role


@dataclass
class Values:
    """A table by role, with None for an empty cell. Columns with no value are not in it."""

    source: Recognised
    table: Table  # the source's, with only its entries
    columns: dict[str, list[Any]] = field(default_factory=dict)
    units: dict[str, int] = field(default_factory=dict)  # the columns that give a role's units
    notes: list[str] = field(default_factory=list)

    @property
    def kind(self) -> Kind:
        return self.source.kind

    def __len__(self) -> int:
        return len(self.table.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> list[Any]:
        return self.columns.get(role) or [None] * len(self)

    def get(self, role: str, row: int) -> Any:
        return self.columns[role][row] if role in self.columns else None

    def place(self, row: int) -> str:
        return self.table.place(row)

    def unclear(self, row: int, role: str | None, message: str) -> UnclearError:
        return UnclearError(f"{self.place(row)}: {message}", self.source, role)

    def required(self, role: str) -> list[Any]:
        if None in (column := self[role]):
            row = column.index(None)
            raise self.unclear(row, role, self.table.missing(row, self.kind.column(role).called))
        return column


def day_order(
    tables: Sequence[Recognised], others: Sequence[str], stated: bool | None
) -> bool | None:
    """Whether days come first: as the file's dates prove, or else `others`, or else as stated."""
    seen: dict[str, None] = {}
    for each in tables:
        for role, columns in each.table.roles.items():
            if each.kind.column(role).type in _DATED:
                new = [cell for c in columns for cell in each.table.cells(c) if cell[2:]]
                seen.update((cell, None) for cell in dict.fromkeys(new) if not cell.isdecimal())
                try:
                    dates.day_order(seen)
                except InputError as error:
                    place = each.table.sheet.place(each.table.header)
                    raise UnclearError(f"{place}: {error}", each, role) from None
    return dates.day_order(seen, dates.day_order(others) if stated is None else stated)


def read_values(source: Recognised, table: Table, day_first: bool | None) -> Values:
    values = Values(source, table, units=unit_columns(table, source.kind))
    for role in table.roles:
        column = source.kind.column(role)
        for index in table.roles[role]:
            if UNCALCULATED in table.cells(index):
                check_calculated(table.cells(index), table.place, column.called)
        try:
            if cells := _cells(table, column):
                read = _Reader(values, column, day_first).read(cells)
                if read.count(None) < len(read):
                    values.columns[role] = read
        except InputError as error:
            raise UnclearError(str(error), source, role) from None
    return values


def _cells(table: Table, column: Column) -> list[str] | None:
    """`Due date` beside `Due time` is one moment."""
    found = [table.cells(index) for index in table.roles[column.role]]
    if column.type in _DATED and len(found) == 2:
        for days, times in (found, found[::-1]):
            if any(times) and all(re.fullmatch(r"(\d\d?:\d\d.{0,6})?", time) for time in times):
                pairs = zip(days, times, strict=True)
                return [f"{day.removesuffix(' 00:00:00')} {time}".strip() for day, time in pairs]
    return table.column(column.role)


@dataclass(frozen=True)
class _Reader:
    values: Values
    column: Column
    day_first: bool | None

    def read(self, cells: list[str]) -> list[Any]:
        """Each distinct cell is read once."""
        # Where a name is needed, even `None` is one.
        roles = self.values.table.roles
        keys = [next(role for role in need if role in roles) for need in self.values.kind.needs]
        is_name = self.column.type is Type.NAME and self.column.role in set(keys) - {"from"}
        distinct = [c for c in dict.fromkeys(cells) if c and (is_name or not words.is_nothing(c))]
        places = lambda index: self.values.place(cells.index(distinct[index]))  # noqa: E731
        meanings = dict(zip(distinct, self._meanings(distinct, places), strict=True))
        lost = [cell for cell in set(cells).difference(meanings) if NO_VALUE.fullmatch(cell[:9])]
        if self.column.type is not Type.NAME and (lost := sorted(set(lost) - {"-"})):
            self._note(f"{listed_in_full(lost)} taken as an empty cell.")
        read = list(map(meanings.get, cells))
        return self._with_units(read) if self.column.type.is_time else read

    def _meanings(self, cells: list[str], places: Places) -> Sequence[Any]:
        what, mark = self.column.called, self.values.table.sheet.mark
        match self.column.type:
            case Type.NAME:
                return cells
            case Type.LENGTH:
                if re.search(r"(?i)(?<!:)\bmm?:ss", self.values.table.heading(self.column.role)):
                    cells = [f"0:{cell:0>5}" if cell.count(":") == 1 else cell for cell in cells]
                return read_amounts(cells, places, what, mark=mark)
            case Type.START | Type.END:
                return self._moments(cells, places)
            case Type.DAY:
                return self._each(cells, places, self._day)
            case Type.CLOCK | Type.HOURS:
                read = dates.read_clock if self.column.type is Type.CLOCK else dates.read_spans
                return self._each(cells, places, lambda c: None if c.lower() in _OFF else read(c))
            case Type.WEEKDAYS:
                return self._each(cells, places, self._days)
            case Type.FLAG:
                return self._each(cells, places, words.read_flag)
            case Type.STATUS:
                if odd := [cell for cell in cells if words.read_status(cell) is None]:
                    self._note(f"{listed_in_full(odd)} taken as work that is still to do.")
                return list(map(words.read_status, cells))
            case Type.NUMBER | Type.COUNT:
                bare = [re.sub(r"(?i)(?<=\d) ?(pcs|pc|pieces|ea|stk)\.?$", "", c) for c in cells]
                bare = [new if new != cell else cell for new, cell in zip(bare, cells, strict=True)]
                numbers = list(map(fraction_of, read_numbers(bare, places, what, mark=mark)))
                for index, number in enumerate(numbers):
                    if self.column.type is Type.COUNT and not isinstance(number, int):
                        raise at(places(index), f"the {what} {quoted(cells[index])} is not whole.")
                return numbers

    def _each(self, cells: list[str], places: Places, read: Callable[[str], Any]) -> list[Any]:
        found = []
        for index, cell in enumerate(cells):
            try:
                found.append(read(cell))
            except InputError as error:
                raise at(
                    places(index), f"the {self.column.called} {quoted(cell)} {error}"
                ) from None
        return found

    def _moments(self, cells: list[str], places: Places) -> list[Amount | Date | None]:
        numeric = [i for i, cell in enumerate(cells) if is_number(cell) or is_amount(cell)]
        amounts = read_amounts(
            [cells[index] for index in numeric],
            lambda index: places(numeric[index]),
            self.column.called,
            mark=self.values.table.sheet.mark,
            signed=self.column.role in ("due", "started", "finished"),
        )
        known = {cells[index]: amount for index, amount in zip(numeric, amounts, strict=True)}
        if self.column.role == "due" and (never := [c for c in cells if _NEVER.search(c)]):
            self._note(f"{listed_in_full(never)} taken as no due date.")
            cells = ["" if cell in never else cell for cell in cells]
        if zoned := [cell for cell in cells if cell not in known and dates.has_zone(cell)]:
            self._note(f"time zones, as in {quoted(zoned[0])}, are left out: it is the wall clock.")
        return self._each(
            cells,
            places,
            lambda c: (known.get(c) or dates.read_date(c, self.day_first)) if c else None,
        )

    def _day(self, cell: str) -> Date:
        if cell.isdecimal() and len(cell) == 5 and int(cell) in SERIAL_DAYS:
            return dates.serial_date(int(cell), self.values.table.sheet.epoch)
        start = dates.read_date(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", cell), self.day_first)
        return Date(start.start.replace(hour=0, minute=0, second=0), whole_day=True)

    def _days(self, cell: str) -> tuple[int, ...] | Date:
        with suppress(InputError):
            return self._day(cell)
        return words.read_days(cell)

    def _with_units(self, read: list[Any]) -> list[Any]:
        """A cell's own unit comes first, then that of its row, then that of the heading."""
        table, role = self.values.table, self.column.role
        heading = table.heading(role)
        # `Due day` and `Start (d/m/y)` name no unit.
        stated = None if re.search(r"(?i)\bday$|y[/.-]?\)", heading) else unit_in(heading)
        if role in self.values.units:
            units = [unit_named(cell) or stated for cell in table.cells(self.values.units[role])]
        elif stated:
            units = [stated] * len(read)
        else:
            return read
        pairs = list(zip(read, units, strict=True))
        meant = {pair: _in_unit(*pair) for pair in set(pairs)}
        return [meant[pair] for pair in pairs]

    def _note(self, text: str) -> None:
        table = self.values.table
        self.values.notes.append(f"in the column {quoted(table.heading(self.column.role))}, {text}")


def _in_unit(value: Any, unit: str | None) -> Any:
    if not isinstance(value, Amount) or unit is None:
        return value
    if value.unit is None:
        return Amount(value.value, unit)
    return Amount(value.inside(unit), unit) if value.is_clock else value
