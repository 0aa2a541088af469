"""schedule.xlsx: the orders, and a work list for each machine to hand to the shop floor."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop.files import replacing
from swarmshop.formats.cells.escaping import NOT_IN_XML, to_xlsx
from swarmshop.formats.results.schedule_csv import FORMAT, labels
from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import MAX_DIGITS, NEVER
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import SECONDS, date_of

ORDERS, ABOUT = "Orders", "About"
_MAX_SHEETS = 100  # with more machines, their lists follow each other on one sheet
_MAX_ROWS = 1_000_000  # a spreadsheet shows little more

Columns = dict[str, Sequence[Any]]


def write_workbook(schedule: Schedule, path: Path) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    taken = {"history"}  # Excel keeps this name for itself
    about = _title(ABOUT, taken)
    late_first = np.lexsort((schedule.job_ends, -schedule.tardiness))
    work = _work(schedule)
    with replacing(path) as file:
        for title, columns, rows in [
            (ORDERS, _orders(schedule), late_first),
            *((title, work, rows) for title, rows in _work_lists(schedule)),
        ]:
            for first in range(0, len(rows), _MAX_ROWS):
                sheet = book.create_sheet(_title(title, taken))
                _fill(sheet, columns, rows[first : first + _MAX_ROWS].tolist())
        facts = _about(schedule)
        _fill(book.create_sheet(about), facts, range(len(facts["Item"])))
        book.save(file)


def _orders(schedule: Schedule) -> Columns:
    shop = schedule.instance
    columns: Columns = {
        "Order": shop.names.jobs or range(shop.jobs),
        _heading("End", shop): _moments(shop, schedule.job_ends),
    }
    if (shop.due != NEVER).any():
        columns[_heading("Due", shop)] = _moments(shop, shop.due)
        columns[_in_unit("Late by", shop)] = _numbers(shop, schedule.tardiness)
    return columns


def _work(schedule: Schedule) -> Columns:
    shop, named = schedule.instance, labels(schedule)
    keys = [key for key in ("machine", "job", "step", "operation") if key in named]
    columns: Columns = {key.capitalize(): named[key] for key in keys}
    for heading, ticks in ("Start", schedule.starts), ("End", schedule.ends):
        columns[_heading(heading, shop)] = _moments(shop, ticks)
    if shop.changeovers is not None:
        columns[_in_unit("Changeover", shop)] = _numbers(shop, schedule.changeovers)
    if shop.progress is not None:
        running = np.where(schedule.ends > shop.progress.now, "running", "done")
        states = np.where(shop.started, running, np.where(schedule.moved, "moved", ""))
        columns["Note"] = states.tolist()
    if shop.time_zero is not None and shop.unit:
        ticks = np.unique([schedule.starts, schedule.ends]).tolist()
        if any((tick * SECONDS[shop.unit] / shop.resolution) % 1 for tick in ticks):
            # Dates are to the second, so these hold the exact times.
            columns[_in_unit("Start", shop)] = _numbers(shop, schedule.starts)
            columns[_in_unit("End", shop)] = _numbers(shop, schedule.ends)
    return columns


def _work_lists(schedule: Schedule) -> Iterator[tuple[str, Ints]]:
    order = np.lexsort((np.argsort(schedule.sequence), schedule.starts, schedule.machines))
    used, firsts = np.unique(schedule.machines[order], return_index=True)
    if len(used) > _MAX_SHEETS:
        yield "Work", order
        return
    names = schedule.instance.names.machines
    for machine, rows in zip(used.tolist(), np.split(order, firsts[1:]), strict=True):
        yield names[machine] if names else f"Machine {machine}", rows


def _about(schedule: Schedule) -> Columns:
    shop = schedule.instance
    facts: list[tuple[str, Any]] = [("Format", FORMAT), ("Shop", shop.name)]
    facts += [("Unit", shop.unit), ("Time zero", shop.time_zero)]
    if shop.progress is not None:
        facts.append(("Now", _moments(shop, np.array([shop.progress.now]))[0]))
        facts.append(("Moved", int(schedule.moved.sum()) if shop.progress.replans else None))
    facts.append(("Reading", json.dumps(dict(shop.reading), ensure_ascii=False)))
    facts += [("Warning", warning) for warning in shop.warnings]
    items, values = zip(*(fact for fact in facts if fact[1] is not None), strict=True)
    return {"Item": items, "Value": values}


def _heading(word: str, shop: Instance) -> str:
    return _in_unit(word, shop) if shop.time_zero is None else f"{word} time"


def _in_unit(word: str, shop: Instance) -> str:
    return f"{word} ({shop.unit})" if shop.unit else word


def _moments(shop: Instance, ticks: Ints) -> list[Any]:
    if shop.time_zero is None:
        return _numbers(shop, ticks)
    return [None if tick == NEVER else date_of(shop, tick) for tick in ticks.tolist()]


def _numbers(shop: Instance, ticks: Ints) -> list[Any]:
    """A number that a spreadsheet would round is written as text."""
    times = (None if tick == NEVER else shop.time(tick) for tick in ticks.tolist())
    return [str(time) if time and abs(time) >= 10**MAX_DIGITS else time for time in times]


def _title(name: str, taken: set[str]) -> str:
    """The name within a sheet title's rules: short, unique and without some signs."""
    plain = re.sub(r"[\[\]:*?/\\'\s]+", " ", NOT_IN_XML.sub(" ", name)).strip()
    plain = plain.encode("utf-16-le")[:50].decode("utf-16-le", "ignore").strip() or "Machine"
    title, count = plain, 1
    while title.casefold() in taken:
        title = f"{plain} ({(count := count + 1)})"
    taken.add(title.casefold())
    return title


def _fill(sheet: Any, columns: Columns, rows: Sequence[int]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, to_xlsx(value))
            made.data_type, made.number_format = "s", "@"  # never a formula, even after an edit
        elif isinstance(value, datetime):
            made = WriteOnlyCell(sheet, value)
            made.number_format = "ddd yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
        else:
            return value
        return made

    for number, (heading, cells) in enumerate(columns.items(), 1):
        longest = max(len(str(text)) for text in [heading, *(cells[row] for row in rows[:1000])])
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 5, 100)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation = "landscape"
    headings = list(map(cell, columns))
    for heading_cell in headings:
        heading_cell.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append([cell(cells[row]) for cells in columns.values()])
