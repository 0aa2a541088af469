"""What each field of a record must be."""

import sys
from collections.abc import Callable
from datetime import datetime
from typing import Any

from swarmshop.formats.results.record import Record
from swarmshop.solver.model.columns import OPTIONAL_COLUMNS
from swarmshop.solver.model.limits import MAX_DIGITS, MAX_HORIZON, NEVER
from swarmshop.solver.model.timescale import SECONDS

Kind = tuple[str, Callable[[Any], bool]]  # in words and as a test

_HUGE = sys.float_info.max


class DamageError(Exception):
    """What is wrong inside a file."""


def _list_of(kind: Kind, words: str) -> Kind:
    return f"a list of {words}", lambda value: isinstance(value, list) and all(map(kind[1], value))


def _or_null(kind: Kind) -> Kind:
    return f"{kind[0]} or null", lambda value: value is None or kind[1](value)


def _whole(least: int, most: int, words: str = "") -> Kind:
    words = words or f"a whole number from {least} to {most}"
    return words, lambda value: type(value) is int and least <= value <= most


def _is_date(value: Any) -> bool:
    try:
        return datetime.fromisoformat(value).tzinfo is None
    except (TypeError, ValueError):
        return False


_TEXT: Kind = ("text", lambda value: isinstance(value, str))
_FLAG: Kind = ("true or false", lambda value: isinstance(value, bool))
_LIST: Kind = ("a list", lambda value: isinstance(value, list))
_OBJECT: Kind = ("an object", lambda value: isinstance(value, dict))
_TIME: Kind = ("a number from 0", lambda value: type(value) in (int, float) and 0 <= value < 2**63)
_COST: Kind = ("a number from 0", lambda value: type(value) in (int, float) and 0 <= value < 1e99)
_COUNT = _whole(0, 2**63 - 1, "a whole number from 0")
_TICK = _whole(-MAX_HORIZON, MAX_HORIZON)
_NAMES, _COUNTS = _list_of(_TEXT, "names"), _list_of(_COUNT, "whole numbers from 0")
_TICKS = _list_of(_TICK, "whole numbers")
_TICKS_OR_NULLS = _list_of(_or_null(_TICK), "whole numbers and nulls")
_PAIRS = _list_of(("", lambda pair: _TICKS[1](pair) and len(pair) == 2), "pairs of whole numbers")

_FIELDS = {
    **dict.fromkeys(["instance", "status", "stopped_by", "placement"], _TEXT),
    **dict.fromkeys(["makespan", "lower_bound", "search_seconds"], _TIME),
    **dict.fromkeys(["shop", "config", "versions"], _OBJECT),
    **dict.fromkeys(["schedule", "trace"], _LIST),
    "best_known": ("a number or null", _or_null(_TIME)[1]),
}
# The first results of format 1 have none of these.
_LATER_FIELDS = {
    "objective": ("a name or weights", lambda value: isinstance(value, str | dict)),
    **dict.fromkeys(["cost", "cost_bound"], _COST),
    "warnings": _list_of(_TEXT, "sentences"),
    "unit": _or_null(_TEXT),
    "start": _or_null(("a date", _is_date)),
    "moved": _or_null(_COUNT),
}
_OPTIONAL_FIELDS = {
    **dict.fromkeys(["resolved", "reading", "records"], _OBJECT),
    "emulated_seconds": _or_null(_TIME),
    "record_notices": _list_of(_TEXT, "sentences"),
}
_NUMBER = _or_null(("a number", lambda value: type(value) in (int, float) and abs(value) <= _HUGE))
_NUMBERS = _list_of(_NUMBER, "numbers")
_RECORDED = {
    **dict.fromkeys(["iteration", "island"], _COUNT),
    "value": ("a number or numbers", lambda value: _NUMBER[1](value) or _NUMBERS[1](value)),
}
_SHOP = {
    **dict.fromkeys(["jobs", "machines", "operations"], _COUNT),
    "releases": _list_of(_TIME, "times"),
    "machine_names": _or_null(_NAMES),
}
_ENTRIES = _list_of(("", lambda value: _TEXT[1](value) or _COST[1](value)), "texts and numbers")
_DETAIL = {
    "heading": _TEXT,
    **dict.fromkeys(["jobs", "operations"], _or_null(_ENTRIES)),
    "is_shown": _FLAG,
}
_STEP = {"seconds": _TIME, "makespan": _TIME}
_ROW = {"job": _COUNT, "operation": _COUNT, "machine": _COUNT, "start": _TIME, "end": _TIME}
_SCALES = {
    **dict.fromkeys(["decimals", "weight_decimals"], _whole(0, MAX_DIGITS)),
    "divisor": _whole(1, 10**MAX_DIGITS),
}
_CONSTRAINTS = {
    **{
        name: _TICKS_OR_NULLS if column.blank == NEVER else _TICKS
        for name, column in OPTIONAL_COLUMNS.items()
    },
    "duration": _TICKS,
    "turns": _TICKS,
    "after": _PAIRS,
    "calendars": _LIST,
    "permutation": _FLAG,
}
_CALENDAR = {"period": _whole(0, MAX_HORIZON), "shifts": _PAIRS, "downtime": _PAIRS}
_PARTS = {
    "changeovers": {
        **dict.fromkeys(["family", "kind", "matrix_of", "times", "repeats"], _COUNTS),
        **{"names": _NAMES, "initial": _TICKS, "kinds": _COUNT},
    },
    "progress": {
        **dict.fromkeys(["started", "finished", "previous_machine", "previous_start"], _TICKS),
        **{"prepared": _COUNTS, "now": _TICK, "replans": _COUNT},
    },
    "freeze": {"length": _TICK, "frozen": _COUNTS, "held": _COUNTS},
}


def check_version(record: Any) -> None:
    _require(record, {"format": _whole(1, 2**63, "a version")})


def check_fields(record: Record) -> None:
    _require(record, _FIELDS, optional=_OPTIONAL_FIELDS)
    for name, rows in record.get("records", {}).items():
        _require(record["records"], {name: _LIST}, "'records'")
        for number, row in enumerate(rows, 1):
            _require(row, _RECORDED, f"row {number} of the record '{name}'")
    is_later = record["format"] > 1 or any(key in record for key in _LATER_FIELDS)
    if is_later:
        _require(record, _LATER_FIELDS)
        if record["start"] is not None and record["unit"] not in SECONDS:
            raise DamageError("it has dates, but no 'unit' of time")
    _require(record["shop"], _SHOP, "'shop'", {"steps": _NAMES, "details": _LIST})
    for detail in record["shop"].get("details", ()):
        _check_detail(detail, record["shop"])
    if "constraints" in record["shop"]:
        _check_constraints(record["shop"]["constraints"])
    for number, step in enumerate(record["trace"], 1):
        _require(step, _STEP | ({"cost": _COST} if is_later else {}), f"row {number} of 'trace'")
    for number, row in enumerate(record["schedule"], 1):
        place = f"row {number} of 'schedule'"
        _require(row, _ROW, place, {"job_name": _TEXT, "operation_name": _TEXT})
        if row["end"] < row["start"]:
            raise DamageError(f"{place} ends before it starts")


def _check_detail(detail: Any, shop: Record) -> None:
    _require(detail, _DETAIL, "an entry of 'details'")
    filled = [key for key in ("jobs", "operations") if detail[key] is not None]
    if not filled or any(len(detail[key]) != shop[key] for key in filled):
        raise DamageError(f"the detail {detail['heading']!r} does not fit the shop")
    if detail["is_shown"] and not all(_NAMES[1](detail[key]) for key in filled):
        raise DamageError(f"the detail {detail['heading']!r} is not text")


def _check_constraints(parts: Any) -> None:
    _require(parts, _SCALES, "'constraints'", _CONSTRAINTS)
    if "calendars" in parts:
        _require(parts, {"calendar_of": _COUNTS}, "'constraints'")
        for calendar in parts["calendars"]:
            _require(calendar, _CALENDAR, "a calendar")
    for name, kinds in _PARTS.items():
        if name in parts:
            _require(parts[name], kinds, f"'{name}'", {"prepared_since": _TICKS})


def _require(
    holder: Any,
    kinds: dict[str, Kind],
    place: str = "the result",
    optional: dict[str, Kind] | None = None,
) -> None:
    if not isinstance(holder, dict):
        raise DamageError(f"{place} is not a JSON object")
    for key, (words, test) in (kinds | (optional or {})).items():
        if key in kinds and key not in holder:
            raise DamageError(f"{place} has no '{key}'")
        if key in holder and not test(holder[key]):
            raise DamageError(f"'{key}' in {place} is not {words}")
