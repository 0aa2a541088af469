"""Moving a critical operation to another machine (Mastrolilli and Gambardella, 2000)."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Records, records
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.local_search.graph import Graph, relocate

_TENURES = 2  # for which an operation may not return to a machine


class Options(NamedTuple):
    """The machines that operations can choose from."""

    start: Indices  # [operations + 1] where each one's alternatives begin
    # [alternatives] job, duration, wait, and
    #   anchor   its machine's, in the graph
    #   near     the node that it would have followed when last tried, where the next look begins
    #   price    its work is lost to the whole shop, which a path's length does not show
    #   barred   until this move, the operation may not return to it
    tasks: Records
    best: Indices  # [count] `Graph.task` in the best schedule


class Transfer(NamedTuple):
    """The best so far: the operation takes this alternative, behind the node `after`."""

    score: int
    ties: int
    op: index
    task: index
    after: index


def new_options(shop: Shop, graph: Graph, *, charges_work: bool = True) -> Options:
    anchor = shop.machine + np.uint32(len(graph.order))
    fields = {"duration": shop.duration, "wait": shop.wait, "barred": np.int64(0)}
    fields["price"] = shop.duration * charges_work
    tasks = records(len(anchor), **fields, job=shop.job[shop.owner], anchor=anchor, near=anchor)
    return Options(shop.alternative_start, tasks, graph.task.copy())


@step
def best_transfer(
    graph: Graph, options: Options, path: Indices, rival: int, best: int, now: int, random: Keys
) -> Transfer:
    """Of those that score no worse than the `rival` move. A barred one must beat the `best`."""
    found, end, tail = Transfer(rival, 0, index(0), index(0), index(0)), graph.end, graph.tail
    for turn in range(len(path)):
        op = path[turn]
        if op >= len(graph.task):
            continue
        own, source = options.tasks[graph.task[op]], graph.source[op]
        ready, rest = end[graph.job_prev[op]], tail[graph.job_next[op]]
        bypass = end[graph.machine_prev[op]] + tail[graph.machine_next[op]]
        for task in range(options.start[source], options.start[index(source + 1)]):
            other = options.tasks[task]
            surcharge = other.price - own.price
            onward = rest + other.wait - own.wait
            least = max(ready + other.duration + onward, bypass) + surcharge
            if task == graph.task[op] or least > found.score:
                continue
            first = last_early(graph, options, op, task)
            length, after = best_gap(graph, first, ready, rest, onward)
            length = max(length + other.duration, bypass)
            score = NEVER if other.barred > now and length >= best else length + surcharge
            if score <= found.score:
                ties = 1 if score < found.score else found.ties + 1
                if ties == 1 or below(random, ties) == 0:
                    found = Transfer(score, ties, op, index(task), after)
                found = Transfer(score, ties, found.op, found.task, found.after)
    return found


@step
def last_early(graph: Graph, options: Options, op: index, task: int) -> index:
    """The last node on the alternative's machine that ends before the operation is ready.

    By its place in the order, it does not descend from the operation, nor the next node lead to it.
    """
    other, count = options.tasks[task], len(graph.task)
    node, ready, place = other.near, graph.end[graph.job_prev[op]], graph.place[op]
    if node < count and options.tasks[graph.task[node]].anchor != other.anchor:
        node = other.anchor
    while node < count and (graph.end[node] > ready or graph.place[node] > place):
        node = graph.machine_prev[node]
    later = graph.machine_next[node]
    while graph.place[later] < place and graph.end[later] <= ready:
        node, later = later, graph.machine_next[later]
    other.near = node
    return node  # type: ignore[no-any-return]


@step
def best_gap(graph: Graph, node: index, ready: int, rest: int, onward: int) -> tuple[int, index]:
    """From `node` on, the one to follow for the least head + tail. None of them closes a cycle.

    An operation with a longer tail than `rest`, that of the job's next node, is not its descendant.
    """
    least, after = NEVER, node
    while True:
        later = graph.machine_next[node]
        length = max(ready, graph.end[node]) + max(onward, graph.tail[later])
        if length < least:
            least, after = length, node
        if later >= len(graph.task) or graph.tail[later] <= rest:
            return least, after
        node = later


@step
def make_transfer(
    graph: Graph, options: Options, found: Transfer, now: int, tenure: int
) -> tuple[int, int]:
    op = found.op
    options.tasks[graph.task[op]].barred = now + _TENURES * tenure
    low, high = relocate(graph, op, found.after)
    wait_node = reassign(graph, options, op, found.task)
    return low, max(high, graph.place[wait_node if wait_node < len(graph.order) else op])


@step
def reassign(graph: Graph, options: Options, op: index, task: int | index) -> index:
    """Give the operation the alternative's times. Returns the node of its wait if that changed."""
    longer = options.tasks[task].wait - options.tasks[graph.task[op]].wait
    graph.task[op], graph.duration[op] = task, options.tasks[task].duration
    if longer == 0:
        return op
    node: index = graph.wait_node[op]
    graph.duration[node] += longer
    graph.tail[node] += longer
    return node


@step
def keep_tasks(graph: Graph, options: Options | None) -> None:
    if options is not None:
        for op in range(len(graph.task)):
            options.best[op] = graph.task[op]
