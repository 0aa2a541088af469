"""A result's JSON form, the record: its text, and the schedule that it describes."""

import json
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from swarmshop.formats.results.constraints import instance_fields
from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.columns import Affects
from swarmshop.solver.model.details import Detail
from swarmshop.solver.model.instance import Instance, Names, Time
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule

FORMAT = 3  # the newest
MANIFEST = "experiment.json"  # a folder with this file is an experiment's, not a solve's

Record = dict[str, Any]  # as `Result.to_dict` gives it

STOPS = {  # each `stopped_by`, as the end of "stopped because"
    "lower_bound": "it met the lower bound",
    "false_bound": "it met a bound that turned out to be wrong",
    "target": "it reached the target",
    "time_limit": "it reached the time limit",
    "iterations": "it reached the iteration limit",
    "evaluations": "it reached the evaluation limit",
    "stagnation": "it no longer improved",
    "finished": "the method had finished",
    "interrupted": "it was interrupted",
    "failure": "it failed",
}


def format_of(shop: Instance, objective: Objective) -> int:
    """The oldest whose readers draw the right conclusions, so that they go on working."""
    if objective.uses("moved"):
        return FORMAT
    constrains = shop.features - shop.features_that(Affects.COSTS)
    return 1 if objective.is_makespan and not constrains and shop.time_zero is None else 2


def upgraded(record: Record) -> Record:
    """With the fields that the first results lacked, whose cost was always the makespan."""
    if "cost" in record:
        return {"reading": {"edition": 2}, **record}
    return {
        **dict.fromkeys(["unit", "start", "now", "moved"]),
        "reading": {"edition": 1},
        "warnings": [],
        "objective": "makespan",
        "cost": record["makespan"],
        "cost_bound": record["lower_bound"],
        **record,
        "trace": [{**step, "cost": step["makespan"]} for step in record["trace"]],
    }


def searched_seconds(record: Record) -> float:
    """On the clock of the time limit and the trace, which may be an emulated one."""
    return float(record.get("emulated_seconds") or record["search_seconds"])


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
    """The schedule in exact ticks again. Its shop has only the machines that were chosen."""
    shop, parts = record["shop"], record["shop"].get("constraints", {})
    rows = sorted(record["schedule"], key=lambda row: (row["job"], row["operation"]))
    times = ([row["start"] for row in rows], [row["end"] for row in rows], shop["releases"])
    fields = instance_fields(parts) or {"decimals": max(map(_decimals, times))}
    resolution = 10 ** fields["decimals"] * fields.get("divisor", 1)
    starts, ends, releases = (_ticks(column, resolution) for column in times)
    job_start = np.searchsorted([row["job"] for row in rows], np.arange(shop["jobs"] + 1))
    instance = Instance(
        job_start=job_start,
        machine=np.array([row["machine"] for row in rows], dtype=np.int64),
        release=releases,
        machines=shop["machines"],
        name=record["instance"],
        names=Names(
            jobs=_names([rows[first] for first in job_start[:-1]], "job_name"),
            machines=tuple(shop["machine_names"]) if shop["machine_names"] else None,
            operations=_names(rows, "operation_name"),
            steps=tuple(shop["steps"]) if "steps" in shop else None,
        ),
        unit=record.get("unit"),
        time_zero=datetime.fromisoformat(record["start"]) if record.get("start") else None,
        warnings=tuple(record.get("warnings", ())),
        reading=record.get("reading", {}),
        details=tuple(map(_detail, shop.get("details", ()))),
        **{"duration": ends - starts, **fields},
    )
    return Schedule(instance, starts, turns=np.array(parts["turns"]) if "turns" in parts else None)


def _detail(part: Record) -> Detail:
    jobs, operations = (part[key] and tuple(part[key]) for key in ("jobs", "operations"))
    return Detail(part["heading"], jobs, operations, part["is_shown"])


def _decimals(times: Iterable[float]) -> int:
    fractional = {time for time in times if time % 1}
    return max((len(time_text(time).partition(".")[2]) for time in fractional), default=0)


def _ticks(times: list[float], resolution: int) -> Ints:
    if resolution > 1:  # rounded, since a third of an hour is written with 15 digits
        times = [round(Fraction(str(time)) * resolution) for time in times]
    return np.array(times, dtype=np.int64)


def _names(rows: list[Record], key: str) -> tuple[str, ...] | None:
    return tuple(row[key] for row in rows) if all(key in row for row in rows) else None
