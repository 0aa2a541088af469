"""A move is a few steps, each of which inserts one operation into a gap on a machine."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Records, records
from swarmshop.solver.compiled.chance import Keys
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.graph import Graph, is_in_order, relocate
from swarmshop.solver.local_search.options import Options, reassign


class Proposal(NamedTuple):
    """Where a move is drawn up."""

    random: Keys  # [1]
    steps: Records  # [MOST_STEPS] `op` takes the alternative `task`, behind the node `after`
    route_further: float  # the chance that a move with its route goes one place further
    marginal_cost: float  # of the usual job


def new_proposal(seed: int, route_further: float, marginal_cost: float) -> Proposal:
    steps = records(tuning.MOST_STEPS, op=index(0), task=index(0), after=index(0))
    return Proposal(np.full(1, seed, np.uint64), steps, route_further, marginal_cost)


@step
def add_step(proposal: Proposal, length: int, op: index, task: int | index, after: index) -> int:
    """Returns the move's new length."""
    added = proposal.steps[length]
    added.op = op
    added.task = task
    added.after = after
    return length + 1


@step
def reverse_steps(proposal: Proposal, length: int) -> None:
    for turn in range(length // 2):
        one, other = proposal.steps[turn], proposal.steps[length - 1 - turn]
        one.op, other.op = other.op, one.op
        one.task, other.task = other.task, one.task
        one.after, other.after = other.after, one.after


@step
def make_step(graph: Graph, options: Options, change: Records) -> bool:
    """Make a step, and turn it into the step that undoes it. Is the graph still feasible?"""
    op = change.op
    task = change.task
    after = change.after
    anchor = options.tasks[graph.task[after]].anchor if after < len(graph.task) else after
    if anchor != options.tasks[task].anchor:
        return False  # An earlier step took `after` to another machine.
    change.task = graph.task[op]
    change.after = graph.machine_prev[op]
    relocate(graph, op, after)
    reassign(graph, options, op, task)
    return is_in_order(graph, op)


@step
def gap_at(graph: Graph, options: Options, op: index, task: int, time: int) -> index:
    """The last other node on the alternative's machine whose middle is not after `time`."""
    own = options.tasks[task]
    count = len(graph.task)
    node = op if task == graph.task[op] else own.near
    if node < count and options.tasks[graph.task[node]].anchor != own.anchor:
        node = own.anchor
    while node < count and (node == op or graph.end[node] - graph.duration[node] // 2 > time):
        node = graph.machine_prev[node]
    later = graph.machine_next[node]
    while later < count and graph.end[later] - graph.duration[later] // 2 <= time:
        if later != op:
            node = later
        later = graph.machine_next[later]
    own.near = node
    return node
