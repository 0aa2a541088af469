"""The times and costs of a line's sequence, place by place."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.costs import job_cost, job_marginal, weighted_tardiness
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant, changeover, span
from swarmshop.solver.local_search.jobs.line import Line, append

_OVERRUN_COST = 1e9  # of each tick by which a fixed start is missed


class Timing(NamedTuple):
    """All are [places], and hold for the jobs up to and including that place."""

    sequence: Indices
    ends: Ints  # [places, machines]
    sums: Floats  # the objectives that are sums
    worst: Ints  # the greatest weighted tardiness


def new_timing(line: Line, sequence: Indices) -> Timing:
    ends = np.zeros((len(sequence), len(line.free)), np.int64)
    ends[0] = line.free
    return Timing(sequence.copy(), ends, np.zeros(len(sequence)), np.zeros(len(sequence), np.int64))


@step
def energy(plant: Plant | None, sums: float, worst: int, makespan: int) -> float:
    """The cost, but for what no sequence can change."""
    if plant is None:
        return sums + makespan
    rates = plant.costs.rates
    return sums + rates.max_tardiness * worst + rates.makespan * makespan


@step
def time_place(line: Line, plant: Plant | None, timing: Timing, place: int) -> None:
    """The place before it must have been timed."""
    at = index(place)
    earlier = index(place - 1)
    job = timing.sequence[at]
    before = timing.sequence[earlier]
    free = timing.ends[earlier]
    ends = timing.ends[at]
    sums = timing.sums[earlier]
    if line.is_simple:
        append(line, before, job, free, ends)
    else:
        ready = 0
        for machine in range(len(ends)):
            task = line.task[job, machine]
            ready = max(ready, line.release[job, machine])
            work = line.duration[job, machine]
            start, end = span(plant, line.task[before, machine], task, work, free[machine], ready)
            ends[machine] = end
            ready = end + line.wait[job, machine]
            if plant is not None:  # noqa: SIM102 (numba drops only a branch that tests nothing else)
                if plant.tasks[task].fixed >= 0:
                    sums += _OVERRUN_COST * (start - plant.tasks[task].fixed)
    if plant is not None:
        costs = plant.costs
        end = ends[index(len(ends) - 1)]
        sums += job_cost(costs, line.jobs[job], end)
        if costs.rates.max_tardiness:
            tardiness = weighted_tardiness(costs, line.jobs[job], end)
            timing.worst[at] = max(timing.worst[earlier], tardiness)
        for machine in range(len(ends) if costs.rates.changeover else 0):
            change = changeover(plant, line.task[before, machine], line.task[job, machine])
            sums += costs.rates.changeover * change
    timing.sums[at] = sums


@step
def find_marginals(line: Line, plant: Plant | None, timing: Timing, marginals: Floats) -> int:
    """Pass each job's marginal cost back along what it waits for. Returns the tardiest's place."""
    last = len(timing.sequence) - 2
    final = len(line.free) - 1
    tardiest = 0
    marginals[last, final] = energy(plant, 0.0, 0, 1)
    for place in range(last, 0, -1):
        at = index(place)
        earlier = index(place - 1)
        job = timing.sequence[at]
        carried = 0.0
        if plant is not None:
            carried = job_marginal(plant.costs, line.jobs[job], timing.ends[at, final])
            if tardiest == 0 and timing.worst[at] > timing.worst[earlier]:
                tardiest = place
                carried += plant.costs.rates.max_tardiness * plant.costs.jobs[line.jobs[job]].weight
        for turn in range(final + 1):
            machine = index(final - turn)
            carried += marginals[at, machine]
            ready = line.release[job, machine]
            if machine:
                upstream = index(machine - 1)
                ready = max(ready, timing.ends[at, upstream] + line.wait[job, upstream])
            waits_for_machine = timing.ends[at, machine] - line.duration[job, machine] > ready
            if plant is not None:  # noqa: SIM102
                if not line.is_simple and plant.tasks[line.task[job, machine]].fixed >= 0:
                    # A missed start comes before any cost, and no delay passes one that is met.
                    is_missed = timing.sums[at] - timing.sums[earlier] >= _OVERRUN_COST
                    carried = _OVERRUN_COST * is_missed
            marginals[earlier, machine] = carried * (waits_for_machine or line.is_gapless)
            carried -= marginals[earlier, machine]
    return tardiest
