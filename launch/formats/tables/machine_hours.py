"""A table of machines that gives their shifts, or names them."""

from dataclasses import replace

from swarmshop.formats.cells.names import folded
from swarmshop.formats.tables import settling
from swarmshop.formats.tables.columns import MACHINE_HOURS, MACHINES, SHIFTS
from swarmshop.formats.tables.matching import roles_of
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import Recognised, Sorted, recognised, roles_in


def with_machine_hours(found: Sorted, options: Options) -> Sorted:
    tables = _by_named_shifts(found.others)
    return found._replace(others=[t for each in tables for t in _with_shifts(each, options)])


def _by_named_shifts(tables: list[Recognised]) -> list[Recognised]:
    """Where each machine names one of the shifts, a column `shift` in both is the calendar."""
    pair = [each for kind in (MACHINES, SHIFTS) for each in tables if each.kind is kind]
    if [each.kind for each in pair] != [MACHINES, SHIFTS]:
        return tables
    linked, names = {}, []
    for each in pair:
        table = each.table
        roles = roles_of(_spare(each), [SHIFTS.column("calendar")._replace(headings="shift")])
        if not roles or "calendar" in table.roles:
            return tables
        names.append(set(map(folded, table.cells(roles["calendar"][0]))))
        linked[each] = replace(each, table=replace(table, roles=table.roles | roles))
    is_linked = "" not in names[0] and names[0] <= names[1] and "machine" not in pair[1].table.roles
    return [linked.get(each, each) for each in tables] if is_linked else tables


def _with_shifts(each: Recognised, options: Options) -> list[Recognised]:
    """A table of machines that gives their hours is a table of shifts too."""
    if each.kind is not MACHINES or options.ignoring(SHIFTS.name):
        return [each]
    table, cells = each.table, _spare(each)
    roles = roles_in(cells, MACHINE_HOURS, options, table.sheet.title)
    settling.settle_machine_hours(table, roles, options.headings_for(SHIFTS.name).keys())
    if SHIFTS.missing(roles):
        return [each]
    roles["machine"] = table.roles["machine"]
    shifts = recognised(replace(table, roles=roles), SHIFTS, options)
    return [
        replace(each, ignored=each.ignored | shifts.ignored | shifts.table.taken - table.taken),
        replace(shifts, ignored=frozenset(range(len(cells)))),
    ]


def _spare(each: Recognised) -> list[str]:
    """Its headings, with those that are spoken for left empty."""
    known = each.ignored | each.table.taken
    return ["" if column in known else cell for column, cell in enumerate(each.table.header.cells)]
