"""Reading a schedule for a known shop, and judging it.

It goes one way: files > columns > timetable, which `matching` lays over a shop. Then `judging`
says whether it is feasible, or `previous` what of it has happened.
"""

import os

import numpy as np

from swarmshop.formats.errors import naming
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.formats.schedules.judging import Verdict, judge
from swarmshop.formats.schedules.sequences import judge_orders, orders_in_json, orders_in_text
from swarmshop.formats.schedules.timetable import Timetable
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule

Source = ScheduleFile | str | os.PathLike[str]
_SHOWN = 5


def check_schedule(source: Source, shop: Instance) -> Verdict:
    """The schedule in the file if it is feasible, or else all that is wrong with it."""
    file = ScheduleFile.of(source)
    with naming(file.title):
        content = file.content(shop)
        if isinstance(content, Timetable):
            return judge(content, shop)
        if isinstance(content, str):
            return judge_orders(orders_in_text(content, shop), shop)
        return judge_orders(orders_in_json(content), shop)


def read_schedule(source: Source, shop: Instance) -> Schedule:
    """A feasible schedule, in the shop's own ticks."""
    file = ScheduleFile.of(source)
    schedule, faults = check_schedule(file, shop)
    if schedule is None:
        more = [f"and {len(faults) - _SHOWN} more, which `swarmshop check` lists."]
        lines = faults[:_SHOWN] + (more if len(faults) > _SHOWN else [])
        if (table := file.timetable()) and table.run.edition == 1:
            lines.append("It was made when set-ups and the like were left out, as --ignore does.")
        with naming(file.title):
            raise InputError("\n  ".join([f"not a feasible schedule of {shop.name}.", *lines]))
    if schedule.instance is shop:
        return schedule
    # All of the shop's times are whole ticks, so rounding every start down breaks no rule.
    starts = schedule.starts // (schedule.instance.resolution // shop.resolution)
    return Schedule(shop, starts, schedule.chosen, np.argsort(schedule.sequence))
