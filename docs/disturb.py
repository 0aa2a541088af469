"""What it costs to disturb a shop, for benchmarks.md.

python docs/disturb.py calendars SHOP...   a shared shift, and a downtime on each machine
python docs/disturb.py again PLANT.json    planning again for 5 s, against 30 s from nothing
python docs/disturb.py calm PLANT.json     what a price on moves buys after a breakdown
"""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from swarmshop import Instance, read, solve
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.progress import Progress

SECONDS = 30
SHIFT = Calendar(1440, ((0, 480),))
DOWNTIME = 0.01  # of the plain shop's lower bound


def calendars(*names):
    """Each pair runs at the same moment, on one core each, so that both see the same drift."""
    gaps = []
    for name in names:
        plain = read(name)
        horizon = solve(plain, preset="dispatch").lower_bound
        begins = np.random.default_rng(0).integers(horizon, size=plain.machines).tolist()
        stops = [Calendar(downtime=((at, at + round(DOWNTIME * horizon)),)) for at in begins]
        stopped = replace(plain, calendars=tuple(stops))
        in_shifts = replace(plain, calendars=(SHIFT,) * plain.machines)
        counted = [solve(shop, iterations=1, seed=1).makespan for shop in (plain, in_shifts)]
        solve(stopped, time_limit=0.01)
        with ThreadPoolExecutor(2) as pool:
            free, held = pool.map(on_one_core, (plain, stopped))
        gap = (SHIFT.worked(counted[1]) / counted[0], held.makespan / delayed(free.schedule, stops))
        gaps.append(100 * (np.array(gap) - 1))
        print(name, free.makespan, "shift {:+.2f} %, downtime {:+.2f} %".format(*gaps[-1]))
    print("mean: shift {:+.2f} %, downtime {:+.2f} %".format(*np.mean(gaps, axis=0)))


def on_one_core(shop):
    return solve(shop, time_limit=SECONDS, workers=1, seed=1)


def delayed(schedule, stops):
    """The makespan if the machines keep their sequences, and work pauses for the downtime."""
    job_free = {}
    machine_free = {}
    for job, _, machine, start, end in sorted(schedule, key=lambda row: (row.start, row.end)):
        ready = max(job_free.get(job, 0), machine_free.get(machine, 0))
        job_free[job] = machine_free[machine] = stops[machine].finish(ready, end - start)
    return max(job_free.values())


def first_plan(path):
    """The plant's tables, its plan, and its machines from the busiest down."""
    tables = json.loads(Path(path).read_text())
    plan = solve(Instance.from_tables(**tables), objective="tardiness", time_limit=SECONDS, seed=1)
    load = np.bincount(plan.schedule.machines, plan.schedule.durations)
    print("first plan", plan.cost)
    return tables, plan, [plan.instance.names.machines[each] for each in np.argsort(-load)]


def again(path):
    """The busiest machine stops for four hours, and a heavy copy of the first job is due soon."""
    tables, plan, machines = first_plan(path)
    first = tables["jobs"][0]
    steps = [row | {"job": "Rush"} for row in tables["operations"] if row["job"] == first["job"]]
    for now in (400, 900):
        shop = Instance.from_tables(
            **tables
            | {
                "operations": tables["operations"] + steps,
                "jobs": [*tables["jobs"], first | {"job": "Rush", "weight": 10, "due": now + 400}],
                "downtime": [{"machine": machines[0], "from": now, "to": now + 240}],
            }
        )
        quick = solve(shop, objective="tardiness", previous=plan, now=now, time_limit=5, seed=1)
        blank = Progress.blank(shop.operations).previous_start
        facts = quick.instance.progress._replace(previous_start=blank, replans=False)
        afresh = replace(quick.instance, progress=facts)
        slow = solve(afresh, objective="tardiness", time_limit=SECONDS, seed=1)
        print(f"at {now}: 5 s again {quick.cost}, {SECONDS} s from nothing {slow.cost}")


def calm(path):
    """The busiest machine stops for four hours, or else the one of median load."""
    tables, plan, machines = first_plan(path)
    for machine in (machines[0], machines[len(machines) // 2]):
        downtime = [{"machine": machine, "from": 400, "to": 640}]
        shop = Instance.from_tables(**tables, downtime=downtime)
        for price in (0, 10, 30):
            objective = {"tardiness": 1, "moved": price}
            new = solve(shop, objective=objective, previous=plan, now=400, time_limit=SECONDS)
            tardiness = new.cost - price * new.moved
            print(f"{machine}, price {price}: tardiness {tardiness}, {new.moved} moved")


if __name__ == "__main__":
    {"calendars": calendars, "again": again, "calm": calm}[sys.argv[1]](*sys.argv[2:])
