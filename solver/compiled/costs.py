"""The objective as the kernels see it, and the one number by which schedules are compared.

A *fitness* orders schedules by their cost, then by how many operations moved, then by their
makespan. For the makespan of a fresh plan it is just that. Lower is better.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Ints, Records, records
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import MAX_HORIZON
from swarmshop.solver.model.objective import Objective, Terms
from swarmshop.solver.model.schedule import Schedule

OVERRUN = 2**61  # from this fitness on, a schedule misses a fixed start, by the excess in all
_ZONE = OVERRUN // 4  # of the fitnesses, for each way of writing them; see `fitness`


class Costs(NamedTuple):
    jobs: Records  # [jobs] due, weight, release, and `done`: when its started work ends
    rates: Terms
    settled: int  # the cost of changeovers between started operations
    # A fitness has three digits: the cost, and two with these bases.
    moved_base: int
    makespan_base: int
    end_rate: int = 0  # for a tick of any job's end, in the last pass over ties


def compile_costs(instance: Instance, objective: Objective, facts: Schedule, done: Ints) -> Costs:
    """`done` are the started operations, and `facts` has their times."""
    rates = objective.rates(instance)
    finished = np.zeros(instance.jobs, np.int64)
    settled = 0
    if len(done):
        np.maximum.at(finished, instance.job[done], facts.ends[done])
        settled = rates.changeover * int(facts.changeovers[done].sum())
    if _cost_upper_bound(instance, rates, _guarded_makespan(instance)) > MAX_HORIZON:
        raise InputError(
            "The costs could pass the limit of 2^60. Use smaller weights with fewer decimal "
            "places, or a larger unit of time."
        )
    moved_base = instance.operations + 1 if instance.progress and instance.progress.replans else 1
    makespan_base = (
        1 if objective.is_makespan else min(_usual_horizon(instance) + 1, _ZONE // moved_base)
    )
    jobs = records(
        instance.jobs,
        due=instance.due,
        weight=instance.weight,
        release=instance.release,
        done=finished,
    )
    return Costs(jobs, rates, settled, moved_base, makespan_base)


def _cost_upper_bound(instance: Instance, rates: Terms, makespan: int) -> int:
    """No schedule with this makespan costs more."""
    weight = sum(instance.weight.tolist()) + 1
    late = makespan - min(int(instance.due.min()), 0)
    by_job = (rates.tardiness + rates.max_tardiness + rates.flow_time) * late + rates.late_jobs
    moves = rates.moved * instance.operations
    return (rates.makespan + rates.changeover) * makespan + weight * by_job + moves


def _guarded_makespan(instance: Instance) -> int:
    """The makespan up to which costs must stay within their limit. 64 bits hold eight times more.

    It is four times what the busiest machine and the longest job take one after the other. The
    horizon would not do, since with shifts it allows each operation weeks.
    """
    work = (instance.duration + instance.wait).astype(float)
    if instance.changeovers is not None:
        work += instance.changeovers.matrices.max()
    longest_job = np.bincount(instance.job[instance.owner], work).max()
    busiest = np.bincount(instance.machine, work).max()
    periodic = [calendar for calendar in instance.calendars if calendar.shifts]
    stretch = max((each.period / each.work_per_period for each in periodic), default=1)
    pause = max((b[0] - a[1] for each in periodic for a, b in pairwise(each.shifts)), default=0)
    first = int(max(instance.not_before.max(), instance.fixed_start.max()))
    return min(instance.horizon, first + 4 * int(stretch * (busiest + longest_job) + pause))


def _usual_horizon(instance: Instance) -> int:
    """What a poor schedule takes. The true horizon of a large shop with shifts is far beyond."""
    periodic = [calendar for calendar in instance.calendars if calendar.shifts]
    if not periodic:
        return instance.horizon
    stretch = max(-(-calendar.period // calendar.work_per_period) for calendar in periodic)
    period = max(calendar.period for calendar in periodic)
    work = sum((instance.duration + instance.wait).tolist())
    first = max(instance.not_before.max(), instance.fixed_start.max())
    return min(instance.horizon, int(first) + 2 * stretch * work + 50 * period)


def fitness(costs: Costs, overrun: int, cost: int, moved: int, makespan: int) -> int:
    if overrun:
        return OVERRUN + min(overrun, OVERRUN - 1)
    # A cost that leaves no room for both other digits loses the makespan's, and then the other.
    moved = min(moved, costs.moved_base - 1)
    with_both = _ZONE // (costs.moved_base * costs.makespan_base)
    if cost < with_both:
        last = min(makespan, costs.makespan_base - 1)
        return (cost * costs.moved_base + moved) * costs.makespan_base + last
    with_moved = with_both + _ZONE // costs.moved_base
    if cost < with_moved:
        return _ZONE + (cost - with_both) * costs.moved_base + moved
    return min(2 * _ZONE + cost - with_moved, OVERRUN - 1)


compiled_fitness = step(fitness)


def plain_job_cost(costs: Costs, job: int, end: int) -> int:
    """What the job adds to the objectives that are sums."""
    own = costs.jobs[job]
    rates = costs.rates
    end = max(end, own["done"])
    late = max(end - own["due"], 0)
    flow = rates.flow_time * max(end - own["release"], 0)
    weighted = own["weight"] * (rates.tardiness * late + rates.late_jobs * (late > 0) + flow)
    return int(weighted + costs.end_rate * end)


job_cost = step(plain_job_cost)


@step
def weighted_tardiness(costs: Costs, job: int, end: int) -> int:
    own = costs.jobs[job]
    return int(own.weight * max(max(end, own.done) - own.due, 0))


@step
def job_marginal(costs: Costs, job: int, end: int) -> float:
    """What a tick of delay adds to the job's sums. Its count as late is spread out."""
    own = costs.jobs[job]
    if end < own.done:
        return 0.0
    rates = costs.rates
    late = rates.tardiness + rates.late_jobs / max(end - own.due, 1) if end > own.due else 0.0
    return float(own.weight * (late + rates.flow_time) + costs.end_rate)
