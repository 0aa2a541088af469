"""A move for annealing, as it is drawn up: a few steps, each of one operation into a gap."""

from typing import NamedTuple

from numpy import uint32 as index

from swarmshop.solver.arrays import Indices
from swarmshop.solver.compiled.chance import Keys
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.tabu.transfers import Options

LONGEST = 16  # the most operations in a move
TRIES = 100  # at finding an operation that matters


class Dice(NamedTuple):
    random: Keys  # [1]
    steps: Indices  # [LONGEST, 3] the move: an operation, its alternative, and the node it follows
    stride: float  # the chance that a route's jump goes one place further
    slope: float  # what a tick of delay costs the usual job


@step
def add(dice: Dice, length: int, op: index, task: int | index, after: index) -> int:
    dice.steps[length, 0], dice.steps[length, 1], dice.steps[length, 2] = op, task, after
    return length + 1


@step
def reverse(dice: Dice, length: int) -> None:
    for turn in range(length // 2):
        for part in range(3):
            one, other = dice.steps[turn, part], dice.steps[length - 1 - turn, part]
            dice.steps[turn, part], dice.steps[length - 1 - turn, part] = other, one


@step
def gap_at(graph: Graph, options: Options, op: index, task: int, time: int) -> index:
    """The last other node on the alternative's machine whose middle is not after `time`."""
    own, count = options.tasks[task], len(graph.task)
    node = op if task == graph.task[op] else own.near
    if node < count and options.tasks[graph.task[node]].anchor != own.anchor:
        node = own.anchor
    while node < count and (node == op or graph.end[node] - graph.duration[node] // 2 > time):
        node = graph.machine_prev[node]
    later = graph.machine_next[node]
    while later < count and graph.end[later] - graph.duration[later] // 2 <= time:
        node, later = node if later == op else later, graph.machine_next[later]
    own.near = node
    return node
