"""Reading a schedule for a known shop, and judging it."""

import os
from pathlib import Path

from swarmshop.formats.cells import records, workbook
from swarmshop.formats.cells.encodings import decode
from swarmshop.formats.cells.source import check_lines, read_bytes, title_of
from swarmshop.formats.errors import at, naming
from swarmshop.formats.schedules import orders, timetable
from swarmshop.formats.schedules.timetable import NEEDS, Verdict
from swarmshop.formats.tables.headings import SCHEDULE
from swarmshop.formats.tables.table import Table, find_table
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule

_SHOWN = 5


def check_schedule(path: str | os.PathLike[str], instance: Instance) -> Verdict:
    """The schedule in the file if it is feasible, or else all that is wrong with it."""
    file = _file(path)
    with naming(title_of(file)):
        data = read_bytes(file)
        if workbook.is_workbook(data):
            return _in_workbook(data, instance)
        names = {name for names in instance.names for name in names or ()}
        return _in_text(decode(data, names).content, instance)


def read_schedule(path: str | os.PathLike[str], instance: Instance) -> Schedule:
    """A feasible schedule, in the instance's own ticks."""
    schedule, faults = check_schedule(path, instance)
    if schedule is None:
        more = [f"and {len(faults) - _SHOWN} more, which `swarmshop check` lists."]
        lines = faults[:_SHOWN] + (more if len(faults) > _SHOWN else [])
        with naming(title_of(_file(path))):
            raise InputError("\n  ".join([f"not a feasible schedule of {instance.name}.", *lines]))
    # Durations and releases are whole ticks, so rounding every start down breaks no rule.
    scale = 10 ** (schedule.instance.decimals - instance.decimals)
    return Schedule(instance, schedule.starts // scale)


def _file(path: str | os.PathLike[str]) -> str:
    """A folder of results stands for its result.json."""
    file = os.fsdecode(path)
    is_folder = file != "-" and os.path.isdir(os.path.expanduser(file))  # noqa: PTH111, PTH112
    return str(Path(file, "result.json")) if is_folder else file


def _in_text(text: str, shop: Instance) -> Verdict:
    if records.is_json(text):
        value = records.parse(text)
        if isinstance(value, list) and all(isinstance(jobs, list) for jobs in value):
            return orders.judge(orders.orders_in_json(value), shop)
        rows, called = timetable.table_of_json(value, shop)
        return timetable.judge(rows, shop, called)
    check_lines(text)
    if table := find_table(text, SCHEDULE, NEEDS):
        return timetable.judge(table, shop)
    for found, missing in [("job", "start"), ("start", "job")]:
        if table := find_table(text, SCHEDULE, (found, "machine")):
            raise at(table.header.number, f"these headings have no column '{missing}'.")
    return orders.judge(orders.orders_in_text(text, shop), shop)


def _in_workbook(data: bytes, shop: Instance) -> Verdict:
    sheets = workbook.read_sheets(data)
    tables = [table for sheet in sheets if (table := Table.find(sheet, SCHEDULE, NEEDS))]
    if len(tables) == 1:
        return timetable.judge(tables[0], shop)
    if len(sheets) == 1:
        return _in_text(sheets[0].as_text(), shop)
    raise InputError(f"expected one sheet with the headings job and start, not {len(tables)}.")
