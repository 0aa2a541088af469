"""Reading result.json back, with a clear error if it is damaged or from a newer swarmshop."""

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from swarmshop.formats.results.record import FORMAT, Record, schedule_of
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.validator import violations

# What a value must be, in words and as a test.
Kind = tuple[str, Callable[[Any], bool]]
_TEXT: Kind = ("text", lambda value: isinstance(value, str))
_LIST: Kind = ("a list", lambda value: isinstance(value, list))
_OBJECT: Kind = ("an object", lambda value: isinstance(value, dict))
_COUNT: Kind = ("a whole number from 0", lambda value: type(value) is int and 0 <= value < 2**63)
_TIME: Kind = ("a number from 0", lambda value: type(value) in (int, float) and 0 <= value < 2**63)

_FIELDS = {
    **dict.fromkeys(["instance", "status", "stopped_by", "placement"], _TEXT),
    **dict.fromkeys(["makespan", "lower_bound", "search_seconds"], _TIME),
    **dict.fromkeys(["shop", "config", "versions"], _OBJECT),
    **dict.fromkeys(["schedule", "trace"], _LIST),
    "best_known": ("a number or null", lambda value: value is None or _TIME[1](value)),
}
_SHOP = {
    **dict.fromkeys(["jobs", "machines", "operations"], _COUNT),
    "releases": ("a list of times", lambda value: _list_of(_TIME, value)),
    "machine_names": ("a list of names", lambda value: value is None or _list_of(_TEXT, value)),
}
_STEP = {"seconds": _TIME, "makespan": _TIME}
_ROW = {"job": _COUNT, "operation": _COUNT, "machine": _COUNT, "start": _TIME, "end": _TIME}
_ROW_NAMES = {"job_name": _TEXT, "operation_name": _TEXT}


class _DamageError(Exception):
    """What is wrong inside the file."""


def read_record(path: Path) -> Record:
    """The record in a result.json, once it is known to be complete and its schedule feasible."""
    try:
        record = _parse(path.read_bytes())
        _require(record, {"format": ("a version", lambda value: _COUNT[1](value) and value > 0)})
        if record["format"] > FORMAT:
            raise InputError(
                f"{path} has format {record['format']}, but this swarmshop reads up to format "
                f"{FORMAT}. Upgrade swarmshop."
            )
        _check_fields(record)
        _check_sizes(record["shop"], record["schedule"])
        _check_schedule(record)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    except _DamageError as damage:
        raise InputError(
            f"{path} is damaged: {damage}. Restore it from a copy, or solve again."
        ) from None
    return record


def _parse(content: bytes) -> Record:
    try:
        record: Record = json.loads(content)
    except json.JSONDecodeError as error:
        raise _DamageError(f"its JSON is broken or cut short at line {error.lineno}") from None
    except (ValueError, RecursionError):
        raise _DamageError("it is not JSON text") from None
    return record


def _check_fields(record: Record) -> None:
    _require(record, _FIELDS)
    if "resolved" in record:
        _require(record, {"resolved": _OBJECT})
    _require(record["shop"], _SHOP, "'shop'")
    for number, step in enumerate(record["trace"], 1):
        _require(step, _STEP, f"row {number} of 'trace'")
    for number, row in enumerate(record["schedule"], 1):
        place = f"row {number} of 'schedule'"
        _require(row, _ROW, place)
        _require(row, {key: kind for key, kind in _ROW_NAMES.items() if key in row}, place)
        if row["end"] < row["start"]:
            raise _DamageError(f"{place} ends before it starts")


def _check_sizes(shop: Record, rows: list[Record]) -> None:
    jobs = shop["jobs"]
    if not rows or len(rows) != shop["operations"]:
        raise _DamageError(f"'schedule' has {len(rows)} rows for {shop['operations']} operations")
    if len(shop["releases"]) != jobs:
        raise _DamageError(f"'releases' has {len(shop['releases'])} times for {jobs} jobs")
    lengths = Counter(row["job"] for row in rows)
    routes = {(job, step) for job in range(jobs) for step in range(lengths[job] or 1)}
    if stray := routes ^ {(row["job"], row["operation"]) for row in rows}:
        job, step = min(stray)
        raise _DamageError(f"operation {step} of job {job} is missing or out of place")


def _check_schedule(record: Record) -> None:
    try:
        schedule = schedule_of(record)
    except OverflowError:
        raise _DamageError("its times have too many digits") from None
    except InputError as error:
        raise _DamageError(f"its shop is not valid ({str(error).rstrip('.')})") from None
    if found := violations(schedule):
        raise _DamageError(f"its schedule is not feasible ({found[0].rstrip('.')})")
    if record["makespan"] != max(row["end"] for row in record["schedule"]):
        raise _DamageError(f"its schedule does not end at the makespan, {record['makespan']}")


def _require(holder: Any, kinds: dict[str, Kind], place: str = "the result") -> None:
    if not isinstance(holder, dict):
        raise _DamageError(f"{place} is not a JSON object")
    for key, (words, test) in kinds.items():
        if key not in holder:
            raise _DamageError(f"{place} has no '{key}'")
        if not test(holder[key]):
            raise _DamageError(f"'{key}' in {place} is not {words}")


def _list_of(kind: Kind, value: Any) -> bool:
    return isinstance(value, list) and all(map(kind[1], value))
