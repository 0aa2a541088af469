"""The disjunctive graph of a stretch of a schedule, kept up to date as operations move."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import Shop


class Graph(NamedTuple):
    """Nodes 0 .. size - 1 are operations. After them come *anchors*, one for each job and machine.

    An anchor closes its job or machine into a ring and stands for all that lies outside the
    stretch: its `end` is when the first operation may start, its `tail` what follows the last.
    """

    duration: Ints  # [nodes]
    end: Ints  # [nodes] head + duration
    tail: Ints  # [nodes] the longest path from the operation's start
    job_prev: Indices  # [nodes]
    job_next: Indices  # [nodes]
    machine_prev: Indices  # [nodes]
    machine_next: Indices  # [nodes]
    order: Indices  # [size] a topological order
    place: Indices  # [nodes] the inverse of `order`
    machine_anchors: Indices
    entrances: Indices  # where a longest path may begin: jobs, and machines if work came before
    marked: Indices  # [nodes] scratch, zero between moves
    deferred: Indices  # [size] scratch


@kernel
def new_graph(shop: Shop, order: Indices, head: Ints, tail: Ints, first: int, stop: int) -> Graph:
    """The graph of order[first:stop]; its node k is the operation order[first + k]."""
    size, ops = stop - first, order[first:stop]
    jobs = np.zeros(len(shop.release), np.uint32)  # each one's anchor, if it has one
    machines = np.zeros(len(shop.machine_start), np.uint32)
    job_stop = number_anchors(ops, shop.job, jobs, size)
    nodes = number_anchors(ops, shop.machine, machines, job_stop)
    entrance_stop = nodes if first else job_stop
    own = np.arange(nodes).astype(np.uint32)
    graph = Graph(
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        own.copy(),
        own.copy(),
        own.copy(),
        own.copy(),
        own[:size].copy(),
        own.copy(),
        own[job_stop:].copy(),
        own[size:entrance_stop].copy(),
        np.zeros(nodes, np.uint32),
        np.zeros(size, np.uint32),
    )
    for node, op in enumerate(ops):
        job, machine = jobs[shop.job[op]], machines[shop.machine[op]]
        graph.duration[node], graph.end[job] = shop.duration[op], shop.release[shop.job[op]]
        link(graph.job_prev, graph.job_next, index(node), graph.job_prev[job])
        link(graph.machine_prev, graph.machine_next, index(node), graph.machine_prev[machine])
    for turn, op in enumerate(order):
        for anchor in (jobs[shop.job[op]], machines[shop.machine[op]]):
            if anchor and turn < first:
                graph.end[anchor] = head[op] + shop.duration[op]
            elif anchor and turn >= stop:
                graph.tail[anchor] = max(graph.tail[anchor], tail[op])
    update_times(graph, 0, size - 1)
    return graph


@step
def number_anchors(ops: Indices, owner: Indices, anchors: Indices, node: int) -> int:
    for op in ops:
        if anchors[owner[op]] == 0:
            anchors[owner[op]] = node
            node += 1
    return node


@step
def link(prev: Indices, following: Indices, node: index, after: index) -> None:
    """Put a node into a ring."""
    prev[node], following[node] = after, following[after]
    prev[following[after]] = node
    following[after] = node


@step
def update_times(graph: Graph, low: int, high: int) -> None:
    """After a change in order[low .. high], only later heads and earlier tails can differ."""
    end, tail, duration = graph.end, graph.tail, graph.duration
    for later in range(np.uint64(low), np.uint64(len(graph.order))):
        op = graph.order[later]
        end[op] = max(end[graph.job_prev[op]], end[graph.machine_prev[op]]) + duration[op]
    for earlier in range(high, -1, -1):
        op = graph.order[np.uint64(earlier)]
        tail[op] = max(tail[graph.job_next[op]], tail[graph.machine_next[op]]) + duration[op]


@step
def move(graph: Graph, first: index, last: index, forward: bool) -> None:
    """On their machine, put `first` just after `last` if forward, else `last` just before it."""
    prev, following = graph.machine_prev, graph.machine_next
    op, after = (first, last) if forward else (last, prev[first])
    following[prev[op]], prev[following[op]] = following[op], prev[op]
    link(prev, following, op, after)
    low, high = graph.place[first], graph.place[last]
    repair_order(graph, low, high)
    update_times(graph, low, high)


@step
def repair_order(graph: Graph, low: int, high: int) -> None:
    """order[low] must now follow order[high]: defer it, with its descendants between the two."""
    order, marked, deferred = graph.order, graph.marked, graph.deferred
    deferred[0], marked[order[low]] = order[low], 1
    kept, held = index(low), index(1)
    for place in range(low + 1, high + 1):
        op = order[index(place)]
        # Written to both lists and counted in one, as a branch here would be mispredicted.
        marked[op] = descends = marked[graph.job_prev[op]] | marked[graph.machine_prev[op]]
        order[kept], graph.place[op], deferred[held] = op, kept, op
        kept, held = index(kept + 1 - descends), index(held + descends)
    for turn in range(held):
        op = deferred[turn]
        order[kept], graph.place[op], marked[op] = op, kept, 0
        kept = index(kept + 1)


@step
def can_follow(graph: Graph, first: index, last: index) -> bool:
    """Can `first` move behind `last`? Not if its job successor leads to `last`."""
    return not may_reach(graph, graph.job_next[first], last)


@step
def can_precede(graph: Graph, first: index, last: index) -> bool:
    """Can `last` move ahead of `first`? Not if `first` leads to its job predecessor."""
    return not may_reach(graph, first, graph.job_prev[last])


@step
def may_reach(graph: Graph, source: index, sink: index) -> bool:
    """False only if no path joins the two. It holds with zero durations and return visits."""
    size, duration = len(graph.order), graph.duration
    return bool(
        (source == sink)
        | (
            (max(source, sink) < size)
            & (graph.end[source] <= graph.end[sink] - duration[sink])
            & (graph.tail[source] - duration[source] >= graph.tail[sink])
            & (graph.place[source] < graph.place[sink])
        )
    )
