"""Warnings that name every part of a file that is not read, or that is read but hidden."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import groupby

from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.cells.words import is_nothing
from swarmshop.formats.errors import flag, listed_in_full, quoted
from swarmshop.formats.tables.headings import words_of
from swarmshop.formats.tables.matching import hints
from swarmshop.formats.tables.reasons import reasons
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.vocabulary import Column, Type


def spare_columns(table: Table, read: Set[int] = frozenset()) -> dict[int, str]:
    """The headings of the columns that hold something and have no role."""
    taken = table.taken | read
    return {
        column: heading or f"no. {column + 1}"
        for column, heading in enumerate(table.header.cells)
        if column not in taken and any(table.cells(column))
        if heading or not counts_up(table.cells(column))
    }


def spare_cells(table: Table, pattern: str) -> list[str]:
    """The cells of the first such column whose heading has these words, or else empty ones."""
    for column, heading in spare_columns(table).items():
        if re.fullmatch(pattern, " ".join(words_of(heading))):
            return table.cells(column)
    return [""] * len(table.rows)


def unread_columns(
    table: Table, read: Set[int] = frozenset(), free: Sequence[Column] = (), kind: str = ""
) -> Iterator[str]:
    """`free` are the columns that a table of this kind might have, but the shop lacks."""
    if spare := spare_columns(table, read):
        where = f" of the {table.sheet.label}" if table.sheet.name else ""
        cures = dict(_cures(table, spare, free, kind))
        why = reasons([h for h in spare.values() if h not in cures], free) if kind else ""
        listed = listed_in_full(spare.values())
        yield f"columns{where} that are not used: {listed}.{why}{''.join(cures.values())}"


def _cures(
    table: Table, spare: dict[int, str], free: Sequence[Column], kind: str
) -> Iterator[tuple[str, str]]:
    """Each heading that has a hint, with its sentence, if its cells would do for the role."""
    cells = {heading: set(table.cells(column)) for column, heading in spare.items()}
    hinted = hints(list(spare.values()), free)
    for column in free:
        if column.hint and (heading := hinted.get(column.role)):
            fits = is_number if column.type is Type.NUMBER else re.compile(r"\d").search
            if all(is_nothing(cell) or fits(cell) for cell in cells[heading]):
                role = f"{kind}.{column.role}" if table.sheet.name else column.role
                cure = flag("column", f"{role}={heading}")
                yield heading, f" If {quoted(heading)} {column.hint.condition}, pass {cure}."


def unread_parts(kind: str, names: Iterable[str]) -> Iterator[str]:
    if names := list(names):
        yield f"{kind}s that are not used: {listed_in_full(names)}."


def skipped_rows(sheet: Sheet, rows: Sequence[Row]) -> Iterator[str]:
    if rows:
        yield f"{places_of(sheet, rows)}: skipped, as there is nothing to plan in it."


def hidden_rows(sheet: Sheet, rows: Sequence[Row]) -> Iterator[str]:
    if sheet.is_hidden:
        yield f"the {sheet.label} is hidden, but read all the same."
    if hidden := [row for row in rows if row.number in sheet.hidden] if sheet.hidden else []:
        yield (
            f"{places_of(sheet, hidden)}: hidden or filtered out, but read all the same. "
            "Delete rows that should not count."
        )


def hidden_cells(table: Table) -> Iterator[str]:
    sheet = table.sheet
    read = table.taken
    if hidden := [table.header.cells[column] for column in sorted(read & sheet.hidden_columns)]:
        yield f"hidden columns of the {sheet.label}, read all the same: {listed_in_full(hidden)}."
    doubts: dict[str, list[str]] = {}
    for (row, column), doubt in sheet.doubts.items():
        if column in read and row > table.header.number:
            doubts.setdefault(doubt, []).append(sheet.reference(row, column))
    for doubt, cells in doubts.items():
        yield f"{sheet.label}, cell {', '.join(cells)}: {doubt}."


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2 or 1, 2, 3, and so on."""
    return any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1))


def places_of(sheet: Sheet, rows: Sequence[Row]) -> str:
    """`sheet 'Plan', row 2, 5-9`."""
    numbers = sorted({row.number for row in rows})
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    spans = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return sheet.place(rows[0]).removesuffix(str(rows[0].number)) + spans
