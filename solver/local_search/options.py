"""The machines that a graph's operations can choose from."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Records, records
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.graph import Graph


class Options(NamedTuple):
    start: Indices  # [operations + 1] where each one's alternatives begin
    # [alternatives] job, duration, wait, and
    #   anchor       its machine's, in the graph
    #   near         the node that it would have followed when last tried, where a look begins
    #   price        its work is lost to the whole shop, which a path's length does not show
    #   tabu_until   until this move, the operation may not return to it
    tasks: Records
    best: Indices  # [count] `Graph.task` in the best schedule


def new_options(shop: Shop, graph: Graph, *, charges_work: bool = True) -> Options:
    anchor = shop.machine + np.uint32(len(graph.order))
    tasks = records(
        len(anchor),
        duration=shop.duration,
        wait=shop.wait,
        tabu_until=np.int64(0),
        price=shop.duration * charges_work,
        job=shop.job[shop.owner],
        anchor=anchor,
        near=anchor,
    )
    return Options(shop.alternative_start, tasks, graph.task.copy())


@step
def reassign(graph: Graph, options: Options, op: index, task: int | index) -> index:
    """Give the operation the alternative's times. Returns the node of its wait if that changed."""
    added_wait = options.tasks[task].wait - options.tasks[graph.task[op]].wait
    graph.task[op] = task
    graph.duration[op] = options.tasks[task].duration
    if added_wait == 0:
        return op
    node: index = graph.wait_node[op]
    graph.duration[node] += added_wait
    graph.tail[node] += added_wait
    return node


@step
def keep_best(graph: Graph, options: Options | None, best_order: Indices) -> None:
    """Write down the graph's order and, if there is a choice, its machines."""
    for place in range(len(graph.order)):
        best_order[place] = graph.order[place]
    if options is not None:
        for op in range(len(graph.task)):
            options.best[op] = graph.task[op]
