"""From tables to a shop."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.collection import Faulty, Found, Part
from swarmshop.formats.errors import CUT_SHORT, PlacedError, at, flag, quoted
from swarmshop.formats.shops.assembly import assemble_shop
from swarmshop.formats.shops.timeline import LENGTHS, settle_times
from swarmshop.formats.tables import damage, legacy, rows, unread
from swarmshop.formats.tables.columns import CHANGEOVERS, JOBS, MACHINES, OPERATIONS
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import Recognised, Sorted, is_bill, kind_named
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.units import unit_columns
from swarmshop.formats.tables.values import UnclearError, Values, day_order, read_values
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance


def read_shop(
    operations: Recognised,
    found: Sorted,
    options: Options,
    *,
    machines: int | None = None,
    lenient: bool = True,
) -> Found | Faulty:
    """`machines` is their count, if the file states it.

    If it is `lenient`, a table that version 0.1 could read is still read: a column or a sheet that
    has counted only since then, and cannot be understood, is left out with a warning.
    """
    tables, name = [operations, *found.others], operations.table.sheet.name
    old = cache(lambda: _read_of_old(operations.table.sheet, machines) if lenient else None)
    left_out, notes = list(found.unread), list[str]()
    try:
        for sheet, error in found.unclear:
            left_out.append(sheet)
            if not _may_be_left_out(sheet, options, old):
                raise error
            notes.append(f"the {sheet.label} is left out: {error}")
        while True:
            try:
                instance, said = _read(tables, options, machines)
                break
            except UnclearError as error:
                notes.append(_leave_out(error, tables, left_out, options, old))
    except InputError as error:
        return Faulty(error, name, _parts(tables, left_out))
    kinds = dict.fromkeys(sheet.kind for sheet in found.unread)
    for kind in kinds:
        notes += unread.unread_parts(kind, (s.name or "" for s in found.unread if s.kind == kind))
    return Found(instance, name, (*notes, *said), _parts(tables, left_out))


def _read(
    tables: Sequence[Recognised], options: Options, machines: int | None
) -> tuple[Instance, list[str]]:
    given = [text for text in (options.start, options.now) if text]
    day_first = day_order(tables, given, options.day_first)
    read, notes = list[Values](), list[str]()
    for each in tables:
        table, skipped = _entries(each)
        notes += unread.skipped_rows(table.sheet, skipped)
        if table.rows:
            read.append(values := read_values(each, table, day_first))
            notes += _remarks(values)
        elif each.kind is OPERATIONS:
            raise at(table.sheet.place(table.header), f"no rows follow the headings. {CUT_SHORT}")
        elif each.kind is JOBS:
            notes.append(f"the {table.sheet.label} has no rows, so each route is planned once.")
    if not any(role in read[0] for role in LENGTHS):
        raise at(read[0].place(0), read[0].table.missing(0, "duration"))
    line = settle_times(read, options, day_first)
    instance = assemble_shop(read, line, machines, options.previous)
    return instance, [*notes, *(note for values in read for note in values.notes), *line.notes]


def _entries(each: Recognised) -> tuple[Table, list[Row]]:
    try:
        each.table.check_widths()
    except InputError as error:
        raise error if each.kind is OPERATIONS else UnclearError(str(error), each, None) from None
    return (rows.operations_only if each.kind is OPERATIONS else rows.entries_only)(each.table)


def _remarks(values: Values) -> Iterator[str]:
    table, read = values.table, values.source.ignored.union(values.units.values())
    free = [role for role in values.kind.roles if role not in table.roles]
    yield from unread.unread_columns(table, read, free)
    yield from unread.hidden_rows(table.sheet, table.rows)
    yield from unread.hidden_cells(table)
    yield from damage.split_decimals(table)
    yield from damage.cut_short(table)


def _read_of_old(sheet: Sheet, machines: int | None) -> set[int] | None:
    """The columns that version 0.1 read, if it could read the table."""
    table = Table.find(sheet, legacy.VOCABULARY, legacy.NEEDS)
    try:
        if table and legacy.read_legacy(table, machines):
            return {column for columns in table.roles.values() for column in columns}
    except InputError:
        pass
    return None


def _may_be_left_out(sheet: Sheet, options: Options, old: Callable[[], object]) -> bool:
    """A table that was known only by its headings may be something else, and so may a bill."""
    if (kind := kind_named(sheet)) is None or is_bill(sheet):
        return True
    is_needed = kind is CHANGEOVERS and options.objective.uses("changeover")
    is_needed |= kind is JOBS and options.objective.needs_due_dates
    return not is_needed and old() is not None


def _leave_out(
    error: UnclearError,
    tables: list[Recognised],
    left_out: list[Sheet],
    options: Options,
    old: Callable[[], set[int] | None],
) -> str:
    """Take the column or the table out of `tables` and say so, or else refuse it."""
    source, role, sheet = error.source, error.role, error.source.table.sheet
    is_needed = any(role in need for need in source.kind.needs)
    is_column = source.kind is OPERATIONS or (source.kind in (JOBS, MACHINES) and not is_needed)
    if role is not None and is_column:
        if role not in source.table.roles:
            raise error
        rest, heading = source.without(role), source.table.heading(role)
        if not all(rest.table.roles.keys() & set(need) for need in source.kind.needs):
            raise error
        is_asked = role in options.headings_for(source.kind.name)
        is_asked |= options.objective.uses(*source.kind.column(role).objectives)
        read = None if is_asked else old()
        if source.kind is OPERATIONS and role != "product":
            read = read if read and read.isdisjoint(source.table.roles[role]) else None
        if read is None:
            is_basic = role in (*legacy.VOCABULARY, "per_piece") or is_asked
            cure = "" if is_basic else f" {flag('ignore', heading)} leaves the column out."
            raise PlacedError(f"{error}{cure}")
        tables[tables.index(source)] = rest
        return f"the column {quoted(heading)} is left out: {error}"
    if not _may_be_left_out(sheet, options, old):
        raise error
    tables.remove(source)
    left_out.append(sheet)
    return f"the {sheet.label} is left out: {error}"


def _parts(tables: Sequence[Recognised], left_out: Sequence[Sheet]) -> tuple[Part, ...]:
    unused = (Part(sheet.label, None, len(sheet.rows), ()) for sheet in left_out)
    return (*map(_part, tables), *unused)


def _part(each: Recognised) -> Part:
    table, uses = each.table, dict[int, str]()
    for role, column in unit_columns(table, each.kind).items():
        uses.setdefault(column, f"unit of {role}")
    for role, columns in table.roles.items():
        uses |= dict.fromkeys(columns, role)
    described = [
        (heading or f"no. {column + 1}", uses.get(column), next(filter(None, cells), ""))
        for column, heading in enumerate(table.header.cells)
        if any(cells := table.cells(column)) or column in uses
    ]
    return Part(
        table.sheet.label, each.kind.name, len({r.number for r in table.rows}), (*described,)
    )
