"""A flow shop as a *line*: all jobs pass the same machines in turn, and keep one order on all.

One machine alone is a line too. A *sequence* has the line's jobs between two sentinels, which
stand for the machines' state at the start and for the end.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints, indices
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.orders import times
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.decoding.job_orders import job_order, order_of_jobs

_MOST_CELLS = 4_000_000  # of a line's own table of changeovers


class Line(NamedTuple):
    """Rows are the jobs that may move, and then the two sentinels. Columns are the machines."""

    jobs: Ints  # [jobs] their numbers in the shop
    task: Indices  # the alternative; at the start, what the machine last did
    duration: Ints
    wait: Ints
    release: Ints
    free: Ints  # [machines] when each can begin
    # A simple line has only durations, releases of whole jobs, and these changeovers.
    is_simple: bool
    is_gapless: bool
    family: Indices  # [rows]
    changeovers: Ints  # [families, families, machines] from, to


def is_line(shop: Shop) -> bool:
    ops = _operations(shop)
    if ops is None or is_flexible(shop):
        return False
    route = shop.machine[ops[0]]
    if (shop.machine[ops] != route).any() or len(np.unique(route)) < len(route):
        return False
    successors = np.diff(shop.successor_start)[ops]
    if (successors[:, :-1] != 1).any() or successors[:, -1].any():
        return False
    return bool((shop.successors[shop.successor_start[ops[:, :-1]]] == ops[:, 1:]).all())


def has_changeovers(shop: Shop) -> bool:
    return shop.plant is not None and len(shop.plant.changeovers) > 1


def is_simple(shop: Shop) -> bool:
    """For a shop that is a line."""
    if len(shop.nodes) > len(shop.job):  # Waits and releases within a route are junctions.
        return False
    plant = shop.plant
    if plant is None:
        return True
    if len(plant.calendars.tables) or (plant.tasks["fixed"] >= 0).any():
        return False
    cells = len(movable_jobs(shop)) * len(shop.job)
    return not has_changeovers(shop) or cells <= _MOST_CELLS


def is_gapless(shop: Shop) -> bool:
    """Is it one simple machine that never waits for a job, with a convex sum as its cost?"""
    plant = shop.plant
    if plant is None or len(shop.machine_start) > 2 or not is_simple(shop):
        return False
    if plant.costs.rates.max_tardiness or plant.costs.rates.late_jobs:
        return False
    prepare = plant.tasks["prepare"]
    return bool(shop.release.max() <= max(prepare[:-1].min(), prepare[-1]))


def new_line(shop: Shop) -> Line:
    """The shop must be a line, with a job that may move."""
    ops = _operations(shop)
    assert ops is not None
    last_task, free = _start(shop, ops)
    task = indices(np.vstack([ops, last_task, last_task]))
    sentinels = np.zeros((2, ops.shape[1]), np.int64)
    family = np.zeros(len(task), np.uint32)
    changeovers = np.zeros((1, 1, ops.shape[1]), np.int64)
    if is_simple(shop) and has_changeovers(shop):
        assert shop.plant is not None
        family = indices(np.arange(len(task)))
        changeovers = _changeovers(shop.plant, task)
    return Line(
        jobs=movable_jobs(shop),
        task=task,
        duration=np.vstack([shop.duration[ops], sentinels]),
        wait=np.vstack([shop.wait[ops], sentinels]),
        release=np.vstack([shop.release[ops], sentinels]),
        free=free,
        is_simple=is_simple(shop),
        is_gapless=is_gapless(shop),
        family=family,
        changeovers=changeovers,
    )


def sequence_of(shop: Shop, line: Line, order: Indices) -> Indices:
    """The sequence that is nearest to the order."""
    jobs = job_order(shop, order)[len(shop.started_jobs) :]
    return with_sentinels(np.searchsorted(line.jobs, jobs))


def with_sentinels(rows: Ints) -> Indices:
    return indices(np.concatenate([[len(rows)], rows, [len(rows) + 1]]))


def order_of_sequence(shop: Shop, line: Line, sequence: Indices) -> Indices:
    return order_of_jobs(shop, np.append(shop.started_jobs, line.jobs[sequence[1:-1]]))


def movable_jobs(shop: Shop) -> Ints:
    has_work = np.diff(shop.job_start) > 0
    has_work[shop.started_jobs] = False
    return np.flatnonzero(has_work)


def _operations(shop: Shop) -> Ints | None:
    """[jobs that may move, steps] None unless all have the same number."""
    jobs = movable_jobs(shop)
    steps = np.unique(np.diff(shop.job_start)[jobs])
    if len(steps) != 1:
        return None
    return shop.job_start[jobs, None] + np.arange(int(steps[0]))


def _start(shop: Shop, ops: Ints) -> tuple[Ints, Ints]:
    """Each machine's last task and when it is free, once the started jobs are through."""
    machines = len(shop.machine_start) - 1
    last_task = len(shop.owner) + np.arange(machines)
    free = np.zeros(machines, np.int64)
    on_route = shop.machine[ops[0]]
    if shop.plant is not None:
        prepare = shop.plant.tasks["prepare"]
        free = prepare[last_task]
        free[on_route] = np.maximum(free[on_route], prepare[ops].min(axis=0))
    if len(shop.started_jobs):
        order = order_of_jobs(shop, np.append(shop.started_jobs, movable_jobs(shop)))
        _, end = times(shop, order)
        started = order[: len(order) - ops.size]
        np.maximum.at(free, shop.machine[started], end[started])
        last_task[shop.machine[started]] = started  # The last one stays.
    return last_task[on_route], free[on_route]


def _changeovers(plant: Plant, task: Indices) -> Ints:
    """As `changeover` gives them, from each row to each."""
    before = plant.tasks[task][:, None]
    after = plant.tasks[task[:-2]][None]
    table = np.zeros((len(task), *task.shape), np.int64)
    listed = plant.changeovers[before["row"] + after["kind"]]
    table[:, :-2] = np.where(before["twin"] == after["twin"], 0, listed)
    return table


@step
def append(line: Line, before: index, job: index, free: Ints, ends: Ints) -> None:
    """On a simple line, find the job's `ends` if it follows `before`, which ends at `free`."""
    changeover = line.changeovers[line.family[before], line.family[job]]
    duration = line.duration[job]
    end = line.release[job, 0]
    for machine in range(len(duration)):
        end = max(end, free[machine] + changeover[machine]) + duration[machine]
        ends[machine] = end
