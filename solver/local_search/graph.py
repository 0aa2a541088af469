"""The disjunctive graph of a stretch of a schedule, kept up to date as operations move."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import step


class Graph(NamedTuple):
    """First come `count` operations, then junctions up to `size`, then *anchors*.

    An anchor stands for all that lies outside the stretch: its `end` is when the node after it may
    start, and its `tail` what follows the node before it. Anchor size + k closes machine k into a
    ring. A junction has no machine, and uses those two links for its second arcs.
    """

    duration: Ints  # [nodes]
    end: Ints  # [nodes] head + duration
    tail: Ints  # [nodes] the longest path from the node's start
    job_prev: Indices  # [nodes]
    job_next: Indices  # [nodes]
    machine_prev: Indices  # [nodes]
    machine_next: Indices  # [nodes]
    order: Indices  # [size] a topological order
    place: Indices  # [nodes] the inverse of `order`
    source: Indices  # [size] its number in the shop's network
    task: Indices  # [count] the chosen alternative
    wait_node: Indices  # [count] the junction or anchor that holds its wait, if it may have one
    entrances: Indices  # where a longest path may begin: routes, and machines if work came before
    marked: Indices  # [nodes] scratch, zero between moves
    deferred: Indices  # [size] scratch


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
def relocate(graph: Graph, op: index, after: index) -> tuple[int, int]:
    """Put an operation behind another, on whichever machine. Returns the places that changed."""
    prev, following, size = graph.machine_prev, graph.machine_next, len(graph.order)
    following[prev[op]], prev[following[op]] = following[op], prev[op]
    link(prev, following, op, after)
    low = min(graph.place[op], graph.place[following[op]])
    high = max(graph.place[op], graph.place[after if after < size else op])
    repair_order(graph, low, high)
    return low, high


@step
def is_in_order(graph: Graph, op: index) -> bool:
    """False just if relocating the operation has closed a cycle. Putting it back mends all."""
    before, place = graph.machine_prev[op], graph.place
    follows = before >= len(graph.order) or place[before] < place[op]
    return bool(follows and place[op] < place[graph.machine_next[op]])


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
