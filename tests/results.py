"""Results for the tests of plots and reports, made without the solver."""

import heapq
from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np

from swarmshop.runs.result import Result
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.instance import Instance, Names
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.objective import MAKESPAN, Objective
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.schedule import Schedule
from tests.oracle import all_plans
from tests.plants import messy_plant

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


@cache
def messy_schedules():
    """Of tiny shops with any mix of features. Each operation starts as early as its turn allows."""
    shops = (messy_plant(seed, operations=5) for seed in range(120))
    return [
        Schedule(shop, *map(np.array, plan[:3]))
        for shop in shops
        for plan in all_plans(shop)[:: 1 + len(all_plans(shop)) // 3]
    ]


def result_of(shop, **outcome):
    schedule = shop if isinstance(shop, Schedule) else list_schedule(shop)
    best, cost = schedule.makespan_ticks, outcome.get("objective", MAKESPAN).cost_ticks(schedule)
    trace = [
        Improvement(0.25, 0, 10, 0, best + 4, cost + 4),
        Improvement(0.5, 3, 40, 0, best, cost),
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


def plant_result(objective="tardiness", cost_bound=600, **fields):
    """Every feature, in minutes from Monday 06:00. Saw and Paint work 06:00-14:00 daily.

    Frame: cut on Saw in 0-120 (started), then paint in 150-270, after a wait of 30.
    Fork:  cut on Saw in 120-180, then paint in 330-1500: after a changeover of 60, over the night.
    Bike:  follows both, on Bench (not Saw) in 1560-1620, after a wait of 60. It is due at 240.
    Spare: on Bench, fixed at 200-230.
    """
    days = Calendar(1440, ((0, 480),))
    family, unset = np.array([0, 0, 1, 1, 2, 2, 2]), np.full(3, -1)
    progress = Progress.blank(6, now=60)._replace(replans=True)
    progress.started[0], progress.finished[0] = 0, 120
    progress.previous_machine[:5] = [0, 1, 0, 1, 0]
    progress.previous_start[:5] = [0, 150, 120, 300, 1560]
    shop = Instance(
        job_start=np.array([0, 2, 4, 5, 6]),
        alternative_start=np.array([0, 1, 2, 3, 4, 6, 7]),
        machine=np.array([0, 1, 0, 1, 0, 2, 2]),
        duration=np.array([120, 120, 60, 210, 90, 60, 30]),
        release=np.zeros(4, np.int64),
        machines=3,
        name="plant",
        names=Names(
            ("Frame", "Fork", "Bike", "Spare"),
            ("Saw", "Paint", "Bench"),
            ("cut", "paint", "cut", "paint", "build", "pack"),
            ("10", "20", "10", "20", "10", "10"),
        ),
        after=np.array([[0, 1], [2, 3], [1, 4], [3, 4]]),
        wait=np.array([30, 0, 0, 60, 0, 0, 0]),
        unbroken=np.array([0, 1, 0, 0, 0, 0, 0], bool),
        earliest=np.array([0, 0, 90, 0, 0, 0]),
        fixed_start=np.array([-1, -1, -1, -1, -1, 200]),
        due=np.array([480, NEVER, 240, 480]),
        weight=np.array([1, 1, 2, 1]),
        changeovers=Changeovers.from_rules(
            [Rule(1, ANY, ANY, 60)], family, unset, ("red", "blue", "none")
        ),
        calendars=(days, days, Calendar()),
        progress=progress,
        unit="minutes",
        time_zero=datetime(2027, 1, 4, 6),
        warnings=("The column 'Operator' was left out.",),
    )
    starts, chosen = np.array([0, 150, 120, 330, 1560, 200]), np.array([0, 1, 2, 3, 5, 6])
    schedule = Schedule(replace(shop, **fields), starts, chosen)
    return result_of(
        schedule, objective=Objective.of(objective), lower_bound=500, cost_bound=cost_bound
    )
