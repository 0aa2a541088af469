"""Moves that bring a schedule back toward the earlier plan."""

from numpy import uint32 as index

from swarmshop.solver.compiled.chance import below
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import Evaluation
from swarmshop.solver.local_search.annealing.steps import Proposal, add_step, gap_at
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.options import Options


@step
def restore(
    graph: Graph, plant: Plant, options: Options, evaluation: Evaluation, proposal: Proposal
) -> int:
    """A displaced operation goes back to its machine and its turn in the earlier plan."""
    count = len(graph.task)
    op = index(below(proposal.random, count))
    for _ in range(tuning.PICKS):
        if evaluation.nodes[op].displaced:
            break
        op = index(below(proposal.random, count))
    # Of two that are out of turn, either may be the one that moved.
    if graph.machine_prev[op] < count and below(proposal.random, 2):
        op = graph.machine_prev[op]
    source = graph.source[op]
    for task in range(options.start[source], options.start[source + 1]):
        previous = plant.tasks[task].previous
        if previous >= 0:
            after = gap_at(graph, options, op, task, graph.end[op] - graph.duration[op])
            after = gap_as_before(graph, plant, after, previous)
            if after == op:
                after = graph.machine_prev[op]
            return add_step(proposal, 0, op, task, after)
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
