"""A small shop with every table, for a planner to fill in."""

import csv
import io
import json
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from swarmshop.solver.errors import InputError

Tables = dict[str, list[list[Any]]]  # the first row has the headings

_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}
_HELP = {
    "operations": {
        "product": "Every job of this product follows these steps. Or call the column 'job'.",
        "step": "Orders the rows. Rows with the same step are a choice of machines.",
        "machine": "A machine, a group, or a choice such as Saw|Mill.",
        "per piece (min)": "An operation takes setup + duration + per piece × quantity.",
        "wait (min)": "Passes before the next step may start. It holds no machine.",
        "after": "The steps that it follows, such as 10|20, if not just the one before.",
        "unbroken": "yes, if it may not pause for a break.",
    },
    "jobs": {
        "family": "For changeovers. By default the product.",
        "parent": "The job that this one is a part of.",
        "due": "A day alone means its end.",
        "weight": "How much its lateness counts. 1 by default.",
    },
    "machines": {"count": "So many alike.", "calendar": "Empty: the shifts that name none."},
    "changeovers": {"from": "A family, or * for any other. Empty: the machine's first job."},
    "downtime": {"machine": "Empty: every machine."},
}


def template_files(path: Path, monday: date) -> dict[Path, bytes]:
    """What to write for this path: by its suffix, a workbook, JSON or a folder."""
    tables, suffix = _example(monday), path.suffix.lower()
    if suffix == ".xlsx":
        return {path: _workbook(tables)}
    texts = {name: [list(map(_plain, row)) for row in rows] for name, rows in tables.items()}
    if suffix == ".json":
        objects = {
            name: [dict(zip(headings, row, strict=True)) for row in rows]
            for name, (headings, *rows) in texts.items()
        }
        return {path: f"{json.dumps(objects, indent=1)}\n".encode()}
    if suffix:
        raise InputError("A template is an .xlsx or .json file, or a folder with no suffix.")
    return {path / f"{name}.csv": _csv(rows) for name, rows in texts.items()}


def _example(monday: date) -> Tables:
    tuesday, wednesday, thursday = (monday + timedelta(days) for days in (1, 2, 3))
    lengths = ["setup (min)", "duration (min)", "per piece (min)", "wait (min)"]
    return {
        "operations": [
            ["product", "step", "operation", "machine", *lengths, "after", "unbroken"],
            ["Top", 10, "Cut", "Saw", 15, None, 6, None, None, None],
            ["Top", 20, "Sand", "Sander", 10, None, 12, None, None, None],
            ["Top", 30, "Varnish", "Booth", None, 90, None, 240, None, "yes"],
            ["Legs", 10, "Cut", "Saw", 15, None, 2, None, None, None],
            ["Legs", 20, "Turn", "Lathes", 20, None, 5, None, None, None],
            ["Legs", 30, "Varnish", "Booth", None, 60, None, 240, None, "yes"],
            ["Table", 10, "Assemble", "Bench", None, None, 25, None, None, None],
        ],
        "jobs": [
            ["job", "product", "quantity", "family", "parent", "release", "due", "weight"],
            ["A-1", "Top", 8, "dark", "A-3", monday, None, None],
            ["A-2", "Legs", 32, "dark", "A-3", monday, None, None],
            ["A-3", "Table", 8, None, None, None, wednesday, 3],
            ["B-1", "Legs", 40, "clear", None, monday, datetime.combine(tuesday, time(12)), 1],
        ],
        "machines": [
            ["machine", "group", "count", "calendar"],
            ["Saw", None, None, None],
            ["Old lathe", "Lathes", None, None],
            ["CNC lathe", "Lathes", None, "long"],
            ["Sander", None, 2, None],
            ["Booth", None, None, None],
            ["Bench", None, None, None],
        ],
        "changeovers": [
            ["machine", "from", "to", "duration (min)"],
            ["Booth", "dark", "clear", 45],
            ["Booth", "clear", "dark", 10],
        ],
        "shifts": [
            ["calendar", "days", "from", "to"],
            [None, "Mon-Fri", time(7), time(15, 30)],
            ["long", "Mon-Sat", time(6), time(22)],
        ],
        "downtime": [
            ["machine", "from", "to"],
            ["Booth", *(datetime.combine(tuesday, time(hour)) for hour in (7, 9))],
            [None, thursday, thursday],
        ],
    }


def _workbook(tables: Tables) -> bytes:
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for row, cells in zip(rows, sheet.iter_rows(), strict=True):
            for value, cell in zip(row, cells, strict=True):
                cell.number_format = _FORMATS.get(type(value), "General")
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = 17
            if text := _HELP.get(name, {}).get(cell.value):
                cell.comment = Comment(text, "swarmshop")
        sheet.freeze_panes = "A2"
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _plain(value: Any) -> Any:
    return str(value).removesuffix(":00") if type(value) in _FORMATS else value


def _csv(rows: list[list[Any]]) -> bytes:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
