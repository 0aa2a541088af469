"""Edits of schedule.xlsx that leave its machines and times alone, and so are not read.

A planner may mean a new plan by them all the same: a row that is moved to another work list, a
note that says `done`, or a new due date.
"""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile

from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.source import read_bytes
from swarmshop.formats.cells.workbook import read_sheets
from swarmshop.formats.errors import printable
from swarmshop.formats.results.reading import read_record
from swarmshop.formats.results.record import schedule_of
from swarmshop.formats.results.schedule_xlsx import ABOUT
from swarmshop.reports.folder import RESULT, WORKBOOK, write_work_lists
from swarmshop.solver.errors import InputError


def other_edits(folder: Path) -> list[str]:
    """A warning, if the folder's workbook is not the one that its result gives."""
    path = folder / WORKBOOK
    try:
        with TemporaryDirectory() as scratch:
            checksums = _checksums(path)
            made = Path(scratch, WORKBOOK)
            write_work_lists(schedule_of(read_record(folder / RESULT)), made)
            if checksums == _checksums(made):
                return []
            place = next(_differences(_sheets(path), _sheets(made)), None)
    except (InputError, OSError, BadZipFile):
        return []  # There is no workbook, or reading the plan has said what is wrong with it.
    if place is None:
        return []
    return [
        f"{printable(str(path))} was edited, as in {place}, but that edit does not count. Only the "
        "cells under Machine, Start and End change the plan. Put other news in the shop's tables."
    ]


def _checksums(path: Path) -> list[int]:
    """Those of the sheets. They spare us the reading of a workbook that nobody has saved again."""
    with ZipFile(path) as archive:
        return [part.CRC for part in archive.infolist() if "worksheets/" in part.filename]


def _sheets(path: Path) -> dict[str | None, Sheet]:
    return {sheet.name: sheet for sheet in read_sheets(read_bytes(str(path)))}


def _differences(found: dict[str | None, Sheet], made: dict[str | None, Sheet]) -> Iterator[str]:
    """Their places. A column or a sheet that was deleted says nothing new, so it is none."""
    if not any(row.cells[0] == "Reading" for row in found.get(ABOUT, Sheet([])).rows):
        return  # An earlier swarmshop wrote it, with other columns.
    for name, sheet in found.items():
        if name not in made:
            yield sheet.label
        elif name != ABOUT:
            header, *rows = made[name].rows
            before = (dict(zip(header.cells, row.cells, strict=False)) for row in rows)
            for row in sheet.rows[1:]:
                was = next(before, {})
                cells = zip_longest(sheet.rows[0].cells, row.cells, fillvalue="")
                if any(cell != was.get(heading, "") for heading, cell in cells):
                    yield sheet.place(row)
