"""A schedule as the earlier plan of a shop that may have changed in any way."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from itertools import pairwise

from swarmshop.formats.cells.escaping import from_cell
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.errors import at, naming
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.formats.schedules.matching import match_rows
from swarmshop.formats.schedules.timetable import Timetable
from swarmshop.formats.tables.options import Previous
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.replanning import Planned, replan
from swarmshop.solver.model.timescale import moment


def after_plan(shop: Instance, file: ScheduleFile, now: Fraction | None) -> Instance:
    """The shop with the progress that the plan implies."""
    with naming(file.title):
        table = file.content(shop)
        if not isinstance(table, Timetable):
            raise InputError(
                "a previous plan needs times. Give a result's folder, or a table with the "
                "headings job, step, machine and start."
            )
        plan = _plan(table, shop)
    if all(row.operation == UNSET for row in plan):
        stranger = "The previous plan has none of this shop's operations."
        shop = replace(shop, warnings=(*shop.warnings, stranger))
    shop = replan(shop, plan, now)
    return replace(shop, warnings=(*shop.warnings, *_lost_waits(shop, table, plan)))


def by_step(table: Timetable) -> Previous:
    """For the reader of a shop's tables, which may call work done without saying when or where."""
    jobs, starts = list(map(from_cell, table.names["job"])), table.times["start"]
    steps = table.names.get("step") or table.names.get("operation") or [""] * len(jobs)
    machines = map(from_cell, table.names.get("machine") or [""] * len(jobs))
    rows = list(zip(machines, starts.cells(), table.times.get("end", starts).cells(), strict=True))
    plan = dict(zip(zip(jobs, map(from_cell, steps), strict=True), rows, strict=True))
    if "step" not in table.names:  # then steps that have names go by their places
        done = Counter[str]()
        for row in sorted(range(len(jobs)), key=starts.values.__getitem__):
            if not is_number(steps[row]):
                plan.setdefault((jobs[row], str(done[jobs[row]])), rows[row])
            done[jobs[row]] += 1
    return plan


def first_date(table: Timetable, shop: Instance) -> datetime | None:
    """When a dated plan begins, of the work that the shop still has."""
    dates = table.times["start"].dates()
    rows = match_rows(table, shop, changed=True).row_of.values()
    return min((dates[row] for row in rows), default=None)


def _lost_waits(shop: Instance, table: Timetable, plan: list[Planned]) -> Iterator[str]:
    """An export of open work drops a step that is done, though its wait may still be running."""
    if table.waits is None or shop.progress is None:
        return
    waits = table.waits.in_shop(shop)
    for row, (gone, following) in enumerate(pairwise(plan)):
        later = following.operation
        if gone.operation != UNSET or gone.end is None or later == UNSET or shop.started[later]:
            continue
        has_begun = gone.start * shop.resolution < shop.progress.now
        ready = int((gone.end + waits[row]) * shop.resolution)
        is_one_job = table.names["job"][row] == table.names["job"][row + 1]
        if is_one_job and has_begun and waits[row] and ready > shop.not_before[later]:
            yield (
                f"{shop.describe(later)} was to wait until {moment(shop, ready)}, after a step "
                "that is no longer in the shop. That wait does not count. If the step is done, "
                "keep its row, with the status done."
            )


def _plan(table: Timetable, shop: Instance) -> list[Planned]:
    match = match_rows(table, shop, changed=True)
    for row, fault in table.contradictions.items():
        raise at(table.places[row], fault)
    for row, fault in match.doubles.items():
        raise at(table.places[row], f"{fault} Keep one row for each operation.")
    operations = [UNSET] * len(table.places)
    machines = [UNSET if machine is None else machine for machine in match.machines]
    for operation, row in match.row_of.items():
        operations[row] = operation
        first, stop = shop.alternative_start[operation : operation + 2]
        if "machine" not in table.names and stop - first == 1:
            machines[row] = int(shop.machine[first])
    ends, changeovers = (
        table.times[role].in_shop(shop) if role in table.times else [None] * len(machines)
        for role in ("end", "changeover")
    )
    starts = table.times["start"].in_shop(shop)
    return list(map(Planned, operations, machines, starts, ends, changeovers))
