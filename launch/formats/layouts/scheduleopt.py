"""ScheduleOpt's JSON for shops with a precedence graph. Its other shops are plain tables."""

from dataclasses import replace

from swarmshop.formats.cells.names import by_name
from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.collection import Found
from swarmshop.formats.errors import at, listed, quoted
from swarmshop.formats.layouts.arcs import graph_shop
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.unread import unread_columns
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Names, assemble


def read_graph(options: Sheet, precedences: Sheet) -> Found:
    """`operations` has an entry for each alternative, and `precedences` one for each arc."""
    options, precedences = (
        replace(options, name="operations"),
        replace(precedences, name="precedences"),
    )
    rows, links = (
        _keyed(options, "operation", "machine", "duration"),
        _keyed(precedences, "before", "after"),
    )
    operation = by_name(rows.required("operation"), rows.place, "operation")
    machine = by_name(rows.required("machine"), rows.place, "machine")
    duration = read_numbers(rows.required("duration"), rows.place, "duration")
    index = dict(zip(rows.required("operation"), operation.indices, strict=True))
    pairs = list(zip(links.required("before"), links.required("after"), strict=True))
    for row, pair in enumerate(pairs):
        for stranger in set(pair).difference(index):
            raise at(links.place(row), f"there is no operation {quoted(stranger)}.")
    flat = assemble(
        [len(duration)],
        machine.indices,
        duration,
        [0],
        machine.size,
        Names(None, machine.names, None),
    )
    arcs = [(index[before], index[after]) for before, after in pairs]
    shop = graph_shop(flat, operation.indices, arcs, links.column("job"), operation.names)
    return Found(shop, notes=(*unread_columns(rows), *unread_columns(links)))


def _keyed(sheet: Sheet, *keys: str) -> Table:
    header, *rows = sheet.rows
    if rows and (missing := [key for key in keys if key not in header.cells]):
        raise InputError(f"each entry of '{sheet.name}' needs the key {listed(missing)}.")
    known = (*keys, "option", "job")
    return Table(sheet, header, {k: [c] for c, k in enumerate(header.cells) if k in known}, rows)
