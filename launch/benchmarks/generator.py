"""Made-up shops of any size. The same seed gives the same shop under every version of NumPy."""

from dataclasses import replace
from itertools import permutations

import numpy as np
from numpy.random import RandomState  # unlike Generator, it promises to keep its streams

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import Changeovers, Rule
from swarmshop.solver.model.instance import Instance, KnownBounds
from swarmshop.solver.model.limits import UNSET, check_size
from swarmshop.solver.model.precedence import route_arcs

_FAMILIES = tuple(f"F{family}" for family in range(6))
_DAY = 1440
_SHIFTS = (((0, 480), (510, 990)), ((0, 450), (480, 930), (960, 1410)))


def plant(
    operations: int,
    seed: int,
    *,
    balanced: bool = False,
    calendars: bool = False,
    unbroken: bool = False,
    fixed: bool = False,
) -> Instance:
    """Jobs of 3 to 8 steps through cells of 1 to 3 machines, with times like minutes.

    Half the cells need changeovers between six families. Some steps have a wait, some jobs follow
    others, and the due dates cannot all be met. All cells get about as much work, so that those
    with one machine are bottlenecks; if `balanced`, all machines do.
    """
    check_size(operations=operations)
    rng, cells = RandomState(seed), max(round(operations**0.5 / 2), 2)
    job_start = np.cumsum([0, *rng.randint(3, 9, operations // 3 + 1)])
    job_start = np.append(job_start[job_start < operations], operations)
    jobs, sizes = len(job_start) - 1, rng.choice([1, 1, 2, 2, 3], cells)
    cell, work = rng.randint(cells, size=operations), rng.randint(5, 91, operations)
    if balanced:
        cell = rng.choice(np.repeat(np.arange(cells), sizes), operations)
    counts = rng.randint(1, sizes[cell] + 1)
    owner = np.repeat(np.arange(operations), counts)
    within = (rng.randint(6, size=operations)[owner] + np.arange(len(owner))) % sizes[cell[owner]]
    load = int(work.sum()) // cells + 10  # of a cell with one machine
    release = rng.randint(load // 4, size=jobs) * rng.randint(2, size=jobs)
    slack = rng.randint(load // 10, load * 6 // 10, jobs)
    family = np.repeat(rng.randint(len(_FAMILIES), size=jobs), np.diff(job_start))
    shop = Instance(
        job_start=job_start,
        alternative_start=np.cumsum([0, *counts]),
        machine=(np.cumsum(sizes) - sizes)[cell[owner]] + within,
        duration=work[owner] * rng.randint(80, 141, len(owner)) // 100,
        release=release,
        machines=int(sizes.sum()),
        name=f"plant-{operations}-{seed}",
        after=np.concatenate([route_arcs(job_start), _assemblies(rng, job_start)]),
        wait=rng.choice([0, 0, 0, 15], operations)[owner],
        due=release + np.add.reduceat(work, job_start[:-1]) + slack,
        weight=rng.choice([1, 1, 2, 4], jobs),
        changeovers=_changeovers(rng, sizes, family[owner]),
    )
    if calendars:
        shop = replace(shop, calendars=tuple(_calendar(rng, load) for _ in range(shop.machines)))
    if unbroken:
        shop = replace(shop, unbroken=(rng.rand(operations) < 0.1)[owner])
    return replace(shop, fixed_start=_fixed_starts(rng, shop, load)) if fixed else shop


def flexible(jobs: int, machines: int, alternatives: int, seed: int) -> Instance:
    """Each job has a step for each machine, which that one and some others can do."""
    operations, each = jobs * machines, min(alternatives, machines)
    check_size(operations=operations, alternatives=operations * each)
    rng = RandomState(seed)
    own = rng.rand(jobs, machines).argsort(axis=1).reshape(-1, 1)
    others = np.sort(rng.randint(machines - each + 1, size=(operations, each - 1))) + np.arange(
        1, each
    )
    work = rng.randint(1, 100, (operations, 1)) * rng.randint(80, 141, (operations, each))
    return Instance(
        job_start=np.arange(jobs + 1) * machines,
        alternative_start=np.arange(operations + 1) * each,
        machine=np.hstack([own, (own + others) % machines]).ravel(),
        duration=-(-work.ravel() // 100),
        release=np.zeros(jobs, np.int64),
        machines=machines,
        name=f"flexible-{operations}-{seed}",
    )


def with_due_dates(shop: Instance) -> Instance:
    """Singer and Pinedo's (1998) rule: due after 1.3 times the work; weights of 4, 2 and 1."""
    least = np.minimum.reduceat(shop.duration, shop.alternative_start[:-1])
    fifth = 5 * np.arange(shop.jobs) // shop.jobs
    return replace(
        shop,
        name=f"{shop.name}-due",
        due=shop.release + 13 * np.add.reduceat(least, shop.job_start[:-1]) // 10,
        weight=np.array([4, 2, 2, 2, 1])[fifth],
        weight_decimals=0,
        known=KnownBounds(),
    )


def _assemblies(rng: RandomState, job_start: Ints) -> Ints:
    """[arcs, 2] One job in eight follows one or two of those just before it."""
    later = np.repeat(np.flatnonzero(rng.rand(len(job_start) - 2) < 1 / 8) + 1, 2)
    earlier = np.maximum(later - rng.randint(1, 4, len(later)), 0)
    return np.stack([job_start[earlier + 1] - 1, job_start[later]], axis=1)


def _changeovers(rng: RandomState, sizes: Ints, family: Ints) -> Changeovers:
    cell = np.repeat(np.arange(len(sizes)), sizes)
    rules = [
        Rule(machine, before, after, rng.randint(5, 31))
        for machine in np.flatnonzero(cell % 2 == 0).tolist()
        for before, after in permutations(range(len(_FAMILIES)), 2)
    ]
    return Changeovers.from_rules(rules, family, np.full(len(cell), UNSET), _FAMILIES)


def _calendar(rng: RandomState, load: int) -> Calendar:
    stops = rng.randint(2 * load, size=1 + load // (3 * _DAY)).tolist()
    downtime = tuple((begin, begin + rng.randint(30, 241)) for begin in stops)
    return Calendar(_DAY, _SHIFTS[rng.randint(len(_SHIFTS))], downtime)


def _fixed_starts(rng: RandomState, shop: Instance, load: int) -> Ints:
    """They can be kept: these follow nothing, may pause, and each has a machine to itself."""
    free = np.setdiff1d(shop.job_start[:-1], shop.arcs[:, 1])
    free = free[~shop.unbroken[shop.alternative_start[free]]]
    machines, first = np.unique(shop.machine[shop.alternative_start[free]], return_index=True)
    starts = np.full(shop.operations, UNSET)
    for machine, operation in zip(machines[::3], free[first[::3]], strict=True):
        time = int(shop.not_before[operation]) + rng.randint(load // 4)
        starts[operation] = shop.calendars[machine].next_open(time) if shop.calendars else time
    return starts
