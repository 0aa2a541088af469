"""Reading result.json back, with a clear error if it is damaged or from a newer swarmshop."""

import json
from collections import Counter
from pathlib import Path

from swarmshop.formats.results.fields import DamageError, check_fields, check_version
from swarmshop.formats.results.record import FORMAT, Record, schedule_of, upgraded
from swarmshop.formats.results.rows import number, schedule_rows
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.validator import violations


def read_record(path: Path) -> Record:
    """The record in a result.json, once it is known to be complete and its schedule feasible."""
    try:
        record = _parse(path.read_bytes())
        check_version(record)
        if record["format"] > FORMAT:
            raise InputError(
                f"{path} has format {record['format']}, but this swarmshop reads up to format "
                f"{FORMAT}. Upgrade swarmshop."
            )
        check_fields(record)
        record = upgraded(record)
        _check_sizes(record["shop"], record["schedule"])
        _check_schedule(record)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    except DamageError as damage:
        raise InputError(
            f"{path} is damaged: {damage}. Restore it from a copy, or solve again."
        ) from None
    return _without_false_bounds(record)


def _without_false_bounds(record: Record) -> Record:
    """The CP-SAT baseline of released versions could store a bound above its own cost."""
    if record["cost_bound"] <= record["cost"]:
        return record
    record = record | {"cost_bound": 0, "stopped_by": "false_bound"}
    return record | {"lower_bound": 0} if record["lower_bound"] > record["makespan"] else record


def _parse(content: bytes) -> Record:
    try:
        record: Record = json.loads(content)
    except json.JSONDecodeError as error:
        raise DamageError(f"its JSON is broken or cut short at line {error.lineno}") from None
    except (ValueError, RecursionError):
        raise DamageError("it is not JSON text") from None
    return record


def _check_sizes(shop: Record, rows: list[Record]) -> None:
    jobs = shop["jobs"]
    if not rows or len(rows) != shop["operations"]:
        raise DamageError(f"'schedule' has {len(rows)} rows for {shop['operations']} operations")
    if len(shop["releases"]) != jobs:
        raise DamageError(f"'releases' has {len(shop['releases'])} times for {jobs} jobs")
    if len(shop.get("constraints", {}).get("turns", rows)) != len(rows):
        raise DamageError("'turns' does not have a number for each operation")
    lengths = Counter(row["job"] for row in rows)
    routes = {(job, step) for job in range(jobs) for step in range(lengths[job] or 1)}
    if stray := routes ^ {(row["job"], row["operation"]) for row in rows}:
        job, step = min(stray)
        raise DamageError(f"operation {step} of job {job} is missing or out of place")


def _check_schedule(record: Record) -> None:
    try:
        schedule, objective = schedule_of(record), Objective.of(record["objective"])
        found, rebuilt = violations(schedule), schedule_rows(schedule)
    except OverflowError:
        raise DamageError("its times have too many digits") from None
    except InputError as error:
        raise DamageError(f"its shop is not valid ({str(error).rstrip('.')})") from None
    if found:
        raise DamageError(f"its schedule is not feasible ({found[0].rstrip('.')})")
    if record["makespan"] != max(row["end"] for row in record["schedule"]):
        raise DamageError(f"its schedule does not end at the makespan, {record['makespan']}")
    for place, row in enumerate(record["schedule"], 1):
        right = rebuilt[schedule.instance.job_start[row["job"]] + row["operation"]]
        for key in ("start", "end", "changeover", "start_time", "end_time"):
            if key in row and row[key] != right.get(key):
                raise DamageError(f"'{key}' in row {place} of 'schedule' does not fit the shop")
    cost = number(objective.value(schedule.instance, objective.cost_ticks(schedule)))
    if cost != record["cost"]:
        raise DamageError(f"its schedule costs {cost}, not {record['cost']}")
