"""The loop of simulated annealing: propose a move, evaluate it, and accept it or take it back."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints, Records
from swarmshop.solver.compiled.chance import chance
from swarmshop.solver.compiled.costs import compiled_fitness
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import (
    CURRENT,
    TRIAL,
    Evaluation,
    Pruning,
    Weights,
    evaluate,
    find_maxima,
    mark,
    take_back,
)
from swarmshop.solver.local_search.annealing.marginal_costs import accept
from swarmshop.solver.local_search.annealing.proposals import propose
from swarmshop.solver.local_search.annealing.steps import Proposal, make_step
from swarmshop.solver.local_search.graph import Graph, Span
from swarmshop.solver.local_search.options import Options, keep_best


class Best(NamedTuple):
    """With `Options.best`, the best schedule so far."""

    order: Indices  # [size]
    fitness: Ints  # [1] it counts displaced operations in place of those that moved


class Conditions(NamedTuple):
    """What holds for one slice of the search."""

    temperature: float
    weights: Weights
    pruning: Pruning
    moves: int  # to try; with none, the whole graph is timed and accepted as it stands
    goal: int


@kernel
def anneal(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, proposal: Proposal,
    best: Best, conditions: Conditions,
) -> int:  # fmt: skip
    """Returns how many moves were tried."""
    return advance(graph, plant, options, evaluation, proposal, best, conditions)


@step
def advance(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, proposal: Proposal,
    best: Best, conditions: Conditions,
) -> int:  # fmt: skip
    rates = plant.costs.rates
    weights = conditions.weights
    pruning = conditions.pruning
    has_maxima = rates.makespan + rates.max_tardiness + weights.makespan > 0
    is_setup = conditions.moves == 0
    next_copy = 0  # A copy of the best takes as long as many moves, in a large shop.
    for move in range(max(conditions.moves, 1)):
        if best.fitness[0] <= conditions.goal:
            return move
        # Metropolis' rule accepts a rise of up to an exponential number of temperatures. Drawing
        # that number first lets the evaluation stop as soon as the move is sure to fail.
        tolerance = np.inf if is_setup else -np.log(1 - chance(proposal.random))
        threshold = tolerance * conditions.temperature
        limit = np.inf if chance(proposal.random) < pruning.unpruned_share else threshold
        length = 0
        if not is_setup:
            restores = weights.displaced > 0
            length = propose(graph, plant, options, evaluation, proposal, restores, threshold)
        made = 0
        is_feasible = is_setup or length > 0
        while is_feasible and made < length:
            is_feasible = make_step(graph, options, proposal.steps[made])
            made += 1
        if is_feasible:
            changed = mark_move(graph, plant, evaluation, proposal.steps, length)
            if evaluate(graph, plant, evaluation, weights, changed, limit, pruning.leeway):
                if has_maxima:
                    find_maxima(graph, plant, evaluation)
                if is_setup or is_acceptable(plant, evaluation, weights, threshold):
                    if move >= next_copy and beats(graph, plant, evaluation, best, has_maxima):
                        keep_best(graph, options, best.order)
                        next_copy = move + len(graph.order) // tuning.COPY_INTERVAL
                    accept(graph, plant, evaluation, weights)
                    continue
            take_back(graph, evaluation)
        for turn in range(made - 1, -1, -1):
            make_step(graph, options, proposal.steps[turn])
    return conditions.moves


@step
def mark_move(
    graph: Graph, plant: Plant, evaluation: Evaluation, undoing: Records, length: int
) -> Span:
    """Mark the nodes that have a new neighbour or a new time. With no move, mark them all."""
    size = len(graph.order)
    if length == 0:
        for each in range(size):
            mark(graph, evaluation, index(each))
        return Span(0, size - 1)
    low, high = size, 0
    for turn in range(length):
        before = undoing[turn]
        op = before.op
        wait_node = graph.wait_node[op] if before.task != graph.task[op] else op
        for node in (op, graph.machine_next[op], graph.machine_next[before.after], wait_node):
            if node < size:
                place = mark(graph, evaluation, node)
                low, high = min(low, place), max(high, place)
        if plant.costs.rates.moved:  # Whether one waits for the plan depends on the next.
            for node in (graph.machine_prev[op], before.after):
                if node < size:
                    place = mark(graph, evaluation, node)
                    low, high = min(low, place), max(high, place)
    return Span(low, high)


@step
def is_acceptable(plant: Plant, evaluation: Evaluation, weights: Weights, threshold: float) -> bool:
    """Metropolis' rule."""
    current, trial = evaluation.totals[CURRENT], evaluation.totals[TRIAL]
    rates = plant.costs.rates
    rise = trial.sums - current.sums + trial.penalty
    rise += rates.max_tardiness * (trial.max_tardiness - current.max_tardiness)
    energy = rise + (rates.makespan + weights.makespan) * (trial.makespan - current.makespan)
    energy += weights.displaced * (trial.displaced - current.displaced)
    if weights.makespan == 0:
        energy += trial.soft_late_jobs - current.soft_late_jobs
    return bool(energy <= threshold)


@step
def beats(graph: Graph, plant: Plant, evaluation: Evaluation, best: Best, has_maxima: bool) -> bool:
    """Does the trial beat the best fitness? If so, that becomes its own."""
    trial = evaluation.totals[TRIAL]
    costs = plant.costs
    cost = trial.sums + costs.rates.makespan * trial.makespan
    cost += costs.rates.max_tardiness * trial.max_tardiness
    if compiled_fitness(costs, trial.overrun, cost, trial.displaced, 0) >= best.fitness[0]:
        return False
    if not has_maxima:
        find_maxima(graph, plant, evaluation)
    fitness = compiled_fitness(costs, trial.overrun, cost, trial.displaced, trial.makespan)
    if fitness >= best.fitness[0]:
        return False
    best.fitness[0] = fitness
    return True
