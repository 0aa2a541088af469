"""Shops in the containers of tables: a workbook, a folder, JSON, and tables in memory."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from swarmshop.formats.cells import nested, records, workbook
from swarmshop.formats.cells.delimited import sheet_of_text, tops
from swarmshop.formats.cells.encodings import code_page_notes, decode
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.source import check_lines, read_bytes
from swarmshop.formats.collection import Faulty, Found, Shops, attempt, noting
from swarmshop.formats.errors import CUT_SHORT, PlacedError, named, quoted
from swarmshop.formats.layouts import scheduleopt
from swarmshop.formats.shops import read_shop
from swarmshop.formats.tables import legacy
from swarmshop.formats.tables.columns import KINDS, OPERATIONS
from swarmshop.formats.tables.joins import joined
from swarmshop.formats.tables.machine_hours import with_machine_hours
from swarmshop.formats.tables.matching import topic_of
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.recognition import (
    check_options,
    kind_named,
    missing_headings,
    roles_in,
    sort_sheets,
)
from swarmshop.formats.tables.table import Table
from swarmshop.formats.tables.unread import unread_parts
from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.limits import check_size

_TABLE_FILES = (".csv", ".tsv", ".tab", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".ods")
_MOST_FILES = 200


def in_sheets(sheets: Sequence[Sheet], options: Options, *, machines: int | None = None) -> Shops:
    """A shop for each sheet of operations; none if there is no such sheet."""
    if options.legacy:
        old = [t for s in sheets if (t := Table.find(s, legacy.KIND))]
        old = [table for table in old if table.rows] or old
        return [attempt(t.sheet.name, partial(legacy.read_legacy, t, machines)) for t in old]
    sheets = joined(sheets, options) if options.edition > 2 else sheets
    found = sort_sheets(sheets, options)
    found = with_machine_hours(found, options) if options.edition > 2 else found
    if not (tables := [each for each in found.operations if each.table.rows] or found.operations):
        return []
    check_options(sheets, found, options)
    shops = []
    for each in tables:
        rivals = [other.table.sheet for other in tables if other is not each]
        rest = (
            found._replace(unread=[*found.unread, *rivals]) if is_main(each.table.sheet) else found
        )
        shops.append(read_shop(each, rest, options, machines=machines))
    return shops


def is_main(sheet: Sheet | str) -> bool:
    """Whether its name makes it the one table of operations, of several."""
    title = sheet.title if isinstance(sheet, Sheet) else re.sub(r"\.\w+$", "", sheet)
    return title.lower() == OPERATIONS.name


def refuse_named_operations(sheets: Sequence[Sheet], options: Options) -> None:
    for sheet in sheets:
        if kind_named(sheet) is OPERATIONS and not options.ignoring(sheet.title):
            raise missing_headings(sheet, OPERATIONS, options)


def in_memory(tables: Mapping[str, Any], options: Options) -> Found | Faulty:
    for name in tables:
        if name not in KINDS:
            raise unknown("table", name, KINDS)
    sheets = [_sheet(rows, name) for name, rows in tables.items() if rows is not None]
    if not sheets or not sheets[0].rows[1:]:
        raise InputError("the table 'operations' has no rows.")
    shops = in_sheets(sheets, options)
    if not shops or shops[0].name != sheets[0].name:
        raise missing_headings(sheets[0], OPERATIONS, options)
    if isinstance(shop := shops[0], Found) and shop.instance.unfit_for:
        raise InputError(shop.instance.unfit_for[0][1])  # a program can mend its own tables
    return shop


def table_files(folder: Path) -> list[Path]:
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in _TABLE_FILES)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}.") from None
    return [path for path in files if path.is_file() and path.name[0] not in ".~"]


def in_folder(folder: Path, options: Options) -> Shops:
    files = table_files(folder)
    sheets, notes = list[Sheet](), list[str]()
    if len(files) > _MOST_FILES:
        raise InputError(f"this is a folder of more than {_MOST_FILES} files. Name a file in it.")
    for path in files:
        blank = Sheet([], path.name, kind="file")
        try:
            sheets += _file(path, blank, options, notes)
        except InputError as error:
            if kind_named(blank) and not options.ignoring(blank.title):
                raise PlacedError(named(blank.label, error)) from None
            sheets.append(blank)
    if not (shops := in_sheets(sheets, options)):
        refuse_named_operations([sheet for sheet in sheets if sheet.rows], options)
        raise InputError("this is a folder with no operations.csv. Add it, or name a file in it.")
    return noting(shops, notes)


def in_json(text: str, options: Options) -> Shops:
    value, notes = nested.unnested(records.parse(text), _roles_of_keys(options))
    is_list = isinstance(value, list) and value and all(isinstance(v, dict) for v in value)
    if is_list and all("data" in v or isinstance(v.get("operations"), list) for v in value):
        entries = value
    else:
        entries = [value if isinstance(value, dict) else {"data": value}]
    shops = [{key.lower(): field for key, field in entry.items()} for entry in entries]
    return noting(
        [attempt(_name(each), partial(_in_object, each, options)) for each in shops], notes
    )


def _roles_of_keys(options: Options) -> nested.RolesOf:
    roles = cache(lambda keys: set(roles_in(keys, OPERATIONS, options)))
    return lambda fields: roles(tuple(fields))


def _file(path: Path, blank: Sheet, options: Options, notes: list[str]) -> Iterator[Sheet]:
    if workbook.is_workbook(data := read_bytes(str(path))):
        sheets = workbook.read_sheets(data)
        yield from (
            sheets if sheets[1:] else (replace(s, name=path.name, kind="file") for s in sheets)
        )
    elif not data.strip():
        notes.append(f"the {blank.label} is empty.")
    else:
        text, code_page = decode(data)
        if records.is_json(text):
            sheet = records.sheet_of(records.parse(text))
        else:
            check_lines(text)
            sheet = sheet_of_text(text, _separator(text, options))
        cells = (cell for row in sheet.rows for cell in row.cells)
        notes += (f"{blank.label}: {note}" for note in code_page_notes(code_page, cells))
        yield replace(sheet, name=path.name, kind="file")


def _separator(text: str, options: Options) -> str:
    """The one that brings out most headings, or else the most regular rows."""

    def merit(top: Sheet) -> tuple[int, int]:
        rows = [row.cells for row in top.rows[:10] if row.cells[1:]]
        known = [len(roles_in(cells, kind, options)) for cells in rows for kind in KINDS.values()]
        widths = Counter(len(row.cells) for row in top.rows if row.cells[1:])
        return max(*known, 1, 1), max((n * width for width, n in widths.items()), default=0)

    merits = {separator: merit(top) for separator, top in tops(text) if separator != " "}
    return max(merits, key=merits.__getitem__)


def _name(fields: dict[str, Any]) -> str | None:
    name = fields.get("instance", fields.get("name"))
    return name if isinstance(name, str) else None


def _in_object(fields: dict[str, Any], options: Options) -> Found | Faulty:
    if "schedule" in fields and "data" not in fields:
        raise InputError("this is a schedule, not a shop.")
    keys = ("data", "operations", *(k for k in fields if kind_named(Sheet([], k)) is OPERATIONS))
    if not fields.get(main := next((key for key in keys if key in fields), "")):
        raise InputError(
            "expected 'operations' or 'data': a list with an object for each operation."
        )
    first = nested.sheet_of_operations(fields[main], _roles_of_keys(options))
    unused: list[str] = []
    if "precedences" in fields and not roles_in(first.rows[0].cells, OPERATIONS, options).get(
        "job"
    ):
        return scheduleopt.read_graph(first, records.sheet_of(fields["precedences"]))
    others = []
    for key, value in fields.items():
        if key != main and value and isinstance(value, list | dict):
            try:
                others.append(_sheet(value, key))
            except InputError:
                unused.append(key)
        elif key != main and value and (topic_of(key) or re.search("unit|^start|^now", key)):
            unused.append(key)
    jobs, machines = _size(fields, "jobs"), _size(fields, "machines")
    check_size(jobs=jobs or 0, machines=machines or 0)
    first = replace(first, name=OPERATIONS.name if others else None)
    shops = in_sheets([first, *others], options, machines=machines)
    if not shops or shops[0].name != first.name:
        raise missing_headings(first, OPERATIONS, options)
    shop = noting(shops, [*unread_parts("key", (k for k in unused if not options.ignoring(k)))])[0]
    if isinstance(shop, Found) and jobs not in (None, shop.instance.jobs):
        hint = f" {CUT_SHORT}" if shop.instance.jobs < (jobs or 0) else ""
        raise InputError(f"'jobs' is {jobs}, but the data has {shop.instance.jobs}.{hint}")
    return shop


def _sheet(rows: Any, name: str) -> Sheet:
    """Machines may be a plain list of names."""
    if name == "machines" and isinstance(rows, list | tuple):
        rows = [row if isinstance(row, Mapping) else {"machine": row} for row in rows]
    return records.sheet_of(rows, name)


def _size(fields: dict[str, Any], key: str) -> int | None:
    value = fields.get(key)
    if not isinstance(value, str):
        return None
    if not (match := re.fullmatch(r"([0-9]{1,18})(\.0*)?", value)):
        raise InputError(f"'{key}' is {quoted(value)}, which is not a count.")
    return int(match[1])
