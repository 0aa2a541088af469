"""Excel's old .xls, through xlrd."""

import io
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from swarmshop.formats.cells.dates import EPOCH
from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.workbook.display import LOCAL_FORMATS, shown_by
from swarmshop.formats.cells.workbook.grid import Grid, Merge


def grids(data: bytes) -> Iterator[Grid]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        grid = Grid(sheet.name, bool(sheet.visibility), datetime(1904, 1, 1))
        if not book.datemode:
            grid.epoch = EPOCH
        for row in range(sheet.nrows):
            cells = enumerate(sheet.row(row))
            grid.add(row + 1, [_text(cell, book, grid, row + 1, c) for c, cell in cells])
        grid.merges = [Merge(a + 1, b, c, d - 1) for a, b, c, d in sheet.merged_cells]
        grid.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        grid.hidden_columns = {c for c, info in sheet.colinfo_map.items() if info.hidden}
        yield grid


def _text(cell: Any, book: Any, grid: Grid, row: int, column: int) -> str:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        key = book.xf_list[cell.xf_index].format_key
        format = book.format_map[key].format_str or LOCAL_FORMATS.get(key, "")
        if is_earlier() and key in LOCAL_FORMATS and not book.format_map[key].format_str:
            format = "yyyy-mm-dd"
        if is_earlier() and format and shown_by(format).day and not 1 <= cell.value < 2_900_000:
            format = "hh:mm" if shown_by(format).time else ""
        return grid.number(cell.value, format, row, column)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
        # This format cannot tell an empty result from none.
        grid.doubts[row, column] = "a formula with no value, read as an empty cell"
    return str(cell.value).strip()
