"""Columns that give the unit of another column's times, row by row."""

import re
from collections.abc import Sequence

from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.tables.headings import unit_in, words_of
from swarmshop.formats.tables.matching import roles_of
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.vocabulary import Kind, Type

_OF_UNITS = re.compile(
    r"(.*?)(units?(of(meas(ure)?|time))?|uo?m|einheit|unite|unidad|unita)(code)?"
)


def unit_columns(table: Table, kind: Kind) -> dict[str, int]:
    """For each role, the column that names it or follows it. Failing those, a plain `Unit`."""
    timed = [c.role for c in kind.columns if c.type.is_time and c.role in table.roles]
    taken = table.taken
    own: dict[str, int] = {}
    general = []
    for column, heading in enumerate(table.header.cells[:1000]):
        match = _OF_UNITS.fullmatch("".join(words_of(heading)))
        if column in taken or (heading and not match) or not _holds_units(table.cells(column)):
            continue
        subject = match[1] if match else ""
        before = next((role for role in timed if column - 1 in table.roles[role]), None)
        if subject not in ("", "time"):
            if role := _role_named(subject, table, kind, timed):
                own[role] = column
        elif before or (heading and (subject or column - 1 in taken or not column)):
            general.append(column)
            own |= {before: column} if before and before not in own else {}
        elif heading and not any(map(_is_numeric, table.cells(column - 1))):
            general.append(column)
    lengths = [role for role in timed if kind.column(role).type is Type.LENGTH]
    for role in lengths if len(general) == 1 else ():
        if not unit_in(table.heading(role)):
            own.setdefault(role, general[0])
    return own


def unit_named(cell: str) -> str | None:
    return UNITS.get(cell.lower().removesuffix(".").removesuffix("(s)"))


def _role_named(subject: str, table: Table, kind: Kind, timed: Sequence[str]) -> str | None:
    for role in timed:
        if "".join(words_of(table.heading(role))) == subject:
            return role
    return next(iter(roles_of([subject, f"{subject} time"], [*map(kind.column, timed)])), None)


def _is_numeric(cell: str) -> bool:
    return cell[:1].isdigit()


def _holds_units(cells: Sequence[str]) -> bool:
    words = set(cells) - {""}
    units = [cell for cell in words if unit_named(cell)]
    # Among `pcs` and `kg`, a letter like `m` need not be a time. Alone, `m` may be metres.
    if all(len(cell) == 1 for cell in units):
        return bool(units) and len(units) == len(words) and units not in (["m"], ["M"])
    return True
