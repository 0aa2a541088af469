"""Warnings about delimited text that can be read, but seems cut short or wrongly split."""

from collections.abc import Iterator

from swarmshop.formats.cells.sheets import Row
from swarmshop.formats.errors import CUT_SHORT, quoted
from swarmshop.formats.tables.table import Table


def split_decimals(table: Table) -> Iterator[str]:
    """Between commas, an unquoted `1,5` makes its row longer and spills into the next column."""
    if "duration" not in table.roles:
        return
    column = table.roles["duration"][0]
    if table.sheet.separator != "," or column + 1 in table.taken:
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
    if not table.sheet.ends_in_mid_line or table.rows[-1] is not table.sheet.rows[-1]:
        return
    *others, last = table.rows
    place, end = table.sheet.place(last), len(last.cells) - 1
    if len(last.cells) < min((len(row.cells) for row in others), default=0):
        yield f"{place} is short and has no line end. {CUT_SHORT}"
    elif end in table.taken:
        yield from dangling_mark(place, last.cells[end])


def dangling_mark(place: str, number: str) -> Iterator[str]:
    """`number` is the very end of the file."""
    if number.endswith((".", ",")) and number[-2:-1].isdigit():
        yield f"{place} ends in {quoted(number)}, with no decimals and no line end. {CUT_SHORT}"
