"""Rows of cells from JSON, from lists of dicts and from data frames."""

import json
import re
from collections.abc import Iterable, Mapping, Set
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from typing import Any

import numpy as np

from swarmshop.formats.cells.dates import date_text, span_text
from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.numbers import Stored
from swarmshop.formats.cells.sheets import Row, Sheet
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import CUT_SHORT, at, quoted
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import MAX_ALTERNATIVES, check_size

# Comment lines and Markdown fences. No JSON string spans lines, so they are never data.
_WRAPPING = re.compile(r"^[ \t]*(?://|#|```).*", re.MULTILINE)
_SHORT_FLOATS = {"float32": np.float32, "float[pyarrow]": np.float32, "float16": np.float16}


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*("|\}|$)|\[\s*([\[{\]]|$))', _WRAPPING.sub("", text[:10_000])))


def parse(text: str) -> Any:
    """The JSON value, with its numbers as the text they were written in."""
    check_cells(text.count(",") + text.count("["))
    if any(sign in text for sign in ("//", "#", "```")):
        text = _WRAPPING.sub("", text)
    try:
        return json.loads(
            text,
            parse_int=str,
            parse_float=Stored,
            parse_constant=str,
            strict=False,
            object_pairs_hook=None if is_earlier() else _object_of,
        )
    except json.JSONDecodeError as error:
        cut = error.msg != "Extra data" and not re.search(r"[,\]}]", text[error.pos :])
        hint = f" {CUT_SHORT}" if cut or error.msg.startswith("Unterminated") else ""
        raise at(error.lineno, f"this is not valid JSON ({error.msg}).{hint}") from None
    except RecursionError:
        raise InputError("its JSON is nested too deeply.") from None


def _object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Python keeps only the last value of a key. That does no harm to remarks such as `_note`."""
    found = dict(pairs)
    for key, value in pairs if len(found) < len(pairs) else ():
        if key[:1].isalnum() and value != found[key]:
            raise InputError(f"an object has the key {quoted(key)} twice. Rename or remove one.")
    return found


def sheet_of(entries: Any, name: str | None = None) -> Sheet:
    """A list of dicts, a dict of columns or a data frame as rows, under their keys as headings."""
    entries = _dicts(entries)
    if entries is None:
        what = f"row of {name!r}" if name else "operation"
        raise InputError(f"expected a list with an object (a dict) for each {what}.")
    keys = list(dict.fromkeys(chain.from_iterable(entries)))
    check_cells(len(keys) * len(entries))
    rows = [
        Row(number, [cell_of(entry.get(key)) for key in keys])
        for number, entry in enumerate(entries, 1)
    ]
    rows = [Row(0, list(map(cell_of, keys))), *(row for row in rows if any(row.cells))]
    return Sheet(rows, name, unit="entry", kind="table")


def cell_of(value: Any) -> str:
    """A value as the text that a file would hold."""
    if type(value) is Stored:
        return value
    if isinstance(value, str):
        # JSON can spell half a character, which no file could hold later.
        return value.strip() if value.isascii() else value.encode(errors="replace").decode().strip()
    if isinstance(value, np.datetime64 | np.timedelta64) and "[ns]" in str(value.dtype):
        nearest = value + np.timedelta64(500, "ns")
        value = nearest.astype(str(value.dtype).replace("[ns]", "[us]"))
    if isinstance(value, np.generic | np.ndarray) and not isinstance(value, np.floating):
        value = value.tolist()
    if value is None or str(type(value).__name__) in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float | np.floating | Decimal | Fraction):
        text = str(float(value) if isinstance(value, Fraction) else value)
        return "" if text.lower() == "nan" else Stored(text.removesuffix(".0"))
    if isinstance(value, datetime):
        zone = value.strftime("%z")
        return date_text(datetime.combine(value.date(), value.time())) + zone
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return span_text(value)
    if isinstance(value, Mapping):
        return "..." if value else ""
    if isinstance(value, list | tuple | Set):
        parts = ["..." if isinstance(v, list | tuple) else cell_of(v) for v in value]
        return "|".join(sorted(parts) if isinstance(value, Set) else parts)
    if isinstance(value, int) and value.bit_length() > 1000:
        return "9" * 30  # too long to be turned into text, and past every limit
    return str(value)


def _narrowed(rows: list[dict[Any, Any]], frame: Any) -> list[dict[Any, Any]]:
    """A frame hands out its short floats as long ones, which makes 0.10000000149 of 0.1."""
    for name, dtype in zip(frame.columns, frame.dtypes, strict=True):
        held = getattr(getattr(dtype, "categories", None), "dtype", dtype)
        if (narrow := _SHORT_FLOATS.get(str(held).lower())) and not is_earlier():
            for row in rows:
                row[name] = narrow(row[name]) if isinstance(row[name], float) else row[name]
    return rows


def _dicts(entries: Any) -> list[Mapping[Any, Any]] | None:
    if hasattr(entries, "collect") and hasattr(entries, "collect_schema"):  # a lazy Polars frame
        entries = entries.collect()
    if hasattr(entries, "to_dicts"):  # Polars
        entries = _narrowed(entries.to_dicts(), entries)
    elif hasattr(entries, "iloc") and hasattr(entries, "columns"):  # pandas
        named = [n for n in entries.index.names if n is not None and n not in entries.columns]
        entries = entries.reset_index(named) if named else entries
        if not entries.columns.is_unique:
            raise InputError("two columns of a data frame have the same name. Rename one.")
        entries = _narrowed(entries.to_dict("records"), entries)
    elif isinstance(entries, Mapping):
        columns = list(entries.values())
        if not all(isinstance(column, list | tuple | np.ndarray) for column in columns):
            return None
        if len(set(map(len, columns))) > 1:
            return None
        entries = [dict(zip(entries, row, strict=True)) for row in zip(*columns, strict=True)]
    if not isinstance(entries, Iterable) or isinstance(entries, str | bytes):
        return None
    rows = list(islice(entries, MAX_ALTERNATIVES + 1))
    check_size(alternatives=len(rows))
    return rows if all(type(row) is dict or isinstance(row, Mapping) for row in rows) else None
