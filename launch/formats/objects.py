"""JSON as ScheduleOpt publishes it: `data` has an object for each operation."""

import json
import re
from functools import partial
from typing import Any

from swarmshop.formats.found import Found, Shops, attempt
from swarmshop.formats.headings import SHOP
from swarmshop.formats.numbers import Stored
from swarmshop.formats.omissions import unread_parts
from swarmshop.formats.problems import CUT_SHORT, FLEXIBLE, at, quoted
from swarmshop.formats.sheets import Row, Sheet, Table
from swarmshop.formats.source import check_cells
from swarmshop.formats.table import NEEDS, read_table
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import check_size

# Comment lines and Markdown fences. No JSON string spans lines, so they are never data.
_WRAPPING = re.compile(r"^[ \t]*(?://|#|```).*", re.MULTILINE)


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*("|\}|$)|\[\s*([\[{\]]|$))', _WRAPPING.sub("", text[:10_000])))


def parse(text: str) -> Any:
    """The JSON value, with its numbers as the text they were written in."""
    check_cells(text.count(",") + text.count("["))
    text = _WRAPPING.sub("", text)
    try:
        return json.loads(text, parse_int=str, parse_float=Stored, parse_constant=str, strict=False)
    except json.JSONDecodeError as error:
        cut = error.msg != "Extra data" and not re.search(r"[,\]}]", text[error.pos :])
        hint = f" {CUT_SHORT}" if cut or error.msg.startswith("Unterminated") else ""
        raise at(error.lineno, f"this is not valid JSON ({error.msg}).{hint}") from None
    except RecursionError:
        raise InputError("its JSON is nested too deeply.") from None


def sheet_of(entries: Any) -> Sheet:
    """A list of objects as rows, under their keys as headings."""
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("expected a list with an object for each operation.")
    check_size(operations=len(entries))
    keys = list(dict.fromkeys(key for entry in entries for key in entry))
    check_cells(len(keys) * len(entries))
    rows = [
        Row(number, [_cell(entry.get(key)) for key in keys])
        for number, entry in enumerate(entries, 1)
    ]
    return Sheet([Row(0, keys), *rows], unit="entry")


def read_json(text: str) -> Shops:
    value = parse(text)
    if (
        isinstance(value, list)
        and value
        and all(isinstance(v, dict) and "data" in v for v in value)
    ):
        entries = value
    else:
        entries = [value if isinstance(value, dict) else {"data": value}]
    shops = [{key.lower(): field for key, field in entry.items()} for entry in entries]
    return [attempt(_name(fields), partial(_shop, fields)) for fields in shops]


def _name(fields: dict[str, Any]) -> str | None:
    name = fields.get("instance", fields.get("name"))
    return name if isinstance(name, str) else None


def _shop(fields: dict[str, Any]) -> Found:
    if "schedule" in fields and "data" not in fields:
        raise InputError("this is a schedule, not a shop.")
    entries = fields.get("data", fields.get("operations"))
    if not entries:
        raise InputError("expected 'data': a list with an object for each operation.")
    sheet = sheet_of(entries)
    table = Table.find(sheet, SHOP, NEEDS)
    if table is None or table.header.number:
        raise InputError("each operation needs the keys 'job', 'machine' and 'duration'.")
    for role in NEEDS:
        table.required(role)
        for number, entry in enumerate(entries, 1):
            if isinstance(entry.get(table.heading(role)), list | dict):
                problem = FLEXIBLE if role == "machine" else "Give a single value."
                raise at(f"entry {number}", f"the {role} is a list. {problem}")
    jobs, machines = _size(fields, "jobs"), _size(fields, "machines")
    check_size(jobs=jobs or 0, machines=machines or 0)
    found = read_table(table, machines)
    if jobs not in (None, found.instance.jobs):
        hint = f" {CUT_SHORT}" if found.instance.jobs < (jobs or 0) else ""
        raise InputError(f"'jobs' is {jobs}, but the data has {found.instance.jobs}.{hint}")
    return Found(found.instance, notes=(*found.notes, *unread_parts("key", fields)))


def _size(fields: dict[str, Any], key: str) -> int | None:
    value = fields.get(key)
    if not isinstance(value, str):
        return None
    if not (match := re.fullmatch(r"([0-9]{1,18})(\.0*)?", value)):
        raise InputError(f"'{key}' is {quoted(value)}, which is not a count.")
    return int(match[1])


def _cell(value: Any) -> str:
    if type(value) is str:
        # JSON can spell half a character, which no file could hold later.
        return value.strip() if value.isascii() else value.encode(errors="replace").decode().strip()
    if isinstance(value, list | dict):
        return "..." if value else ""
    return "" if value is None else value if isinstance(value, Stored) else str(value)
