"""The parts of a record that follow from its schedule alone."""

from decimal import Decimal
from typing import Any

from swarmshop.formats.results.constraints import constraints_of
from swarmshop.solver.model.details import Detail
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import date_of


def number(time: Time) -> int | float:
    # Decimal times have at most 15 digits, which a float prints back exactly.
    return float(time) if isinstance(time, Decimal) else time


def shop_part(schedule: Schedule) -> dict[str, Any]:
    shop, steps = schedule.instance, schedule.instance.names.steps
    further: dict[str, Any] = {
        "steps": steps and list(steps),
        "constraints": constraints_of(schedule),
    }
    further["details"] = [_detail_part(detail, schedule) for detail in shop.details]
    return {
        "jobs": shop.jobs,
        "machines": shop.machines,
        "operations": shop.operations,
        "machine_names": shop.names.machines and list(shop.names.machines),
        "releases": [number(shop.time(ticks)) for ticks in shop.release.tolist()],
        "fingerprint": shop.fingerprint,
        **{key: part for key, part in further.items() if part},
    }


def _detail_part(detail: Detail, schedule: Schedule) -> dict[str, Any]:
    """Of entries that depend on the machine, only that of the chosen one is kept."""
    work = detail.of_work(schedule.instance.job.tolist(), schedule.machines.tolist())
    jobs = detail.jobs and list(detail.jobs)
    return detail._asdict() | {"jobs": jobs, "operations": detail.operations and work}


def clock_fields(shop: Instance) -> dict[str, Any]:
    now = shop.progress.now if shop.progress else None
    return {
        "unit": shop.unit,
        "start": shop.time_zero and shop.time_zero.isoformat(),
        "now": None if now is None else number(shop.time(now)),
        **_dates(shop, now_time=now),
        **_freeze(shop),
    }


def _freeze(shop: Instance) -> dict[str, Any]:
    if shop.freeze is None:
        return {}
    return {"freeze": number(shop.time(int(shop.freeze.length * shop.resolution)))}


def job_rows(schedule: Schedule) -> list[dict[str, Any]]:
    shop, rows = schedule.instance, []
    columns = (schedule.job_ends, shop.due, schedule.tardiness)
    for job, (end, due, late) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
        rows.append(
            {
                "job_name": shop.names.jobs[job] if shop.names.jobs else str(job),
                "end": number(shop.time(end)),
                "due": None if due == NEVER else number(shop.time(due)),
                "tardiness": number(shop.time(late)),
                **_dates(shop, end_time=end, due_time=None if due == NEVER else due),
            }
        )
    return rows


def schedule_rows(schedule: Schedule) -> list[dict[str, Any]]:
    shop, names, rows = schedule.instance, schedule.instance.names, []
    columns = (schedule.starts.tolist(), schedule.ends.tolist(), schedule.changeovers.tolist())
    for index, (step, start, end, changeover) in enumerate(zip(schedule, *columns, strict=True)):
        row = {**step._asdict(), "start": number(step.start), "end": number(step.end)}
        if names.jobs:
            row["job_name"] = names.jobs[step.job]
        if names.operations:
            row["operation_name"] = names.operations[index]
        if names.machines:
            row["machine_name"] = names.machines[step.machine]
        row["changeover"] = changeover and number(shop.time(changeover))
        if shop.freeze:
            row["frozen"] = bool(shop.frozen[index])
        rows.append(row | _dates(shop, start_time=start, end_time=end))
    return rows


def _dates(shop: Instance, **ticks: int | None) -> dict[str, str | None]:
    if shop.time_zero is None:
        return {}
    return {key: None if t is None else date_of(shop, t).isoformat() for key, t in ticks.items()}
