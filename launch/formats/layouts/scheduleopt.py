"""JSON as ScheduleOpt publishes it: `data` has an object for each operation."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from swarmshop.formats.cells.names import by_name
from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.formats.cells.records import parse, sheet_of
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.collection import Found, Shops, attempt
from swarmshop.formats.errors import CUT_SHORT, FLEXIBLE, at, listed, quoted
from swarmshop.formats.layouts.arcs import graph_shop
from swarmshop.formats.tables.headings import SHOP
from swarmshop.formats.tables.operations import NEEDS, read_table
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.unread import unread_columns, unread_parts
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Names, assemble
from swarmshop.solver.model.limits import check_size


def read_json(text: str) -> Shops:
    value = parse(text)
    if (
        isinstance(value, list)
        and value
        and all(isinstance(v, dict) and "data" in v for v in value)
    ):
        entries = value
    else:
        entries = [value if isinstance(value, dict) else {"data": value}]
    shops = [{key.lower(): field for key, field in entry.items()} for entry in entries]
    return [attempt(_name(fields), partial(_shop, fields)) for fields in shops]


def _name(fields: dict[str, Any]) -> str | None:
    name = fields.get("instance", fields.get("name"))
    return name if isinstance(name, str) else None


def _shop(fields: dict[str, Any]) -> Found:
    if "schedule" in fields and "data" not in fields:
        raise InputError("this is a schedule, not a shop.")
    entries = fields.get("data", fields.get("operations"))
    if not entries:
        raise InputError("expected 'data': a list with an object for each operation.")
    sheet = sheet_of(entries)
    if "precedences" in fields and "job" not in sheet.rows[0].cells:
        return _graph(sheet, sheet_of(fields["precedences"]))
    table = Table.find(sheet, SHOP, NEEDS)
    if table is None or table.header.number:
        raise InputError("each operation needs the keys 'job', 'machine' and 'duration'.")
    for role in NEEDS:
        table.required(role)
        for number, entry in enumerate(entries, 1):
            if isinstance(entry.get(table.heading(role)), list | dict):
                problem = FLEXIBLE if role == "machine" else "Give a single value."
                raise at(f"entry {number}", f"the {role} is a list. {problem}")
    jobs, machines = _size(fields, "jobs"), _size(fields, "machines")
    check_size(jobs=jobs or 0, machines=machines or 0)
    found = read_table(table, machines)
    if jobs not in (None, found.instance.jobs):
        hint = f" {CUT_SHORT}" if found.instance.jobs < (jobs or 0) else ""
        raise InputError(f"'jobs' is {jobs}, but the data has {found.instance.jobs}.{hint}")
    return Found(found.instance, notes=(*found.notes, *unread_parts("key", fields)))


def _graph(options: Sheet, precedences: Sheet) -> Found:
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


def _size(fields: dict[str, Any], key: str) -> int | None:
    value = fields.get(key)
    if not isinstance(value, str):
        return None
    if not (match := re.fullmatch(r"([0-9]{1,18})(\.0*)?", value)):
        raise InputError(f"'{key}' is {quoted(value)}, which is not a count.")
    return int(match[1])
