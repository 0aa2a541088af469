"""The unit of a column's times: from its heading, or from another column, row by row."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from swarmshop.formats.cells.amounts import Amount, simplest
from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.cells.words import is_nothing
from swarmshop.formats.errors import at, quoted
from swarmshop.formats.tables.headings import unit_in, words_of
from swarmshop.formats.tables.matching import roles_of
from swarmshop.formats.tables.meanings import sense_of
from swarmshop.formats.tables.measures import ALL_UNITS, PIECE, measure_of
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.vocabulary import Kind, Type

_OF_UNITS = re.compile(
    r"(.*?)(units?(of(meas(ure)?|time))?|uo?m|einheit|unite|unidad|unita)(code)?"
)


def unit_columns(table: Table, kind: Kind, edition: int) -> dict[str, int]:
    """For each role, the column that names it or follows it. Failing those, a plain `Unit`."""
    timed = [c.role for c in kind.columns if c.type.is_time and c.role in table.roles]
    taken = table.taken
    own: dict[str, int] = {}
    general = []
    for column, heading in enumerate(table.header.cells[:1000]):
        match = _OF_UNITS.fullmatch("".join(words_of(heading)))
        if column in taken or (heading and not match):
            continue
        subject, cells = match[1] if match else "", table.cells(column)
        # Under `Time unit`, units that differ count even if none of them is known.
        is_sure = edition > 2 and subject and len(set(map(str.lower, cells)) - {""}) > 1
        if not (is_sure or _holds_units(cells, edition)):
            continue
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
        if not _stated(table.heading(role), table, edition):
            own.setdefault(role, general[0])
    return own


def with_units(
    read: list[Any], table: Table, role: str, column: int | None, edition: int
) -> list[Any]:
    """A cell's own unit comes first, then that in the `column` of units, then that of the heading.

    A rate, and a time for many pieces, become the time for one piece.
    """
    heading = table.heading(role)
    stated = _stated(heading, table, edition)
    if edition > 2:
        read = _for_one_piece(read, table, role)
    elif re.search(r"(?i)\bday$|y[/.-]?\)", heading):  # `Due day` and `Start (d/m/y)` name no unit
        stated = None
    if column is None and not stated:
        return read
    cells = [""] * len(read) if column is None else table.cells(column)
    pairs, meant = list(zip(read, cells, strict=True)), {}
    for value, cell in dict.fromkeys(pairs):
        unit = _unit_named(cell, edition, role) or stated
        is_bare = isinstance(value, Amount) and value.unit is None and value.value
        if is_bare and edition > 2 and not (unit or is_nothing(cell)):
            raise at(
                table.place(pairs.index((value, cell))),
                f"the unit {quoted(cell)} of {quoted(heading)} is not known. "
                "Write s, min, h or days.",
            )
        meant[value, cell] = _in_unit(value, unit)
    return [meant[pair] for pair in pairs]


def _for_one_piece(read: list[Any], table: Table, role: str) -> list[Any]:
    heading, place = table.heading(role), table.sheet.place(table.header)
    measure = measure_of(heading)
    is_time = any("each" in meaning for meaning in sense_of(heading).meanings)
    if (is_time if role == "rate" else measure.is_rate) or (
        measure.pieces > 1 and role != "per_piece"
    ):
        what, own = ("a rate", "rate") if measure.is_rate else ("a time for pieces", "per_piece")
        problem = f"{quoted(heading)} is {what}, and cannot be the {role}."
        raise at(place, f"{problem} If it counts what the quantity counts, its role is {own}.")
    if role != "rate" and measure.pieces == 1:
        return read
    times: dict[Amount | None, Amount | None] = {None: None}
    for amount in filter(None, dict.fromkeys(read)):
        if role == "rate" and amount.unit:
            problem = "a rate is a number of pieces, but this is a time. Call its column per_piece."
            raise at(table.place(read.index(amount)), problem)
        # A rate of 0 stays 0, and `operations.py` decides whether it may stand.
        time = Fraction(amount.value, measure.pieces)
        times[amount] = amount._replace(
            value=simplest(1 / time if time and role == "rate" else time)
        )
    return [times[amount] for amount in read]


def _in_unit(value: Any, unit: str | None) -> Any:
    if not isinstance(value, Amount) or unit is None:
        return value
    if value.unit is None:
        return Amount(value.value, unit)
    return Amount(value.inside(unit), unit) if value.is_clock else value


def may_be_minimum(heading: str, table: Table) -> bool:
    """Beside `lag_max`, the `min` of `lag_min` need not be minutes."""
    words = words_of(heading)
    longest = ["max" if word == "min" else word for word in words]
    is_minutes = measure_of(heading).unit == "minutes" and words.count("min") == 1
    return is_minutes and longest in map(words_of, table.header.cells[:1000])


def _stated(heading: str, table: Table, edition: int) -> str | None:
    if edition < 3:
        return unit_in(heading)
    return None if may_be_minimum(heading, table) else measure_of(heading).unit


def _unit_named(cell: str, edition: int, role: str = "") -> str | None:
    """Beside a rate, `pcs/h` names a unit, and so does `min/pc` beside a time for each piece."""
    text = cell.lower().removesuffix(".").removesuffix("(s)")
    if edition < 3:
        return UNITS.get(text)
    if role in ("", "rate"):
        text = re.sub(rf"^{PIECE}? ?(/|per) ?", "", text)
    if role in ("", "per_piece"):
        text = re.sub(rf" ?(/|per) ?{PIECE}$", "", text)
    return ALL_UNITS.get(" ".join(words_of(text)))


def _role_named(subject: str, table: Table, kind: Kind, timed: Sequence[str]) -> str | None:
    for role in timed:
        if "".join(words_of(table.heading(role))) == subject:
            return role
    return next(iter(roles_of([subject, f"{subject} time"], [*map(kind.column, timed)])), None)


def _is_numeric(cell: str) -> bool:
    return cell[:1].isdigit()


def _holds_units(cells: Sequence[str], edition: int) -> bool:
    words = set(cells) - {""}
    units = [cell for cell in words if _unit_named(cell, edition)]
    # Among `pcs` and `kg`, a letter like `m` need not be a time. Alone, `m` may be metres.
    if all(len(cell) == 1 for cell in units):
        return bool(units) and len(units) == len(words) and units not in (["m"], ["M"])
    return True
