"""Results for the tests of plots and reports, made without the solver."""

import heapq
from dataclasses import replace

import numpy as np

from swarmshop.runs.result import Result
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.model.instance import Instance, Names
from swarmshop.solver.model.schedule import Schedule

# Text that means something to HTML, a script, a spreadsheet, Matplotlib or a CSV reader.
AWKWARD = (
    "</script><img src=x onerror=alert(1)>",
    "=1+1",
    r"$\frac{ & $5",
    '_Fräse, "旋盤"\nzwei',
)


def shop_of(routes, releases=None, **fields):
    """A shop from (machine, ticks) pairs; `fields` replace those of the Instance."""
    steps = np.array([step for route in routes for step in route], dtype=np.int64)
    shop = Instance(
        job_start=np.cumsum([0, *map(len, routes)]),
        machine=steps[:, 0],
        duration=steps[:, 1],
        release=np.array(releases or [0] * len(routes), dtype=np.int64),
        machines=int(steps[:, 0].max()) + 1,
    )
    return replace(shop, **fields)


def random_shop(jobs, machines, length):
    rng = np.random.default_rng(1)
    visits = rng.integers(machines, size=(jobs, length))
    routes = np.stack([visits, rng.integers(1, 100, size=(jobs, length))], axis=2)
    return shop_of(routes.tolist(), machines=machines)


def list_schedule(shop):
    """First come, first served."""
    starts, free = np.zeros(shop.operations, dtype=np.int64), [0] * shop.machines
    machine, duration = shop.machine.tolist(), shop.duration.tolist()
    last = set((shop.job_start[1:] - 1).tolist())
    ready = sorted(zip(shop.release.tolist(), shop.job_start[:-1].tolist(), strict=True))
    while ready:
        time, step = heapq.heappop(ready)
        starts[step] = start = max(time, free[machine[step]])
        free[machine[step]] = start + duration[step]
        if step not in last:
            heapq.heappush(ready, (start + duration[step], step + 1))
    return Schedule(shop, starts)


def result_of(shop, **outcome):
    schedule = list_schedule(shop)
    best = schedule.makespan_ticks
    trace = [
        Improvement(0.25, 0, 10, 0, best + 4, best + 4),
        Improvement(0.5, 3, 40, 0, best, best),
    ]
    fields = {"stopped_by": "time_limit", "search_seconds": 2.0, "trace": trace, **outcome}
    config = {"seed": 1, "preset": "memetic", "stop": {"time_limit": 2.0, "target": None}}
    return Result(Outcome(schedule, **fields), "local", config)


def small_result(scale=1, **fields):
    """Machine 0 runs job 0 in 0-3 and job 1 in 4-5; machine 1 runs job 1 in 0-4, job 0 in 4-6."""
    routes = [[(0, 3 * scale), (1, 2 * scale)], [(1, 4 * scale), (0, scale)]]
    return result_of(shop_of(routes, **fields), lower_bound=5 * scale)


def awkward_result():
    """Job i has one operation, on machine i in 0-5, and everything is called AWKWARD[i]."""
    routes = [[(machine, 5)] for machine in range(len(AWKWARD))]
    names = Names(AWKWARD, AWKWARD, AWKWARD)
    return result_of(shop_of(routes, names=names, name=AWKWARD[0] + AWKWARD[2]))
