"""A result's JSON form, the record: its text, and the schedule that it describes."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.instance import Instance, Names, Time
from swarmshop.solver.model.schedule import Schedule

FORMAT = 1
MANIFEST = "experiment.json"  # a folder with this file is an experiment's, not a solve's

Record = dict[str, Any]  # as `Result.to_dict` gives it

STOPS = {  # each `stopped_by`, as the end of "stopped because"
    "lower_bound": "it met the lower bound",
    "target": "it reached the target",
    "time_limit": "it reached the time limit",
    "iterations": "it reached the iteration limit",
    "evaluations": "it reached the evaluation limit",
    "stagnation": "it no longer improved",
    "interrupted": "it was interrupted",
    "failure": "it failed",
}


def record_text(record: Record) -> str:
    """JSON with one line for each field, or for each row of a field that is a list."""
    fields = (f"  {json.dumps(key)}: {_field_text(value)}" for key, value in record.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _field_text(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
    return json.dumps(value)


def time_text(time: Time | float, *, grouped: bool = False) -> str:
    """A time with all its digits and no exponent; `grouped` sets the thousands apart."""
    return format(Decimal(str(time)), ",f" if grouped else "f")


def schedule_of(record: Record) -> Schedule:
    """The schedule with its shop, in exact ticks again."""
    shop = record["shop"]
    rows = sorted(record["schedule"], key=lambda row: (row["job"], row["operation"]))
    times = ([row["start"] for row in rows], [row["end"] for row in rows], shop["releases"])
    decimals = max(map(_decimals, times))
    starts, ends, releases = (_ticks(column, decimals) for column in times)
    job_start = np.searchsorted([row["job"] for row in rows], np.arange(shop["jobs"] + 1))
    instance = Instance(
        job_start=job_start,
        machine=np.array([row["machine"] for row in rows], dtype=np.int64),
        duration=ends - starts,
        release=releases,
        machines=shop["machines"],
        name=record["instance"],
        decimals=decimals,
        names=Names(
            jobs=_names([rows[first] for first in job_start[:-1]], "job_name"),
            machines=tuple(shop["machine_names"]) if shop["machine_names"] else None,
            operations=_names(rows, "operation_name"),
        ),
    )
    return Schedule(instance, starts)


def _decimals(times: Iterable[float]) -> int:
    fractional = {time for time in times if time % 1}
    return max((len(time_text(time).partition(".")[2]) for time in fractional), default=0)


def _ticks(times: list[float], decimals: int) -> Ints:
    if decimals:
        times = [int(Decimal(str(time)).scaleb(decimals)) for time in times]
    return np.array(times, dtype=np.int64)


def _names(rows: list[Record], key: str) -> tuple[str, ...] | None:
    return tuple(row[key] for row in rows) if all(key in row for row in rows) else None
