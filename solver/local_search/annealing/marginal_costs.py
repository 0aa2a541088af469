"""Accepting a trial, after which the marginal costs of evaluation.py are brought up to date."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy import uint32 as index
from numpy import uint64

from swarmshop.solver.compiled.costs import job_marginal
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import (
    CURRENT,
    TRIAL,
    Evaluation,
    Weights,
    mark,
)
from swarmshop.solver.local_search.graph import Graph


@step
def accept(graph: Graph, plant: Plant, evaluation: Evaluation, weights: Weights) -> None:
    current, trial = evaluation.totals[CURRENT], evaluation.totals[TRIAL]
    rates = plant.costs.rates
    last_marked = 0
    for turn in range(trial.visited):
        was = evaluation.log[turn]
        own = evaluation.nodes[was.node]
        own.delay = 0
        if own.is_fixed:
            own.own_marginal = own.price if own.overrun else 0.0
        else:
            own.own_marginal = job_marginal(plant.costs, own.job, own.end) if own.job >= 0 else 0.0
        if own.slip and not own.is_fixed:
            scale = tuning.SLIP_SCALE * weights.mean_duration
            own.own_marginal += weights.slip / (own.slip + scale)
        if own.critical != was.critical:
            last_marked = max(last_marked, mark(graph, evaluation, own.critical))
            last_marked = max(last_marked, mark(graph, evaluation, was.critical))
        if own.own_marginal != was.own_marginal:
            last_marked = max(last_marked, mark(graph, evaluation, was.node))
    if rates.makespan or rates.max_tardiness or weights.makespan:
        for job in (current.last_job, current.tardiest_job, trial.last_job, trial.tardiest_job):
            marginal = (job == trial.last_job) * (rates.makespan + weights.makespan)
            if job == trial.tardiest_job and trial.max_tardiness > 0:
                marginal += rates.max_tardiness * plant.costs.jobs[job].weight
            sink = evaluation.sinks[job]
            evaluation.nodes[sink].maximum_marginal = marginal
            last_marked = max(last_marked, mark(graph, evaluation, sink))
    evaluation.totals[CURRENT] = trial
    pass_back(graph, evaluation, last_marked >> 6)


@step
def pass_back(graph: Graph, evaluation: Evaluation, word: int) -> None:
    """From the last marked node backward, each gathers the costs of those that wait for it."""
    nodes = evaluation.nodes
    marks = evaluation.marks
    while word >= 0:
        if marks[word] == 0:
            word -= 1
            continue
        bit = 63 - np.int64(leading_zeros(marks[word]))
        marks[word] ^= uint64(1) << uint64(bit)
        node = graph.order[index((word << 6) + bit)]
        own = nodes[node]
        by_job, by_machine = graph.job_next[node], graph.machine_next[node]
        marginal = own.own_marginal + own.maximum_marginal
        marginal += nodes[by_job].marginal if nodes[by_job].critical == node else 0.0
        if nodes[by_machine].critical == node and by_machine != by_job:
            marginal += nodes[by_machine].marginal
        if own.is_fixed:
            marginal = own.own_marginal  # Its end stays, so it passes no delay on.
        if marginal != own.marginal:
            own.marginal = marginal
            mark(graph, evaluation, own.critical)
