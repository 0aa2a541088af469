"""From tables to a shop."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.collection import Faulty, Found, Part
from swarmshop.formats.errors import CUT_SHORT, at
from swarmshop.formats.shops.assembly import assemble_shop
from swarmshop.formats.shops.details import shown_columns
from swarmshop.formats.shops.spared import Spared, spoils_table
from swarmshop.formats.shops.timeline import LENGTHS, settle_times
from swarmshop.formats.tables import damage, pivots, rows, unread
from swarmshop.formats.tables.columns import JOBS, OPERATIONS
from swarmshop.formats.tables.joins import Joined
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import Recognised, Sorted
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
) -> Found | Faulty:
    """`machines` is their count, if the file states it."""
    tables, name = [operations, *found.others], operations.table.sheet.name
    spared = Spared(options)
    left_out = [*found.unread, *(sheet for sheet, _ in found.unclear)]
    try:
        notes = [spared.without_headings(sheet, error) for sheet, error in found.unclear]
        while True:
            try:
                instance, said = _read(tables, options, machines)
                break
            except UnclearError as error:
                source, role = error.source, error.role or ""
                if spoils_table(error):
                    notes.append(spared.table(error))
                    left_out.append(tables.pop(tables.index(source)).table.sheet)
                else:
                    notes.append(spared.column(error))
                    tables[tables.index(source)] = source.without(role)
    except InputError as error:
        return Faulty(error, name, _parts(tables, left_out))
    instance = replace(instance, unfit_for=tuple(spared.unfit_for.items()), reading=options.record)
    kinds = dict.fromkeys(sheet.kind for sheet in found.unread)
    for kind in kinds:
        notes += unread.unread_parts(kind, (s.name or "" for s in found.unread if s.kind == kind))
    return Found(instance, name, (*dict.fromkeys([*notes, *said]),), _parts(tables, left_out))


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
            notes += _remarks(values, tables, options)
        elif each.kind is OPERATIONS:
            raise at(table.sheet.place(table.header), f"no rows follow the headings. {CUT_SHORT}")
        elif each.kind is JOBS:
            notes.append(f"the {table.sheet.label} has no rows, so each route is planned once.")
    if not any(role in read[0] for role in LENGTHS):
        raise at(read[0].place(0), read[0].table.missing(0, "duration"))
    line = settle_times(read, options, day_first)
    instance = assemble_shop(read, line, machines, options)
    return instance, [*notes, *(note for values in read for note in values.notes), *line.notes]


def _entries(each: Recognised) -> tuple[Table, list[Row]]:
    try:
        each.table.check_widths()
    except InputError as error:
        raise error if each.kind is OPERATIONS else UnclearError(str(error), each, None) from None
    if each.kind is not OPERATIONS:
        return rows.entries_only(each.table)
    table, skipped = rows.operations_only(each.table)
    return pivots.by_listed_machine(table, (*LENGTHS, "wait", "move")), skipped


def _remarks(values: Values, tables: Sequence[Recognised], options: Options) -> Iterator[str]:
    table, read = values.table, values.source.ignored.union(values.units.values())
    read = read.union(shown_columns(values, options.show))
    given = {each.kind.column(role) for each in tables for role in each.table.roles}
    free = [c for c in values.kind.columns if c.role not in table.roles]
    free = [c._replace(hint=None) if c in given else c for c in free]
    yield from unread.unread_columns(table, read, free, values.kind.name)
    yield from table.sheet.notes if isinstance(table.sheet, Joined) else ()
    yield from unread.hidden_rows(table.sheet, table.rows)
    yield from unread.hidden_cells(table)
    yield from damage.split_decimals(table)
    yield from damage.cut_short(table)


def _parts(tables: Sequence[Recognised], left_out: Sequence[Sheet]) -> tuple[Part, ...]:
    unused = (Part(sheet.label, None, len(sheet.rows), ()) for sheet in left_out)
    return (*(_part(each, tables) for each in tables), *unused)


def _part(each: Recognised, tables: Sequence[Recognised]) -> Part:
    table, uses = each.table, dict[int, str]()
    for role, column in unit_columns(table, each.kind, each.edition).items():
        uses.setdefault(column, f"unit of {role}")
    for role, columns in table.roles.items():
        uses |= dict.fromkeys(columns, role)
    # A sheet of machines may be one of shifts too.
    twins = [other.table for other in tables if other.table.header is table.header]
    elsewhere = set[int]().union(*(twin.taken for twin in twins)) - table.taken
    described = [
        (heading or f"no. {column + 1}", uses.get(column), next(filter(None, cells), ""))
        for column, heading in enumerate(table.header.cells)
        if any(cells := table.cells(column)) or column in uses
        if column not in elsewhere
    ]
    return Part(
        table.sheet.label, each.kind.name, len({r.number for r in table.rows}), (*described,)
    )
