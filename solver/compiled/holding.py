"""Planning again: work keeps its start in the earlier plan where that pays or costs nothing."""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import first_free, run, span, waits_for_plan
from swarmshop.solver.compiled.shop import NEVER, Shop


@kernel
def held_releases(shop: Shop, order: Indices, start: Ints, due: Ints) -> Ints:
    """[operations] Releases that hold as many as they can at their earlier start.

    `start` is the order's earliest schedule, and `due` the latest end of each job at its cost.
    From the last operation back, each is put at its earlier start, or else as late as it can be.
    """
    tasks = shop.plant.tasks  # type: ignore[union-attr]
    release = shop.release.copy()
    latest = start.copy()
    following = np.full(len(shop.machine_start), -1)
    last = tasks["previous"].max()
    for task in order[::-1]:
        op = shop.owner[task]
        after = following[shop.machine[task]]
        following[shop.machine[task]] = task
        limit = due[shop.job[op]]
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            limit = min(limit, latest[shop.successors[arc]] - shop.wait[task])
        low = start[op]
        high = max(last, start[op])
        earlier = tasks[task].previous
        if tasks[task].fixed >= 0:
            continue
        if earlier >= low and fit(shop, task, earlier, limit, after, latest) == earlier:
            latest[op] = release[op] = earlier
            continue
        while low < high:
            middle = (low + high + 1) // 2
            if fit(shop, task, middle, limit, after, latest) < NEVER:
                low = middle
            else:
                high = middle - 1
        latest[op] = low
    return release


@kernel
def patient_releases(shop: Shop, order: Indices) -> Ints:
    """[operations] Releases that hold those which wait for the plan, as in the annealing."""
    plant = shop.plant
    assert plant is not None
    machines = len(shop.machine_start) - 1
    release = shop.release.copy()
    ready = shop.release.copy()
    following = np.empty(len(order), np.int64)
    free = np.empty(machines, np.int64)
    last = np.full(machines, -1)
    for task in order[::-1]:
        following[shop.owner[task]] = last[shop.machine[task]]
        last[shop.machine[task]] = task
    for machine in range(machines):
        last[machine] = len(shop.owner) + machine
        free[machine] = first_free(plant, last[machine])
    for task in order:
        op = shop.owner[task]
        own = shop.machine[task]
        work = shop.duration[task]
        start, end = span(plant, last[own], task, work, free[own], ready[op])
        if waits_for_plan(plant, task, following[op], work, start):
            release[op] = plant.tasks[task].previous
            _, end = span(plant, last[own], task, work, free[own], release[op])
        free[own] = end
        last[own] = task
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            later = shop.successors[arc]
            ready[later] = max(ready[later], end + shop.wait[task])
    return release


@step
def fit(shop: Shop, task: int, ready: int, limit: int, after: int, latest: Ints) -> int:
    """The task's start from `ready` on, or NEVER if it would end too late for what follows."""
    start, end, _ = run(shop.plant, task, 0, shop.duration[task], 0, ready)  # type: ignore[arg-type]
    if after >= 0:
        wanted = latest[shop.owner[after]]
        if span(shop.plant, task, after, 0, end, 0)[0] > wanted:
            return NEVER
    return start if end <= limit else NEVER
