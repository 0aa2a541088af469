"""The exact cost of a changed graph, found by visiting only the nodes whose times may change.

A node's *critical predecessor* is the one that it waits for. Its *marginal cost* is what the cost
rises by for each tick that it ends later, through all that wait for it. Paths that were longest
are still paths, so marginal cost × delay, summed along the front of the visit, bounds what is yet
to come. Most bad moves are given up on that bound after a few nodes.

An operation that is late for its fixed start is timed as if it had met it, and pays a price for
each tick of that *overrun*. This is the time warp of vehicle routing (Nagata and others, 2010).
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import uint32 as index
from numpy import uint64

from swarmshop.solver.arrays import Indices, Records, indices, records
from swarmshop.solver.compiled.chance import Keys
from swarmshop.solver.compiled.costs import job_cost, plain_job_cost, weighted_tardiness
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import ELSEWHERE, Plant, changeover, run, waits_for_plan
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.graph import Graph, Span
from swarmshop.solver.model.limits import UNSET

CURRENT, TRIAL = 0, 1  # the rows of Evaluation.totals


class Evaluation(NamedTuple):
    """The graph must be of the whole shop. `new_evaluation` explains the fields of the records."""

    nodes: Records  # [nodes]
    log: Records  # [size] the nodes that the trial has visited, as they were
    totals: Records  # [2] of the current schedule, and of the trial
    sinks: Indices  # [jobs] the node that ends with each, or an anchor at time 0
    marks: Keys  # a bit for each place in the order that is yet to be visited


class Weights(NamedTuple):
    """What is made small besides the cost."""

    makespan: float
    displaced: float
    mean_duration: float  # the scale on which lateness is softened
    slip: float = 0.0  # what an operation that has slipped far adds to the price of its move


class Pruning(NamedTuple):
    unpruned_share: float  # of the moves; they run to the end, as the bound is not always true
    leeway: float  # see `evaluate`


def new_evaluation(shop: Shop, graph: Graph) -> Evaluation:
    assert shop.plant is not None
    costs = shop.plant.costs
    size = len(graph.order)
    job = np.full(len(graph.end), UNSET, np.int32)
    job[:size] = shop.nodes["ends_job"][graph.source]
    sinks = np.full(len(costs.jobs), size + len(shop.machine_start) - 1)
    sinks[job[job >= 0]] = np.flatnonzero(job >= 0)
    machines_free = shop.plant.tasks["prepare"][shop.plant.first_machine :]
    graph.end[size : size + len(machines_free)] = machines_free
    itself = np.arange(len(graph.end), dtype=np.uint32)
    zero = np.int64(0)
    nodes = records(
        len(graph.end),
        worked=zero,  # its machine's working time until its end
        delay=zero,  # in this trial, in working time
        changeover=zero,
        overrun=zero,  # how late it is for a fixed start
        slip=zero,  # how long after its start in the earlier plan it starts, if moves have a price
        price=0.0,  # of a tick of overrun
        cost=zero,  # of the job that ends with it
        end=np.int64(UNSET),  # so that the first visit finds every node changed
        marginal=0.0,  # its marginal cost
        own_marginal=0.0,  # the part of that which comes from its own job's sums
        maximum_marginal=0.0,  # and the part that comes from a maximum that its job sets
        node=itself,
        critical=itself,  # its critical predecessor
        job=job,  # the one that ends with it, or UNSET
        is_fixed=np.int32(0),
        # With a price on moves, it has moved. Without one, a later pass finds the starts that can
        # stay, so it has only left its machine of the earlier plan, or is out of turn.
        displaced=np.int32(0),
    )
    nodes["is_fixed"][: len(graph.task)] = shop.plant.tasks["fixed"][graph.task] >= 0
    finished = np.setdiff1d(np.arange(len(sinks)), job).tolist()  # their work has all started
    totals = records(
        2,
        sums=np.int64(costs.settled + sum(plain_job_cost(costs, each, 0) for each in finished)),
        overrun=zero,
        displaced=zero,
        makespan=zero,
        max_tardiness=zero,
        last_job=zero,  # which sets the makespan
        tardiest_job=zero,
        visited=zero,  # the length of the log
        soft_late_jobs=0.0,
        penalty=0.0,  # what the trial adds to the price of all overruns and slips
    )
    marks = np.zeros(size // 64 + 1, uint64)
    return Evaluation(nodes, nodes[:size].copy(), totals, indices(sinks), marks)


@step
def mark(graph: Graph, evaluation: Evaluation, node: index) -> int:
    """Have the node visited. Returns its place, or 0 for an anchor."""
    if node >= len(graph.order):
        return 0
    place = graph.place[node]
    evaluation.marks[place >> 6] |= uint64(1) << uint64(place & 63)
    return int(place)


@step
def evaluate(
    graph: Graph, plant: Plant, evaluation: Evaluation, weights: Weights,
    changed: Span, limit: float, leeway: float,
) -> bool:  # fmt: skip
    """Retime the marked nodes and all that they affect. False once the rise must pass `limit`.

    No node beyond the `changed` places has a new neighbour. Within them the bound lacks the gains
    to come, so there it must pass the limit by `leeway`.
    """
    current, trial = evaluation.totals[CURRENT], evaluation.totals[TRIAL]
    evaluation.totals[TRIAL] = current
    trial.penalty = 0.0
    marks = evaluation.marks
    word, last_word = changed.low >> 6, changed.high >> 6
    visited = 0
    bounded = 0  # This many of the visited nodes are counted in the bound.
    bound = 0.0
    is_within = True
    while word <= last_word:
        bits = marks[index(word)]
        if bits == 0:
            word += 1
            continue
        marks[index(word)] = bits & (bits - uint64(1))
        place = (word << 6) + np.int64(trailing_zeros(bits))
        node = graph.order[index(place)]
        evaluation.log[index(visited)] = evaluation.nodes[node]
        visited += 1
        trial.visited = visited
        if place <= changed.high and node < len(graph.task):
            meet_neighbour(graph, plant, evaluation, node)
        if retime(graph, plant, evaluation, weights, node):
            by_job = mark(graph, evaluation, graph.job_next[node])
            by_machine = mark(graph, evaluation, graph.machine_next[node])
            last_word = max(last_word, max(by_job, by_machine) >> 6)
        if place < changed.high and visited & 7:
            continue  # The bound is weak here, so it is looked at for one node in eight.
        if place >= changed.high and is_within:
            # A node may have been counted before its old critical predecessor, so count afresh.
            is_within = False
            bounded = 0
            bound = 0.0
        while bounded < visited:
            was = evaluation.log[index(bounded)]
            bound += (was.marginal - was.own_marginal) * evaluation.nodes[was.node].delay
            bound -= was.marginal * evaluation.nodes[was.critical].delay
            bounded += 1
        least_rise = trial.sums - current.sums + trial.penalty + bound
        if least_rise > (limit + leeway if is_within else limit):
            for rest in range(word, last_word + 1):
                marks[rest] = 0
            return False
    return True


@step
def meet_neighbour(graph: Graph, plant: Plant, evaluation: Evaluation, op: index) -> None:
    """Bring up to date what depends on the operation before this one on its machine."""
    own = evaluation.nodes[op]
    trial = evaluation.totals[TRIAL]
    task = graph.task[op]
    before = task_of(graph, plant, graph.machine_prev[op])
    change = changeover(plant, before, task)
    trial.sums += plant.costs.rates.changeover * (change - own.changeover)
    own.changeover = change
    if plant.costs.rates.moved:
        return
    previous = plant.tasks[task].previous
    displaced = previous == ELSEWHERE or plant.tasks[before].previous > previous >= 0
    trial.displaced += displaced - own.displaced
    own.displaced = displaced


@step
def task_of(graph: Graph, plant: Plant, node: index) -> int:
    """The place among the plant's tasks of an operation, or of a machine's anchor."""
    if node < len(graph.task):
        return np.int64(graph.task[node])  # type: ignore[return-value]
    return plant.first_machine + np.int64(node) - len(graph.order)  # type: ignore[return-value]


@step
def retime(
    graph: Graph, plant: Plant, evaluation: Evaluation, weights: Weights, node: index
) -> bool:
    """Has its end changed?"""
    own = evaluation.nodes[node]
    trial = evaluation.totals[TRIAL]
    by_job, by_machine = graph.job_prev[node], graph.machine_prev[node]
    ready, free = graph.end[by_job], graph.end[by_machine]
    own.critical = by_machine if free + own.changeover >= ready else by_job
    if node < len(graph.task):
        task = graph.task[node]
        start, end, worked = run(plant, task, own.changeover, graph.duration[node], free, ready)
        if own.is_fixed:
            fixed = plant.tasks[task].fixed
            overrun = start - fixed
            trial.overrun += overrun - own.overrun
            trial.penalty += own.price * (overrun - own.overrun)
            own.overrun = overrun
            start, end, worked = run(plant, task, 0, graph.duration[node], fixed, fixed)
        if plant.costs.rates.moved:
            end, worked = price_move(graph, plant, evaluation, weights, node, (start, end, worked))
        most_delay = abs(worked - own.worked)
        own.worked = worked
    else:
        end = max(ready, free) + graph.duration[node]
        nodes = evaluation.nodes
        most_delay = max(abs(nodes[by_job].delay), abs(nodes[by_machine].delay))
    if end == own.end:
        return False
    if own.job >= 0:
        cost = job_cost(plant.costs, own.job, end)
        trial.sums += cost - own.cost
        own.cost = cost
        if plant.costs.rates.late_jobs:
            before = softly_late(plant, weights, own.job, own.end)
            trial.soft_late_jobs += softly_late(plant, weights, own.job, end) - before
    own.delay = min(max(end - own.end, -most_delay), most_delay)
    graph.end[node] = own.end = end
    return True


@step
def price_move(
    graph: Graph, plant: Plant, evaluation: Evaluation, weights: Weights,
    op: index, earliest: tuple[int, int, int],
) -> tuple[int, int]:  # fmt: skip
    """It keeps its start in the earlier plan, or pays. Returns its end, and the work until then."""
    start, end, worked = earliest
    own = evaluation.nodes[op]
    trial = evaluation.totals[TRIAL]
    task = graph.task[op]
    previous = plant.tasks[task].previous
    later = graph.machine_next[op]
    after = np.int64(graph.task[later]) if later < len(graph.task) else UNSET
    if waits_for_plan(plant, task, after, graph.duration[op], start):  # type: ignore[arg-type]
        start, end, worked = run(plant, task, 0, graph.duration[op], 0, previous)
        own.critical = len(graph.order)  # An anchor stands for none.
    moved = previous != UNSET and previous != start
    trial.sums += plant.costs.rates.moved * (moved - own.displaced)
    trial.displaced += moved - own.displaced
    own.displaced = moved
    # Counting moves shows no way back, so one that has slipped less counts for less.
    slip = max(start - previous, 0) if previous >= 0 else 0
    if slip != own.slip:
        scale = tuning.SLIP_SCALE * weights.mean_duration
        trial.penalty += weights.slip * (slip / (slip + scale) - own.slip / (own.slip + scale))
        own.slip = slip
    return end, worked


@step
def softly_late(plant: Plant, weights: Weights, job: int, end: int) -> float:
    """Counting late jobs shows no way forward, so one that is nearly on time counts for less."""
    own = plant.costs.jobs[job]
    late = max(end - own.due, 0)
    return float(plant.costs.rates.late_jobs * own.weight * (late / (late + weights.mean_duration)))


@step
def find_maxima(graph: Graph, plant: Plant, evaluation: Evaluation) -> None:
    trial = evaluation.totals[TRIAL]
    trial.makespan = trial.max_tardiness = -1
    for job in range(len(evaluation.sinks)):
        end = max(graph.end[evaluation.sinks[job]], plant.costs.jobs[job].done)
        if end > trial.makespan:
            trial.makespan = end
            trial.last_job = job
        tardiness = weighted_tardiness(plant.costs, job, end)
        if tardiness > trial.max_tardiness:
            trial.max_tardiness = tardiness
            trial.tardiest_job = job


@step
def take_back(graph: Graph, evaluation: Evaluation) -> None:
    for turn in range(evaluation.totals[TRIAL].visited):
        was = evaluation.log[turn]
        evaluation.nodes[was.node] = was
        graph.end[was.node] = was.end
