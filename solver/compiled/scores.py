"""From an order to its schedule and its scores.

*Scores* are [schedules, 3]: fitness, cost and makespan. Without a plant or a calendar the three
are the same, and there is one column.
"""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.costs import compiled_fitness, fitness, job_cost, weighted_tardiness
from swarmshop.solver.compiled.holding import held_releases, patient_releases
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.orders import relaxed, respecting_precedence, times
from swarmshop.solver.compiled.plant import changeover
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.model.calendar import ALWAYS, Calendar
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.working_time import clock_starts, clock_times

_JOBS_TRIED = 3  # for an early end, in the timing of one order


def fitness_of(scores: Ints) -> Ints:
    return scores[..., 0]


def costs_of(scores: Ints) -> Ints:
    return scores[..., scores.shape[-1] // 2]


def makespans_of(scores: Ints) -> Ints:
    return scores[..., -1]


def score_width(shop: Shop, calendar: Calendar = ALWAYS) -> int:
    return 1 if shop.plant is None and not calendar else 3


def unscored(count: int, width: int) -> Ints:
    return np.full((count, width), NEVER)


def score(shop: Shop, order: Indices) -> Ints:
    """One row of scores."""
    start, end = planned_times(shop, order)
    return end.max(keepdims=True) if shop.plant is None else priced(shop, order, start, end)


def on_the_clock(calendar: Calendar, scores: Ints) -> Ints:
    """From the scores of a shop that is in this calendar's working time. All are makespans."""
    if not calendar:
        return scores
    return clock_times(calendar, scores[..., -1:]).repeat(3, axis=-1)


def goal_of(shop: Shop, cost: int, makespan: int | None = None) -> int:
    """The worst fitness at this cost; with a makespan, the best that this makespan allows."""
    if shop.plant is None:
        return cost
    if makespan is None:
        return fitness(shop.plant.costs, overrun=0, cost=cost, moved=NEVER, makespan=NEVER)
    return fitness(shop.plant.costs, overrun=0, cost=cost, moved=0, makespan=makespan)


def planned_times(shop: Shop, order: Indices) -> tuple[Ints, Ints]:
    """As early as possible, but for work that can keep its start in an earlier plan."""
    start, end = times(shop, order)
    if shop.plant is None or shop.plant.costs.moved_base == 1:
        return start, end
    if shop.plant.costs.rates.moved:
        return _at_a_price(shop, order, start, end)
    return _held(shop, order, start, _affordable_ends(shop, end))


def _held(shop: Shop, order: Indices, start: Ints, due: Ints) -> tuple[Ints, Ints]:
    return times(shop._replace(release=held_releases(shop, order, start, due)), order)


def _at_a_price(shop: Shop, order: Indices, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """An early start must be worth the price of a move. This takes the best of a few timings.

    They start all work early that gains anything, or none, or what `waits_for_plan` lets go. Then
    the jobs that have the most to gain are brought forward, one at a time.
    """
    assert shop.plant is not None
    costs = shop.plant.costs

    def worth(timing: tuple[Ints, Ints]) -> int:
        return int(fitness_of(priced(shop, order, *timing)))

    soonest = _affordable_ends(shop, end)
    patient = shop._replace(release=patient_releases(shop, order))
    patient_start, patient_end = times(patient, order)
    best = min(
        _held(patient, order, patient_start, _affordable_ends(shop, patient_end)),
        _held(shop, order, start, soonest),
        _held(shop, order, start, np.full(len(soonest), NEVER)),
        key=worth,
    )
    due = _affordable_ends(shop, best[1])
    gains = costs.jobs["weight"] * (due - soonest).astype(float)
    for job in np.argsort(-gains, kind="stable")[: min(_JOBS_TRIED, (gains > 0).sum())]:
        due = _affordable_ends(shop, best[1])
        due[job] = soonest[job]
        best = min(best, _held(shop, order, start, due), key=worth)
    return best


def _affordable_ends(shop: Shop, end: Ints) -> Ints:
    """[jobs] How late each may end without raising the cost."""
    assert shop.plant is not None
    jobs = shop.plant.costs.jobs
    rates = shop.plant.costs.rates
    ends = jobs["done"].copy()
    due = jobs["due"]
    weight = jobs["weight"]
    np.maximum.at(ends, shop.job, end)
    worst = (weight * np.maximum(ends - due, 0)).max()
    latest = np.full(len(ends), NEVER)
    for rate, limit in (
        (rates.flow_time, ends),
        (rates.tardiness, np.maximum(ends, due)),
        (rates.late_jobs, np.where(ends > due, NEVER, due)),
        (rates.max_tardiness, due + worst // np.maximum(weight, 1)),
    ):
        latest = np.where((rate > 0) & (weight > 0), np.minimum(latest, limit), latest)
    return np.minimum(latest, ends.max()) if rates.makespan else latest


@kernel
def priced(shop: Shop, order: Indices, start: Ints, end: Ints) -> Ints:
    plant = shop.plant
    assert plant is not None
    costs = plant.costs
    rates = plant.costs.rates
    last = np.full(len(shop.machine_start), -1)
    ends = np.zeros(len(costs.jobs), np.int64)
    cost = costs.settled
    overrun = 0
    moved = 0
    worst = 0
    makespan = 0
    for task in order:
        op = shop.owner[task]
        machine = shop.machine[task]
        own = plant.tasks[task]
        before = len(shop.owner) + machine if last[machine] < 0 else last[machine]
        cost += rates.changeover * changeover(plant, before, task)
        overrun += start[op] - own.fixed if own.fixed >= 0 else 0
        moved += own.previous != UNSET and own.previous != start[op]
        last[machine] = task
        ends[shop.job[op]] = max(ends[shop.job[op]], end[op])
    for job in range(len(ends)):
        cost += job_cost(costs, job, ends[job])
        worst = max(worst, weighted_tardiness(costs, job, ends[job]))
        makespan = max(makespan, max(ends[job], costs.jobs[job].done))
    cost += rates.max_tardiness * worst + rates.makespan * makespan + rates.moved * moved
    scores = np.empty(3, np.int64)
    scores[0] = compiled_fitness(costs, overrun, cost, moved, makespan)
    scores[1] = cost
    scores[2] = makespan
    return scores


def schedule_of(
    instance: Instance, shop: Shop, order: Indices, calendar: Calendar = ALWAYS
) -> Schedule:
    """With a calendar, the shop is the instance in that calendar's working time."""
    progress = instance.progress
    left = np.flatnonzero(~instance.started)
    starts = progress.started.copy() if progress else np.zeros(instance.operations, np.int64)
    chosen = instance.alternative_start[:-1].copy()
    turns = np.zeros_like(starts)
    starts[left], _ = planned_times(shop, order)
    in_order = left[shop.owner[order]]
    chosen[in_order] = shop.source[order]
    turns[in_order] = np.arange(len(order))
    starts = clock_starts(calendar, starts, instance.duration[chosen])
    return Schedule(instance, starts, chosen, turns)


def order_of(schedule: Schedule, shop: Shop) -> Indices:
    """The order of a feasible schedule."""
    turns = np.arange(len(schedule)) if schedule.turns is None else schedule.turns
    operations = np.lexsort((turns, schedule.ends, schedule.starts))
    chosen = schedule.alternatives[operations[~schedule.instance.started[operations]]]
    order = np.searchsorted(shop.source, chosen).astype(np.uint32)
    return respecting_precedence(relaxed(shop), order)
