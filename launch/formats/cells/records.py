"""Rows of cells from JSON, and from lists of dicts."""

import json
import re
from typing import Any

from swarmshop.formats.cells.numbers import Stored
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import CUT_SHORT, at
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


def _cell(value: Any) -> str:
    if type(value) is str:
        # JSON can spell half a character, which no file could hold later.
        return value.strip() if value.isascii() else value.encode(errors="replace").decode().strip()
    if isinstance(value, list | dict):
        return "..." if value else ""
    return "" if value is None else value if isinstance(value, Stored) else str(value)
