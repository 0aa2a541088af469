"""Moves that bring a schedule back toward the earlier plan."""

from numpy import uint32 as index

from swarmshop.solver.compiled.chance import below
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.local_search.annealing.drafts import TRIES, Dice, add, gap_at
from swarmshop.solver.local_search.annealing.trials import Trials
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.tabu.transfers import Options


@step
def restore(graph: Graph, plant: Plant, options: Options, trials: Trials, dice: Dice) -> int:
    """An operation that is out of place goes back to its machine and turn in the earlier plan."""
    count = len(graph.task)
    op = index(below(dice.random, count))
    for _ in range(TRIES):
        op = op if trials.nodes[op].disorder else index(below(dice.random, count))
    if graph.machine_prev[op] < count and below(dice.random, 2):
        op = graph.machine_prev[op]
    for task in range(options.start[graph.source[op]], options.start[graph.source[op] + 1]):
        if plant.tasks[task].previous >= 0:
            after = gap_at(graph, options, op, task, graph.end[op] - graph.duration[op])
            after = gap_as_before(graph, plant, after, plant.tasks[task].previous)
            return add(dice, 0, op, task, graph.machine_prev[op] if after == op else after)
    return 0


@step
def gap_as_before(graph: Graph, plant: Plant, node: index, start: int) -> index:
    """Near this node, the last one that the earlier plan began no later than `start`."""
    while node < len(graph.task) and previous_start(graph, plant, node) > start:
        node = graph.machine_prev[node]
    while previous_start(graph, plant, graph.machine_next[node]) <= start:
        node = graph.machine_next[node]
    return node


@step
def previous_start(graph: Graph, plant: Plant, node: index) -> int:
    return plant.tasks[graph.task[node]].previous if node < len(graph.task) else NEVER
