"""schedule.xlsx: the orders, and a work list for each machine to hand to the shop floor."""

import json
from collections.abc import Iterator
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop.formats.grouping import grouped
from swarmshop.formats.results.schedule_csv import FORMAT, Columns, labels
from swarmshop.formats.results.workbook import new_book
from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import MAX_DIGITS, NEVER
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import SECONDS, date_of, due_date

ORDERS, ABOUT = "Orders", "About"
_MAX_SHEETS = 100  # with more machines, their lists follow each other on one sheet


def write_workbook(
    schedule: Schedule, path: Path, orders: Columns | None = None, work: Columns | None = None
) -> None:
    """`orders` and `work` are further columns, with an entry for each job and each operation."""
    late_first = np.lexsort((schedule.job_ends, -schedule.tardiness))
    work = _work(schedule) | (work or {})
    with new_book(path) as book:
        about = book.title(ABOUT)  # before a machine can take the name
        book.add(ORDERS, _orders(schedule) | (orders or {}), late_first.tolist())
        for name, rows in _work_lists(schedule):
            book.add(name, work, rows.tolist())
        facts = _about(schedule)
        book.add_sheet(about, facts, range(len(facts["Item"])))


def due_column(shop: Instance, ticks: Ints) -> Columns:
    if shop.time_zero is None:
        return {_heading("Due", shop): _numbers(shop, ticks)}
    dates = {tick: due_date(shop, tick) for tick in set(ticks.tolist()) - {NEVER}}
    return {_heading("Due", shop): [dates.get(tick) for tick in ticks.tolist()]}


def states(schedule: Schedule) -> list[str]:
    """[operations] Whether each is done, running, pinned, frozen or moved, if it is any."""
    shop = schedule.instance
    is_over = schedule.ends <= (shop.progress.now if shop.progress else 0)
    flags = {
        "done": shop.started & is_over,
        "running": shop.started & ~is_over,
        "pinned": ~shop.started & shop.pinned,
        "frozen": shop.frozen,
        "moved": schedule.moved,
    }
    rows = zip(*(each.tolist() for each in flags.values()), strict=True)
    return [", ".join(compress(flags, row)) for row in rows]


def _orders(schedule: Schedule) -> Columns:
    shop = schedule.instance
    columns: Columns = {
        "Order": shop.names.jobs or range(shop.jobs),
        _heading("End", shop): moment_column(shop, schedule.job_ends),
    }
    if (shop.due != NEVER).any():
        columns |= due_column(shop, shop.due)
        columns[_in_unit("Late by", shop)] = _numbers(shop, schedule.tardiness)
    return columns


def _work(schedule: Schedule) -> Columns:
    shop, named = schedule.instance, labels(schedule)
    keys = [key for key in ("machine", "job", "step", "operation") if key in named]
    columns: Columns = {key.capitalize(): named[key] for key in keys}
    for heading, ticks in ("Start", schedule.starts), ("End", schedule.ends):
        columns[_heading(heading, shop)] = moment_column(shop, ticks)
    if shop.changeovers is not None:
        columns[_in_unit("Changeover", shop)] = _numbers(shop, schedule.changeovers)
    if shop.progress is not None or "fixed_start" in shop.features:
        columns["Note"] = states(schedule)
    if shop.time_zero is not None and shop.unit:
        ticks = np.unique([schedule.starts, schedule.ends]).tolist()
        if any((tick * SECONDS[shop.unit] / shop.resolution) % 1 for tick in ticks):
            # Dates are to the second, so these hold the exact times.
            columns[_in_unit("Start", shop)] = _numbers(shop, schedule.starts)
            columns[_in_unit("End", shop)] = _numbers(shop, schedule.ends)
    return columns


def _work_lists(schedule: Schedule) -> Iterator[tuple[str, Ints]]:
    order = np.lexsort((np.argsort(schedule.sequence), schedule.starts, schedule.machines))
    used, firsts = np.unique(schedule.machines[order], return_index=True)
    if len(used) > _MAX_SHEETS:
        yield "Work", order
        return
    names = schedule.instance.names.machines
    for machine, rows in zip(used.tolist(), np.split(order, firsts[1:]), strict=True):
        yield names[machine] if names else f"Machine {machine}", rows


def _about(schedule: Schedule) -> Columns:
    shop = schedule.instance
    facts: list[tuple[str, Any]] = [("Format", FORMAT), ("Shop", shop.name)]
    facts += [("Unit", shop.unit), ("Time zero", shop.time_zero)]
    if shop.progress is not None:
        facts.append(("Now", moment_column(shop, np.array([shop.progress.now]))[0]))
        facts.append(("Moved", int(schedule.moved.sum()) if shop.progress.replans else None))
    facts.append(("Reading", json.dumps(dict(shop.reading), ensure_ascii=False)))
    facts += [("Warning", warning) for warning in grouped(shop.warnings)]
    items, values = zip(*(fact for fact in facts if fact[1] is not None), strict=True)
    return {"Item": items, "Value": values}


def _heading(word: str, shop: Instance) -> str:
    return _in_unit(word, shop) if shop.time_zero is None else f"{word} time"


def _in_unit(word: str, shop: Instance) -> str:
    return f"{word} ({shop.unit})" if shop.unit else word


def moment_column(shop: Instance, ticks: Ints) -> list[Any]:
    if shop.time_zero is None:
        return _numbers(shop, ticks)
    return [None if tick == NEVER else date_of(shop, tick) for tick in ticks.tolist()]


def _numbers(shop: Instance, ticks: Ints) -> list[Any]:
    """A number that a spreadsheet would round is written as text."""
    times = (None if tick == NEVER else shop.time(tick) for tick in ticks.tolist())
    return [str(time) if time and abs(time) >= 10**MAX_DIGITS else time for time in times]
