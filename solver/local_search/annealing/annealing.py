"""Simulated annealing on the graph, for costs that one tail for each operation cannot estimate."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.chance import chance
from swarmshop.solver.compiled.costs import compiled_fitness
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.local_search.annealing.drafts import Dice
from swarmshop.solver.local_search.annealing.proposals import propose
from swarmshop.solver.local_search.annealing.trials import (
    NOW,
    TRIAL,
    Trials,
    Weights,
    accept,
    find_maxima,
    mark,
    take_back,
    visit,
)
from swarmshop.solver.local_search.graph import Graph, is_in_order, relocate
from swarmshop.solver.local_search.tabu.transfers import Options, keep_tasks, reassign


class Best(NamedTuple):
    """With `Options.best`, the best schedule so far."""

    order: Indices  # [size]
    fitness: Ints  # [1] it counts disorder in place of what moved


class Heat(NamedTuple):
    temperature: float
    weights: Weights
    unpruned: float  # the share of trials that run to the end, as the bound is not always true
    leeway: float  # see `visit`


@kernel
def anneal(
    graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice, best: Best,
    heat: Heat, moves: int, goal: int,
) -> int:  # fmt: skip
    """Try so many moves, or with none, time the whole graph. Returns how many it tried."""
    return advance(graph, plant, options, trials, dice, best, heat, moves, goal)


@step
def advance(
    graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice, best: Best,
    heat: Heat, moves: int, goal: int,
) -> int:  # fmt: skip
    now, rates, weights = trials.totals[NOW], plant.costs.rates, heat.weights
    has_maxima = rates.makespan + rates.max_tardiness + weights.makespan > 0
    next_look = 0  # a copy of the best takes as long as many moves, in a large shop
    for move in range(max(moves, 1)):
        if best.fitness[0] <= goal:
            return move
        luck = -np.log(1 - chance(dice.random)) if moves else np.inf
        allowed = np.inf if now.overrun else luck * heat.temperature
        limit = np.inf if chance(dice.random) < heat.unpruned else allowed
        restores = weights.disorder > 0
        length = propose(graph, plant, options, trials, dice, restores, allowed) if moves else 0
        made, is_valid, is_taken = 0, length > 0 or moves == 0, False
        while made < length and is_valid:
            is_valid, made = exchange(graph, options, dice.steps[made]), made + 1
        if is_valid:
            low, high = mark_move(graph, trials, dice.steps, length)
            if visit(graph, plant, trials, weights, low, high, limit, heat.leeway):
                if has_maxima:
                    find_maxima(graph, plant, trials)
                is_taken = moves == 0 or is_acceptable(plant, trials, heat, luck)
            if is_taken:
                if move >= next_look and is_best(graph, plant, trials, best, has_maxima):
                    keep_as_best(graph, options, best)
                    next_look = move + len(graph.order) // 256
                accept(graph, plant, trials, weights)
                continue
            take_back(graph, trials)
        for turn in range(made - 1, -1, -1):
            exchange(graph, options, dice.steps[turn])
    return moves


@step
def exchange(graph: Graph, options: Options, change: Indices) -> bool:
    """Make one step of a move, and leave in its place the step that undoes it. Is it valid?"""
    op, task, after = change[0], change[1], change[2]
    anchor = options.tasks[graph.task[after]].anchor if after < len(graph.task) else after
    if anchor != options.tasks[task].anchor:
        return False  # an earlier step took `after` to another machine
    change[1], change[2] = graph.task[op], graph.machine_prev[op]
    relocate(graph, op, after)
    reassign(graph, options, op, task)
    return is_in_order(graph, op)


@step
def mark_move(graph: Graph, trials: Trials, steps: Indices, length: int) -> tuple[int, int]:
    """Mark the nodes with a new neighbour or time, or with no move, all. Returns their span."""
    size = len(graph.order)
    low, high = (size, 0) if length else (0, size - 1)
    for each in range(0 if length else size):
        mark(graph, trials, index(each))
    for turn in range(length):
        op, left = steps[turn, 0], steps[turn, 2]
        wait_node = graph.wait_node[op] if steps[turn, 1] != graph.task[op] else op
        for node in (op, graph.machine_next[op], graph.machine_next[left], wait_node):
            if node < size:
                place = mark(graph, trials, node)
                low, high = min(low, place), max(high, place)
    return low, high


@step
def is_acceptable(plant: Plant, trials: Trials, heat: Heat, luck: float) -> bool:
    """Metropolis' rule. Until every fixed start is met, that comes before the cost."""
    now, trial = trials.totals[NOW], trials.totals[TRIAL]
    rates, weights = plant.costs.rates, heat.weights
    if trial.overrun != now.overrun:
        return bool(now.overrun and trial.overrun - now.overrun < luck * weights.patience / 4)
    rise = trial.cost - now.cost + rates.max_tardiness * (trial.worst - now.worst)
    energy = rise + (rates.makespan + weights.makespan) * (trial.makespan - now.makespan)
    energy += weights.disorder * (trial.disorder - now.disorder)
    energy += 0.0 if weights.makespan else trial.guide - now.guide
    return bool(energy <= luck * heat.temperature)


@step
def is_best(graph: Graph, plant: Plant, trials: Trials, best: Best, has_maxima: bool) -> bool:
    """Does the trial beat the best fitness? If so, that becomes its own."""
    trial, costs = trials.totals[TRIAL], plant.costs
    cost = trial.cost + costs.rates.makespan * trial.makespan
    cost += costs.rates.max_tardiness * trial.worst
    if compiled_fitness(costs, trial.overrun, cost, trial.disorder, 0) >= best.fitness[0]:
        return False
    if not has_maxima:
        find_maxima(graph, plant, trials)
    fitness = compiled_fitness(costs, trial.overrun, cost, trial.disorder, trial.makespan)
    before, best.fitness[0] = best.fitness[0], min(fitness, best.fitness[0])
    return bool(fitness < before)


@step
def keep_as_best(graph: Graph, options: Options, best: Best) -> None:
    for place in range(len(graph.order)):
        best.order[place] = graph.order[place]
    keep_tasks(graph, options)
