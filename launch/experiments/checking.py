"""Judging every run in an experiment's folder against the folder's own copies of the shops."""

import json
from collections.abc import Iterator
from pathlib import Path

from swarmshop.experiments.design.plan import stored_shops
from swarmshop.experiments.folder import ExperimentFolder, Record, Run
from swarmshop.formats.results.record import upgraded
from swarmshop.formats.results.rows import number
from swarmshop.formats.schedules import check_schedule
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective


def checked_runs(path: Path) -> Iterator[tuple[Run, str | None]]:
    """Each stored run with its first fault, if it has one. No plug-in is loaded."""
    folder = ExperimentFolder.open(path)
    shops = stored_shops(folder)
    for run in folder.stored_runs():
        if (record := folder.record(run)) is None:
            yield run, "Its file is damaged."
        elif run.instance not in shops:
            yield run, "The folder's copy of its shop is not the shop that it solved."
        else:
            yield run, _fault(record, shops[run.instance])


def _fault(record: Record, shop: Instance) -> str | None:
    try:
        schedule, faults = check_schedule(
            ScheduleFile("its file", json.dumps(record).encode()), shop
        )
        record = upgraded(record)
        objective = Objective.of(record["objective"])
    except InputError as error:
        return str(error)
    except (KeyError, TypeError):
        return "Its file is damaged."
    if schedule is None:
        return faults[0]
    cost = objective.value(schedule.instance, objective.cost_ticks(schedule))
    for field, value in {"cost": number(cost), "makespan": number(schedule.makespan)}.items():
        if value != record.get(field):
            return f"Its schedule has the {field} {value}, not {record.get(field)}."
    return None
