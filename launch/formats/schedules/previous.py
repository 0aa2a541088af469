"""A schedule as the earlier plan of a shop that may have changed in any way."""

from dataclasses import replace
from fractions import Fraction

from swarmshop.formats.errors import at, naming
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.formats.schedules.matching import match_rows
from swarmshop.formats.schedules.timetable import Timetable
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.replanning import Planned, replan


def after_plan(shop: Instance, file: ScheduleFile, now: Fraction | None) -> Instance:
    """The shop with the progress that the plan implies. Without `now`, no more time has passed."""
    with naming(file.title):
        table = file.content(shop)
        if not isinstance(table, Timetable):
            raise InputError(
                "a previous plan needs times. Give a result's folder, or a table with the "
                "headings job, step, machine and start."
            )
        plan = _plan(table, shop)
        if now is None and table.run.now is not None:
            known = Fraction(shop.progress.now if shop.progress else 0, shop.resolution)
            now = max(*table.run.now.in_shop(shop), known)
    if all(row.operation == UNSET for row in plan):
        stranger = "The previous plan has none of this shop's operations."
        shop = replace(shop, warnings=(*shop.warnings, stranger))
    return replan(shop, plan, now)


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
