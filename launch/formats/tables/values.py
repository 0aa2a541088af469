"""From a table's cells to typed and checked values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from swarmshop.formats.cells import dates, words
from swarmshop.formats.cells.names import NO_VALUE
from swarmshop.formats.errors import (
    UNCALCULATED,
    PlacedError,
    bad_cell,
    check_calculated,
    listed_in_full,
)
from swarmshop.formats.tables.recognition import Recognised
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.typed import Cells
from swarmshop.formats.tables.units import unit_columns, with_units
from swarmshop.formats.tables.vocabulary import Column, Kind, Type
from swarmshop.solver.errors import InputError

COSTS = {"due", "weight"}  # they limit nothing, and count only under some objectives
_DATED = (Type.START, Type.END, Type.DAY)


class UnclearError(PlacedError):
    """A column that cannot be understood. Without a role, it is the whole table."""

    def __init__(self, message: str, source: Recognised, role: str | None) -> None:
        super().__init__(message)
        self.source, self.role = source, role


class MisfitError(UnclearError):
    """A table that seems to be about something other than this shop."""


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

    def misfit(self, why: str) -> MisfitError:
        return MisfitError(f"{self.place(0)}: {why}", self.source, None)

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
                    dates.day_order(seen, stated)
                except InputError as error:
                    place = each.table.sheet.place(each.table.header)
                    raise UnclearError(f"{place}: {error}", each, role) from None
    return dates.day_order(seen, dates.day_order(others) if stated is None else stated)


def read_values(source: Recognised, table: Table, day_first: bool | None) -> Values:
    values = Values(source, table, units=unit_columns(table, source.kind, source.edition))
    for role in table.roles:
        column = source.kind.column(role)
        for index in table.roles[role]:
            if UNCALCULATED in table.cells(index):
                check_calculated(table.cells(index), table.place, column.called)
        try:
            if texts := _texts(table, column):
                heading = table.heading(role)
                cells = Cells(
                    column, heading, texts, table.place, table.sheet, day_first, values.notes
                )
                read = _read(cells, values)
                if read.count(None) < len(read):
                    values.columns[role] = read
        except InputError as error:
            raise UnclearError(str(error), source, role) from None
    return values


def _texts(table: Table, column: Column) -> list[str] | None:
    """`Due date` beside `Due time` is one moment."""
    found = [table.cells(index) for index in table.roles[column.role]]
    if column.type in _DATED and len(found) == 2:
        for days, times in (found, found[::-1]):
            if any(times) and all(re.fullmatch(r"(\d\d?:\d\d.{0,6})?", time) for time in times):
                pairs = zip(days, times, strict=True)
                return [f"{day.removesuffix(' 00:00:00')} {time}".strip() for day, time in pairs]
    return table.column(column.role)


def _read(cells: Cells, values: Values) -> list[Any]:
    """A value for each cell, and None for one that is empty or says so."""
    column = cells.column
    # Where a name is needed, even `None` is one.
    keys = [next(r for r in need if r in values.table.roles) for need in values.kind.needs]
    is_name = column.type is Type.NAME and column.role in set(keys) - {"from"}
    # A look-up that failed must not pass for a limit that is absent.
    if "#N/A" in cells.texts and values.source.edition > 2 and column.role not in COSTS:
        place = cells.places(cells.texts.index("#N/A"))
        raise bad_cell(place, column.called, "#N/A", "is a formula's error.")
    filled = [c for c in dict.fromkeys(cells.texts) if c and (is_name or not words.is_nothing(c))]
    meanings = dict(zip(filled, cells.only(filled).by_type(), strict=True))
    lost = [cell for cell in set(cells.texts).difference(meanings) if NO_VALUE.fullmatch(cell[:9])]
    if column.type is not Type.NAME and (lost := sorted(set(lost) - {"-"})):
        cells.note(f"{listed_in_full(lost)} taken as an empty cell.")
    read = list(map(meanings.get, cells.texts))
    if not column.type.is_time:
        return read
    units, edition = values.units.get(column.role), values.source.edition
    return with_units(read, values.table, column.role, units, edition)
