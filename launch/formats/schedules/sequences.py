"""Schedules as the order of jobs on each machine. Every operation starts as early as it can."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from swarmshop.formats.cells.delimited import split_cells
from swarmshop.formats.cells.numbers import is_number
from swarmshop.formats.cells.source import check_cells
from swarmshop.formats.errors import CUT_SHORT, quoted
from swarmshop.formats.schedules.judging import Verdict
from swarmshop.formats.schedules.references import best_lookup, lookups
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.earliest import changeover_time, earliest_start, end_of, machine_ready
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations


class Order(NamedTuple):
    place: str
    machine: str | None  # its label, if the line has one
    jobs: list[str]


def orders_in_text(text: str, shop: Instance) -> list[Order]:
    """A line for each machine, which may begin with its label: `Lathe: A, C, B`."""
    check_cells(sum(map(text.count, ",;\t ")))
    job_lookups = lookups(shop.names.jobs, shop.jobs)
    machine_lookups = lookups(shop.names.machines, shop.machines)

    def is_job(cell: str) -> bool:
        return any(find(cell) is not None for find in job_lookups)

    orders = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        label, colon, rest = (part.strip() for part in line.partition(":"))
        label = label.strip('"')
        labelled = colon and any(find(label) is not None for find in machine_lookups)
        cells = _cells(rest if labelled else line, is_job)
        if not labelled and (not cells or (line[0] == "#" and not is_job(cells[0]))):
            continue
        if colon and not labelled and not any(map(is_job, cells[:1])):
            continue  # such as "makespan: 55"
        if labelled or any(map(is_job, cells)) or all(map(is_number, cells)):
            orders.append(Order(f"line {number}", label if labelled else None, cells))
    sizes = [str(shop.jobs), str(shop.machines)]
    listed = sum(len(order.jobs) for order in orders)
    if orders and orders[0].jobs == sizes and listed == shop.operations + 2:
        del orders[0]
    return orders


def orders_in_json(lists: list[list[Any]]) -> list[Order]:
    if not all(isinstance(job, str) for jobs in lists for job in jobs):
        raise InputError("expected a list of jobs for each machine.")
    return [Order(f"list {number}", None, jobs) for number, jobs in enumerate(lists, 1)]


def judge_orders(orders: list[Order], shop: Instance) -> Verdict:
    if not orders:
        raise InputError(
            "found no schedule in it. Expected a result.json, a table with the headings job, "
            "operation and start, or a line of jobs for each machine."
        )
    if shop.alternatives > shop.operations:
        raise InputError(
            "a line of jobs for each machine does not say which steps a machine takes, and this "
            "shop has a choice. Give a table with the headings job, operation, machine and start."
        )
    sequences, faults = _sequences(orders, shop)
    if faults:
        return Verdict(None, faults)
    return _earliest(sequences, shop)


def _cells(line: str, is_job: Callable[[str], bool]) -> list[str]:
    if is_job(line):
        return [line]
    line = re.sub(r"^\[(.*)\],?$", r"\1", line).replace("->", ",")
    readings = [split_cells(line, separator) for separator in ",;\t "]
    cells = max(readings, key=lambda cells: sum(map(is_job, cells)))
    remark = next((i for i, cell in enumerate(cells) if cell[0] == "#" and not is_job(cell)), None)
    return cells[:remark]


def _machines(orders: list[Order], shop: Instance) -> list[int]:
    """The machine of each line. Without labels, idle machines may be left out."""
    labels = [order.machine for order in orders if order.machine is not None]
    if not labels:
        used = np.unique(shop.machine).tolist()
        if len(orders) not in (len(used), shop.machines):
            hint = f" {CUT_SHORT}" if len(orders) < len(used) else ""
            raise InputError(f"it has {len(orders)} job orders for {len(used)} machines.{hint}")
        return list(range(shop.machines)) if len(orders) == shop.machines else used
    if len(labels) < len(orders):
        bare = next(order for order in orders if order.machine is None)
        raise InputError(f"{bare.place} names no machine of the shop, but other lines do.")
    used_machines = set(shop.machine.tolist())
    readings = [list(map(find, labels)) for find in lookups(shop.names.machines, shop.machines)]
    best = max(readings, key=lambda machines: len(used_machines.intersection(machines)))
    if None in best:
        raise InputError(f"the shop has no machine {quoted(labels[best.index(None)])}.")
    return [machine for machine in best if machine is not None]


def _sequences(orders: list[Order], shop: Instance) -> tuple[dict[int, list[int]], list[str]]:
    """Each machine's operations. A job's second mention on a machine is its second visit."""
    cells = (cell for order in orders for cell in order.jobs)
    job_of = best_lookup(lookups(shop.names.jobs, shop.jobs), cells)
    visits: defaultdict[tuple[int | None, int], list[int]] = defaultdict(list)
    pairs = list(zip(shop.job.tolist(), shop.machine.tolist(), strict=True))
    for operation in reversed(range(shop.operations)):
        visits[pairs[operation]].append(operation)
    sequences: defaultdict[int, list[int]] = defaultdict(list)
    faults = []
    for order, machine in zip(orders, _machines(orders, shop), strict=True):
        where = (
            f"machine {quoted(shop.names.machines[machine]) if shop.names.machines else machine}"
        )
        for cell in order.jobs:
            if job_of(cell) is None:
                faults.append(f"{order.place}: the shop has no job {quoted(cell)}.")
            elif left := visits.get((job_of(cell), machine)):
                sequences[machine].append(left.pop())
            else:
                how = "never visits it" if left is None else "visits it fewer times"
                faults.append(f"{order.place}: job {quoted(cell)} is listed on {where}, but {how}.")
    missing = sorted(operation for left in visits.values() for operation in left)
    return sequences, faults + [f"{shop.describe(operation)} is missing." for operation in missing]


def _earliest(sequences: dict[int, list[int]], shop: Instance) -> Verdict:
    after: list[list[tuple[int, int]]] = [[] for _ in range(shop.operations)]
    before: list[list[int]] = [[] for _ in range(shop.operations)]
    wait = shop.wait.tolist()
    on_machines = [*chain(*map(pairwise, sequences.values()))]
    binding = shop.arcs[~shop.started[shop.arcs[:, 1]]]  # started work waits for nothing
    in_jobs = ((first, second, wait[first]) for first, second in binding.tolist())
    for first, second, lag in chain(in_jobs, ((*pair, 0) for pair in on_machines)):
        after[first].append((second, lag))
        before[second].append(first)
    ahead = {second: first for first, second in on_machines}
    waits = list(map(len, before))
    starts = shop.not_before.tolist()
    ends = {UNSET: 0}
    ready = [operation for operation, count in enumerate(waits) if not count]
    for operation in ready:  # it grows as operations come free
        last = ahead.get(operation, UNSET)
        starts[operation], ends[operation] = _span(
            shop, operation, starts[operation], last, ends[last]
        )
        for later, lag in after[operation]:
            starts[later] = max(starts[later], ends[operation] + lag)
            waits[later] -= 1
            if not waits[later]:
                ready.append(later)
    if len(ready) < shop.operations:
        return Verdict(None, [_deadlock(before, waits, shop)])
    schedule = Schedule(shop, np.array(starts, np.int64), turns=np.argsort(ready))
    faults = violations(schedule)
    return Verdict(None if faults else schedule, faults)


def _span(shop: Instance, operation: int, ready: int, last: int, free: int) -> tuple[int, int]:
    """When it runs, if its job is `ready` then, and `last` leaves the machine at `free`.

    The shop has no choice of machines, so an operation has the number of its alternative.
    """
    if shop.progress and shop.started[operation]:
        return int(shop.progress.started[operation]), int(shop.progress.finished[operation])
    start = int(shop.fixed_start[operation])
    if start == UNSET:
        changeover = changeover_time(shop, last, operation)
        ready = max(ready, machine_ready(shop, operation, free, changeover))
        start = earliest_start(shop, operation, ready)
    return start, end_of(shop, operation, start)


def _deadlock(before: list[list[int]], waits: list[int], shop: Instance) -> str:
    """Follow stuck operations backwards until one comes round again."""
    operation = next(operation for operation, count in enumerate(waits) if count)
    path: dict[int, int] = {}
    while operation not in path:
        path[operation] = len(path)
        operation = next(earlier for earlier in before[operation] if waits[earlier])
    cycle = list(path)[path[operation] :]
    steps = [shop.describe(operation) for operation in cycle[:12]]
    if len(cycle) > 12:
        steps.append(f"{len(cycle) - 12} more")
    return f"deadlock: each waits for the next, and the last for the first: {'; '.join(steps)}."
