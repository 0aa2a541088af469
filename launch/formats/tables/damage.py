"""Warnings about a table that can be read, but may not say what its author meant."""

from collections.abc import Iterator

from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.errors import CUT_SHORT, quoted
from swarmshop.formats.tables.table import Table


def hidden_rows(sheet: Sheet, rows: list[Row]) -> Iterator[str]:
    if hidden := [row for row in rows if row.number in sheet.hidden]:
        more = f" and {len(hidden) - 1} more" if len(hidden) > 1 else ""
        yield (
            f"{sheet.place(hidden[0])}{more}: hidden or filtered out, but read all the same. "
            "Delete rows that should not count."
        )


def split_decimals(table: Table) -> Iterator[str]:
    """Between commas, an unquoted `1,5` makes its row longer and spills into the next column."""
    column = table.roles["duration"][0]
    spills_unseen = all(column + 1 not in columns for columns in table.roles.values())
    if table.sheet.separator != "," or not spills_unseen:
        return
    if not all(map(str.isdecimal, table.cells(column))):
        return

    def has_digits(row: Row, offset: int) -> bool:
        return column + offset < len(row.cells) and row.cells[column + offset].isdecimal()

    shortest = min(table.rows, key=lambda row: len(row.cells))
    for row in table.rows:
        # A number that every row has there would have been pushed on by one cell.
        pushed = has_digits(row, 2) or not has_digits(shortest, 1)
        if len(row.cells) > len(shortest.cells) and has_digits(row, 1) and pushed:
            whole, decimals = row.cells[column : column + 2]
            yield (
                f"{table.sheet.place(row)} is longer than {table.sheet.place(shortest)}, so "
                f"{quoted(f'{whole},{decimals}')} may have an unquoted decimal comma. It is read "
                f"as {whole}. Write decimals with a point, or put quotation marks around them."
            )
            return


def cut_short(table: Table) -> Iterator[str]:
    *others, last = table.rows
    if not table.sheet.ends_in_mid_line or last is not table.sheet.rows[-1]:
        return
    place, end = table.sheet.place(last), len(last.cells) - 1
    if len(last.cells) < min((len(row.cells) for row in others), default=0):
        yield f"{place} is short and has no line end. {CUT_SHORT}"
    elif end in table.roles["duration"] + table.roles.get("release", []):
        yield from dangling_mark(place, last.cells[end])


def dangling_mark(place: str, number: str) -> Iterator[str]:
    """`number` is the very end of the file."""
    if number.endswith((".", ",")):
        yield f"{place} ends in {quoted(number)}, with no decimals and no line end. {CUT_SHORT}"
