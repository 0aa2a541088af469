"""The exact cost of a changed graph, found by visiting only the nodes whose times may change.

A node's *cause* is the predecessor that it waits for, and its *flow* is what the cost rises by for
each tick that it ends later, through the nodes that it is the cause of. Paths that were longest
are still paths, so flow × delay, summed along the front of the visit, bounds what is yet to come.
Most bad moves are given up on that bound after a few nodes.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy import uint32 as index
from numpy import uint64

from swarmshop.solver.arrays import Indices, Records, indices, records
from swarmshop.solver.compiled.chance import Keys
from swarmshop.solver.compiled.costs import job_cost, lateness, plain_job_cost
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import ELSEWHERE, Plant, changeover, run
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.graph import Graph

NOW, TRIAL = 0, 1  # the rows of Trials.totals
URGENT = 1e30  # the flow of a missed fixed start


class Trials(NamedTuple):
    # [nodes] The graph must be of the whole shop.
    #   end, worked       its end, and its machine's working time until then
    #   delay             in this trial, in working time
    #   change, overrun   its changeover, and how late it is for a fixed start
    #   disorder          it has left its machine of the earlier plan, or is behind a later one
    #   job, cost         the job that ends with it, or UNSET, and what that job costs
    #   cause, flow       of the flow, `slope` comes from its own cost and `peak` from maxima
    nodes: Records
    log: Records  # [size] the nodes that the trial has visited, as they were
    totals: Records  # [2] see `new_trials`
    sinks: Indices  # [jobs] the node that ends with each, or an anchor at time 0
    dirty: Keys  # a bit for each place in the order that is yet to be visited


class Weights(NamedTuple):
    """What is minimised besides the cost."""

    makespan: float
    disorder: float
    patience: float  # a late job that counts as one is half forgiven well below this lateness


def new_trials(shop: Shop, graph: Graph) -> Trials:
    assert shop.plant is not None
    size, total, costs = len(graph.order), len(graph.end), shop.plant.costs
    job = np.full(total, -1, np.int32)
    job[:size] = shop.nodes["ends_job"][graph.source]
    sinks = np.full(len(costs.jobs), size + len(shop.machine_start) - 1)
    sinks[job[job >= 0]] = np.flatnonzero(job >= 0)
    free = shop.plant.tasks["prepare"][shop.plant.first_machine :]
    graph.end[size : size + len(free)] = free
    times = dict.fromkeys(("worked", "delay", "change", "overrun", "cost"), np.int64(0))
    times["end"] = np.int64(-1)  # so that the first visit finds every node changed
    flows = dict.fromkeys(("flow", "slope", "peak"), 0.0)
    node = np.arange(total, dtype=np.uint32)
    nodes = records(total, **times, **flows, node=node, cause=node, job=job, disorder=np.int32(0))
    # `cost` has the sums, `worst` is the greatest weighted tardiness, and `guide` eases late jobs.
    names = ("cost", "overrun", "disorder", "makespan", "worst", "last", "latest", "visited")
    totals = records(2, **dict.fromkeys(names, np.int64(0)), guide=0.0)
    idle = np.setdiff1d(np.arange(len(sinks)), job).tolist()  # jobs whose work has all started
    totals["cost"] = costs.settled + sum(plain_job_cost(costs, each, 0) for each in idle)
    return Trials(
        nodes, nodes[:size].copy(), totals, indices(sinks), np.zeros(size // 64 + 1, uint64)
    )


@step
def mark(graph: Graph, trials: Trials, node: index) -> int:
    """Have the node visited. Returns its place, or 0 for an anchor."""
    if node >= len(graph.order):
        return 0
    place = graph.place[node]
    trials.dirty[place >> 6] |= uint64(1) << uint64(place & 63)
    return int(place)


@step
def visit(
    graph: Graph, plant: Plant, trials: Trials, weights: Weights,
    low: int, high: int, limit: float, leeway: float,
) -> bool:  # fmt: skip
    """Retime the marked nodes and all that they affect. False once the rise must pass `limit`.

    Marks begin at place `low`, and no node beyond `high` has a new neighbour. Until there
    the bound lacks the gains to come, so it must pass the limit by `leeway`.
    """
    now, trial, dirty = trials.totals[NOW], trials.totals[TRIAL], trials.dirty
    trials.totals[TRIAL] = now
    word, last_word, visited, counted, ahead = low >> 6, high >> 6, 0, 0, 0.0
    is_rough = True
    while word <= last_word:
        bits = dirty[index(word)]
        if bits == 0:
            word += 1
            continue
        dirty[index(word)] = bits & (bits - uint64(1))
        place = (word << 6) + np.int64(trailing_zeros(bits))
        node = graph.order[index(place)]
        trials.log[index(visited)] = trials.nodes[node]
        trial.visited = visited = visited + 1
        if place <= high and node < len(graph.task):
            meet_neighbour(graph, plant, trials, node)
        if retime(graph, plant, trials, weights, node):
            farthest = max(
                mark(graph, trials, graph.job_next[node]),
                mark(graph, trials, graph.machine_next[node]),
            )
            last_word = max(last_word, farthest >> 6)
        if place < high and visited & 7:
            continue
        if place >= high and is_rough:  # a node may have been counted before its old cause
            counted, ahead, is_rough = 0, 0.0, False
        while counted < visited:
            was, counted = trials.log[index(counted)], counted + 1
            ahead += (was.flow - was.slope) * trials.nodes[was.node].delay
            ahead -= was.flow * trials.nodes[was.cause].delay
        least = np.inf if trial.overrun else trial.cost - now.cost + ahead
        if least > (limit + leeway if is_rough else limit):
            for rest in range(word, last_word + 1):
                dirty[rest] = 0
            return False
    return True


@step
def meet_neighbour(graph: Graph, plant: Plant, trials: Trials, op: index) -> None:
    own, trial, before = trials.nodes[op], trials.totals[TRIAL], graph.machine_prev[op]
    left, task = state(graph, plant, before), graph.task[op]
    change, previous = changeover(plant, left, task), plant.tasks[task].previous
    disorder = previous == ELSEWHERE or plant.tasks[left].previous > previous >= 0
    trial.cost += plant.costs.rates.changeover * (change - own.change)
    trial.disorder += disorder - own.disorder
    own.change, own.disorder = change, disorder


@step
def state(graph: Graph, plant: Plant, node: index) -> int:
    """The place among the plant's tasks of an operation, or of a machine's anchor."""
    if node < len(graph.task):
        return np.int64(graph.task[node])  # type: ignore[return-value]
    return plant.first_machine + np.int64(node) - len(graph.order)  # type: ignore[return-value]


@step
def retime(graph: Graph, plant: Plant, trials: Trials, weights: Weights, node: index) -> bool:
    """Has its end changed?"""
    own, trial = trials.nodes[node], trials.totals[TRIAL]
    by_job, by_machine = graph.job_prev[node], graph.machine_prev[node]
    ready, free = graph.end[by_job], graph.end[by_machine]
    own.cause = by_machine if free + own.change >= ready else by_job
    if node < len(graph.task):
        task = graph.task[node]
        start, end, worked = run(plant, task, own.change, graph.duration[node], free, ready)
        reach, own.worked = abs(worked - own.worked), worked
        if plant.tasks[task].fixed >= 0:
            trial.overrun += start - plant.tasks[task].fixed - own.overrun
            own.overrun = start - plant.tasks[task].fixed
    else:
        end = max(ready, free) + graph.duration[node]
        reach = max(abs(trials.nodes[by_job].delay), abs(trials.nodes[by_machine].delay))
    if end == own.end:
        return False
    if own.job >= 0:
        cost = job_cost(plant.costs, own.job, end)
        trial.cost, own.cost = trial.cost + cost - own.cost, cost
        if plant.costs.rates.late_jobs:
            before = guide(plant, weights, own.job, own.end)
            trial.guide += guide(plant, weights, own.job, end) - before
    own.delay = min(max(end - own.end, -reach), reach)
    graph.end[node] = own.end = end
    return True


@step
def guide(plant: Plant, weights: Weights, job: int, end: int) -> float:
    """Counting late jobs shows no way forward, so one that is nearly on time counts for less."""
    own = plant.costs.jobs[job]
    late = max(end - own.due, 0)
    return float(plant.costs.rates.late_jobs * own.weight * (late / (late + weights.patience)))


@step
def find_maxima(graph: Graph, plant: Plant, trials: Trials) -> None:
    trial = trials.totals[TRIAL]
    trial.makespan = trial.worst = -1
    for job in range(len(trials.sinks)):
        end = max(graph.end[trials.sinks[job]], plant.costs.jobs[job].done)
        if end > trial.makespan:
            trial.makespan, trial.last = end, job
        if lateness(plant.costs, job, end) > trial.worst:
            trial.worst, trial.latest = lateness(plant.costs, job, end), job


@step
def take_back(graph: Graph, trials: Trials) -> None:
    for turn in range(trials.totals[TRIAL].visited):
        was = trials.log[turn]
        trials.nodes[was.node], graph.end[was.node] = was, was.end


@step
def accept(graph: Graph, plant: Plant, trials: Trials, weights: Weights) -> None:
    """Keep the trial, and bring the flows up to date, from the last node that changed backward."""
    now, trial, rates, high = trials.totals[NOW], trials.totals[TRIAL], plant.costs.rates, 0
    for turn in range(trial.visited):
        was = trials.log[turn]
        own = trials.nodes[was.node]
        own.delay, own.slope = 0, URGENT if own.overrun else slope(plant, own.job, own.end)
        if own.cause != was.cause:
            high = max(high, max(mark(graph, trials, own.cause), mark(graph, trials, was.cause)))
        if own.slope != was.slope:
            high = max(high, mark(graph, trials, was.node))
    if rates.makespan or rates.max_tardiness or weights.makespan:
        for job in (now.last, now.latest, trial.last, trial.latest):
            peak = (job == trial.last) * (rates.makespan + weights.makespan)
            if job == trial.latest and trial.worst > 0:
                peak += rates.max_tardiness * plant.costs.jobs[job].weight
            trials.nodes[trials.sinks[job]].peak = peak
            high = max(high, mark(graph, trials, trials.sinks[job]))
    trials.totals[NOW] = trial
    pass_flows_back(graph, trials, high >> 6)


@step
def slope(plant: Plant, job: int, end: int) -> float:
    if job < 0 or end < plant.costs.jobs[job].done:
        return 0.0
    own, rates = plant.costs.jobs[job], plant.costs.rates
    late = rates.tardiness + rates.late_jobs / max(end - own.due, 1) if end > own.due else 0.0
    return float(own.weight * (late + rates.flow_time))


@step
def pass_flows_back(graph: Graph, trials: Trials, word: int) -> None:
    nodes, dirty = trials.nodes, trials.dirty
    while word >= 0:
        if dirty[word] == 0:
            word -= 1
            continue
        bit = 63 - np.int64(leading_zeros(dirty[word]))
        dirty[word] ^= uint64(1) << uint64(bit)
        node = graph.order[index((word << 6) + bit)]
        own, by_job, by_machine = nodes[node], graph.job_next[node], graph.machine_next[node]
        flow = own.slope + own.peak + (nodes[by_job].flow if nodes[by_job].cause == node else 0.0)
        if nodes[by_machine].cause == node and by_machine != by_job:
            flow += nodes[by_machine].flow
        if flow != own.flow:
            own.flow = flow
            mark(graph, trials, own.cause)
