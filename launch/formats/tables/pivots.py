"""Matrices and lists as tables with a row for each time: by machine, or by family."""

import re
from collections.abc import Sequence, Set
from dataclasses import replace

from swarmshop.formats.cells.amounts import is_amount
from swarmshop.formats.cells.lists import split_further, split_list
from swarmshop.formats.cells.names import are_numbered, folded, serial
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.cells.words import is_nothing
from swarmshop.formats.errors import UNCALCULATED
from swarmshop.formats.tables.columns import MACHINE
from swarmshop.formats.tables.headings import is_total, unit_in
from swarmshop.formats.tables.matching import roles_of
from swarmshop.formats.tables.table import Table

_UNIT = re.compile(r"\s*[(\[](\w+)[)\]]$")


def by_machine(table: Table, ignored: Set[int], machines: Set[str]) -> Table | None:
    """Operations with a column of times for each machine. An empty cell means that it cannot."""
    cells = table.header.cells
    spare = sorted(set(range(len(cells))).difference(ignored, table.taken))
    names = {c: _UNIT.sub("", cells[c]) for c in spare if cells[c] and not is_total(cells[c])}
    columns = [c for c, name in names.items() if folded(name) in machines or _is_machine(name)]
    if len(columns) < 2:
        # Other names are taken for machines only where some operations cannot use them.
        columns = [c for c in names if all(map(_is_time, table.cells(c))) and any(table.cells(c))]
        if not any(is_nothing(cell) for column in columns for cell in table.cells(column)):
            return None
    if len(columns) < 2:
        return None
    width, rows = len(cells), []
    for index, row in enumerate(table.rows):
        padded = [*row.cells, *[""] * width][:width]
        rest = ["" if column in columns else cell for column, cell in enumerate(padded)]
        times = {c: time for c in columns if not is_nothing(time := table.cells(c)[index])}
        pairs = [[names[c], _with_unit(time, cells[c])] for c, time in times.items()]
        if any(map(is_total, rest)):
            continue
        rows += [Row(row.number, [*rest, *pair]) for pair in pairs or [["", ""]]]
    header = Row(table.header.number, [*cells, " ".join(names[c] for c in columns), "their cells"])
    roles = {**table.roles, "machine": [width], "duration": [width + 1]}
    return Table(table.sheet, header, roles, rows)


def by_listed_machine(table: Table, roles: Sequence[str]) -> Table:
    """Operations with `3|4` in one of these roles beside `A|B`. Other lists stay, to be refused."""
    columns = [column for role in roles for column in table.roles.get(role, ())]
    cells = {cell for column in columns for cell in table.cells(column) if not cell.isdecimal()}
    lists = {cell: times for cell in cells if len(times := split_list(cell)) > 1}
    if not lists:
        return table
    machine, rows = table.roles["machine"][0], list[Row]()
    known = {folded(name) for cell in set(table.cells(machine)) for name in split_list(cell)}
    for index, row in enumerate(table.rows):
        parts = {c: lists[cell] for c in columns if (cell := table.cells(c)[index]) in lists}
        names = _machines_in(table.cells(machine)[index], known) if parts else []
        if {len(times) for times in parts.values()} != {len(names)}:
            rows.append(row)
            continue
        parts[machine] = names
        for k in range(len(names)):
            own = [parts[c][k] if c in parts else cell for c, cell in enumerate(row.cells)]
            rows.append(Row(row.number, own))
    return replace(table, rows=rows)


def by_family(sheet: Sheet) -> Table | None:
    """Changeovers from the family down the side to that along the top, perhaps by machine."""
    for position, header in enumerate(sheet.rows[:20]):
        body = [row for row in sheet.rows[position + 1 :] if row.cells != header.cells]
        top = {column: folded(cell) for column, cell in enumerate(header.cells[:10_000]) if cell}
        for side in range(min(len(header.cells) - 1, 3)):
            down = {folded(row.cells[side]) for row in body if side < len(row.cells)}
            columns = [column for column in top if column > side]
            if 2 * sum(top[column] in down for column in columns) > len(columns):
                return _changeovers(sheet, header, body, side, columns)
    return None


def _changeovers(sheet: Sheet, header: Row, body: list[Row], side: int, top: list[int]) -> Table:
    corner = header.cells[side]
    machine = roles_of(header.cells[:side], [MACHINE], edition=1).get("machine")
    rows, current = [], ""
    for row in body:
        cells = [*row.cells, *[""] * len(header.cells)]
        current = (cells[machine[0]] or current) if machine else ""
        for column in top:
            if not is_nothing(cells[column]) and cells[column].lower() != "x":
                rows.append(
                    Row(row.number, [current, cells[side], header.cells[column], cells[column]])
                )
    titles = [cell for row in sheet.rows if row.number <= header.number for cell in row.cells[:3]]
    said = " ".join([sheet.title, *(t for t in titles if t not in header.cells[side + 1 :])])
    unit = unit_in(" ".join(word for word in re.split(r"\W", said) if len(word) > 2 or word == "h"))
    cells = [
        "machine",
        corner or "down the side",
        "along the top",
        f"cells ({unit})" if unit else "cells",
    ]
    ends = ["to", "from"] if re.search(r"\bto\W+from\b", corner.lower()) else ["from", "to"]
    roles = {ends[0]: [1], ends[1]: [2], "duration": [3]} | ({"machine": [0]} if machine else {})
    return Table(sheet, Row(header.number, cells), roles, rows)


def _machines_in(cell: str, known: Set[str]) -> list[str]:
    """Beside a list of times, `A, B` and `M1 M2` are lists too, but `Big lathe` is not."""
    if len(names := split_list(cell)) != 1 or not (parts := split_further(names[0], bool)):
        return names
    is_list = parts != names[0].split() or "\n" in cell or are_numbered(parts)
    return parts if is_list or all(folded(part) in known for part in parts) else names


def _is_machine(heading: str) -> bool:
    number = serial(heading)
    return number is not None and bool(roles_of([number[0]], [MACHINE], edition=1))


def _is_time(cell: str) -> bool:
    return is_nothing(cell) or is_number(cell) or is_amount(cell) or cell == UNCALCULATED


def _with_unit(time: str, heading: str) -> str:
    unit = (brackets := _UNIT.search(heading)) and unit_in(brackets[1])
    return f"{time} {unit}" if unit and is_number(time) else time
