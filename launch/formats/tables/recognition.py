"""Which sheet is which of a shop's tables, and which role each of its columns has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.errors import PlacedError, flag, listed_in_full, quoted
from swarmshop.formats.tables import headings, pivots, settling
from swarmshop.formats.tables.columns import (
    CHANGEOVERS,
    KINDS,
    MACHINES,
    OPERATIONS,
)
from swarmshop.formats.tables.matching import Roles, roles_of
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.reasons import reasons
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.vocabulary import EDITION, Kind
from swarmshop.solver.errors import InputError, unknown


@dataclass(frozen=True, eq=False)
class Recognised:
    kind: Kind
    table: Table
    ignored: frozenset[int] = frozenset()  # columns that need no more words
    edition: int = EDITION

    def without(self, role: str) -> "Recognised":
        roles = dict(self.table.roles)
        ignored = self.ignored.union(roles.pop(role))
        return replace(self, table=replace(self.table, roles=roles), ignored=ignored)


class Sorted(NamedTuple):
    operations: list[Recognised]  # several are a collection of shops
    others: list[Recognised]
    unclear: list[tuple[Sheet, InputError]]  # named like a table, but without its headings
    unread: list[Sheet]


def sort_sheets(sheets: Sequence[Sheet], options: Options) -> Sorted:
    """A sheet of operations is known by its headings, and any other by its name if that tells."""
    found = Sorted([], [], [], [])
    rest = []
    for sheet in sheets:
        kind = kind_named(sheet)
        if _ignoring(sheet, kind, options):
            continue
        if operations := table_in(sheet, OPERATIONS, options):
            found.operations.append(operations)
        elif kind is None or kind is OPERATIONS:
            rest.append(sheet)
        elif table := table_in(sheet, kind, options) or _as_matrix(sheet, kind, options):
            found.others.append(table)
        elif len(sheet.rows) > 1:
            found.unclear.append((sheet, missing_headings(sheet, kind, options)))
        else:
            found.unread.append(sheet)
    machines = [t.table for t in found.others if t.kind is MACHINES]
    names = {folded(cell) for t in machines for cell in t.cells(t.roles["machine"][0])}
    named = {table.kind.name for table in found.others}
    for sheet in rest:
        if not found.operations and (matrix := matrix_of_machines(sheet, options, names)):
            found.operations.append(matrix)
        elif (table := _by_headings(sheet, options)) and table.kind.name not in named:
            found.others.append(table)
            named.add(table.kind.name)
        else:
            found.unread.append(sheet)
    return found


def kind_named(sheet: Sheet) -> Kind | None:
    words = headings.words_of(re.sub(r"[(\[].*", "", sheet.title))
    title = "".join(word for word in words if not word.isdecimal() and word != "tbl")
    return next((kind for kind in KINDS.values() if re.fullmatch(kind.titles, title)), None)


def is_bill(sheet: Sheet) -> bool:
    """A bill of materials only links jobs, and may list parts that are bought."""
    return folded(sheet.title).startswith(("bom", "bill"))


def table_in(sheet: Sheet, kind: Kind, options: Options, *, sure: bool = True) -> Recognised | None:
    """Unless its title makes that `sure`, a table must have the telling columns too."""
    wanted = kind if sure else kind._replace(needs=(*kind.needs, *kind.telling))
    table = _find(sheet, wanted, options, stacked=True)
    return recognised(table, kind, options) if table else None


def matrix_of_machines(sheet: Sheet, options: Options, machines: set[str]) -> Recognised | None:
    needs = (("job", "product"), ("step", "operation"))
    table = _find(sheet, OPERATIONS._replace(needs=needs), options)
    if table is None or table.roles.keys() & {"machine", "duration"}:
        return None
    ignored = recognised(table, OPERATIONS, options).ignored
    unpivoted = pivots.by_machine(table, ignored, machines)
    return recognised(unpivoted, OPERATIONS, options) if unpivoted else None


def roles_in(cells: Sequence[str], kind: Kind, options: Options, title: str = "") -> Roles:
    """The caller's choices come first. What is to be ignored has no role."""
    given: Roles = {}
    for role, heading in options.headings_for(kind.name).items():
        if named := [c for c, cell in enumerate(cells[:1000]) if folded(cell) == folded(heading)]:
            given[role] = named
    hidden = _ignored(cells, kind, options, title).union(*given.values())
    visible = ["" if column in hidden else cell for column, cell in enumerate(cells[:1000])]
    columns = [c for c in kind.columns if c.role not in given and c.since <= options.edition]
    return roles_of(visible, columns, max(options.edition, 2)) | given


def missing_headings(sheet: Sheet, kind: Kind, options: Options) -> InputError:
    """The error for a sheet that lacks a column, about its likeliest row of headings."""
    rows = sheet.rows[: 1 if sheet.unit == "entry" else 20]
    header = max(rows, key=lambda row: len(roles_in(row.cells, kind, options, sheet.title)))
    error = heading_error(header.cells, kind, options, sheet.title)
    cure = f" {flag('ignore', sheet.title)} leaves it out." if kind is not OPERATIONS else ""
    return PlacedError(f"{sheet.place(header)}: {error}{cure}")


def heading_error(cells: Sequence[str], kind: Kind, options: Options, title: str = "") -> str:
    roles = roles_in(cells, kind, options, title)
    missing = kind.missing(roles)
    taken = {column for columns in roles.values() for column in columns}
    spare = [cell for column, cell in enumerate(cells[:1000]) if cell and column not in taken]
    table = "" if kind is OPERATIONS else f"{kind.name}."
    free = [column for column in kind.columns if column.role not in roles]
    flags = " ".join(flag("column", f"{table}{role}=HEADING") for role in missing)
    others = ""
    if kind is OPERATIONS and "duration" in missing and "quantity" in roles:
        others = " A time for one piece has the role per_piece, and pieces an hour the role rate."
    return (
        f"the headings {listed_in_full(filter(None, cells[:100]))} have no column for the "
        f"{' or the '.join(kind.column(role).called for role in missing)}."
        f"{reasons(spare[:100], free)} Say which it is with {flags}, or rename it.{others}"
    )


def check_options(sheets: Sequence[Sheet], found: Sorted, options: Options) -> None:
    """Refuse a name in `columns` or `ignore` that the file does not have."""
    tables = [*found.operations, *found.others]
    cells = [cell for t in tables for cell in t.table.header.cells if cell]
    for name, role, heading in options.columns:
        within = [t.table for t in tables if name in (None, t.kind.name) and role in t.table.roles]
        if not any(folded(table.heading(role)) == folded(heading) for table in within):
            if name is not None or folded(heading) not in map(folded, cells):
                raise unknown("heading", heading[:200], dict.fromkeys(cells))
            raise InputError(f"no table with the heading {quoted(heading)} has the role {role}.")
    used = {entry for sheet in sheets for entry in _ignoring(sheet, kind_named(sheet), options)}
    for each in tables:
        kind, title = each.kind, each.table.sheet.title
        top = [cell for row in each.table.sheet.rows[:20] for cell in row.cells[:1000]]
        for name in [*top, *each.table.header.cells, *kind.roles]:
            used.update(options.ignoring(name, kind.name, title))
    for entry in options.ignore:
        if entry not in used and folded(entry) not in KINDS:
            titles = [sheet.title for sheet in sheets if sheet.title]
            raise unknown("column or table", entry[:200], dict.fromkeys([*cells, *titles]))


def _ignoring(sheet: Sheet, kind: Kind | None, options: Options) -> list[str]:
    names = [sheet.title, sheet.name or "", kind.name if kind else ""]
    return [entry for name in names for entry in options.ignoring(name)]


def _ignored(cells: Sequence[str], kind: Kind, options: Options, title: str) -> set[int]:
    named = enumerate(cells[:1000] if options.ignore else ())
    return {column for column, cell in named if options.ignoring(cell, kind.name, title)}


def _find(sheet: Sheet, kind: Kind, options: Options, *, stacked: bool = False) -> Table | None:
    match = partial(roles_in, kind=kind, options=options, title=sheet.title)
    return Table.find(sheet, kind, match, stacked=stacked)


def _as_matrix(sheet: Sheet, kind: Kind, options: Options) -> Recognised | None:
    table = pivots.by_family(sheet) if kind is CHANGEOVERS else None
    return recognised(table, kind, options) if table else None


def _by_headings(sheet: Sheet, options: Options) -> Recognised | None:
    """Under a title that tells nothing, most of the headings must be one table's."""
    kinds = [kind for kind in KINDS.values() if kind is not OPERATIONS]
    tables = [t for kind in kinds if (t := table_in(sheet, kind, options, sure=False))]
    best = max(tables, key=lambda each: len(each.table.roles), default=None)
    if best is None or options.ignoring(best.kind.name):
        return None
    return best if 3 * len(best.table.roles) > 2 * sum(map(bool, best.table.header.cells)) else None


def recognised(table: Table, kind: Kind, options: Options) -> Recognised:
    title, roles = table.sheet.title, dict(table.roles)
    ignored = _ignored(table.header.cells, kind, options, title)
    given = options.headings_for(kind.name).keys()
    if kind is OPERATIONS:
        settling.settle_operations(table, roles, given, ignored)
    else:
        settling.settle_others(table, roles, given)
    settling.settle_moments(table, roles, given)
    for role in list(roles):
        if options.ignoring(role, kind.name, title) and (role,) not in kind.needs:
            ignored.update(roles.pop(role))
    return Recognised(kind, replace(table, roles=roles), frozenset(ignored), options.edition)
