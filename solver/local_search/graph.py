"""The disjunctive graph of a stretch of a schedule, kept up to date as operations move."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.shop import Shop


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


class Span(NamedTuple):
    """The places `low` to `high` in the graph's order, both included."""

    low: int
    high: int


def objection_to_heads_and_tails(shop: Shop) -> str | None:
    """Why a method that ranks its moves by heads and tails cannot search the shop, if so."""
    if shop.is_permutation:
        return "lets jobs overtake, which --permutation forbids"
    if shop.plant is None:
        return None
    return (
        "only makes the makespan small, and knows no changeovers, calendars, fixed starts "
        "or started work"
    )


@step
def link(prev: Indices, following: Indices, node: index, after: index) -> None:
    """Put a node into a ring."""
    successor = following[after]
    prev[node] = after
    following[node] = successor
    prev[successor] = node
    following[after] = node


@step
def unlink(prev: Indices, following: Indices, node: index) -> None:
    """Take a node out of its ring."""
    predecessor = prev[node]
    successor = following[node]
    following[predecessor] = successor
    prev[successor] = predecessor


@step
def update_times(graph: Graph, changed: Span) -> None:
    """After a change in a span of the order, only later heads and earlier tails can differ."""
    end, tail = graph.end, graph.tail
    for later in range(np.uint64(changed.low), np.uint64(len(graph.order))):
        op = graph.order[later]
        end[op] = max(end[graph.job_prev[op]], end[graph.machine_prev[op]]) + graph.duration[op]
    for earlier in range(changed.high, -1, -1):
        op = graph.order[np.uint64(earlier)]
        tail[op] = max(tail[graph.job_next[op]], tail[graph.machine_next[op]]) + graph.duration[op]


@step
def relocate(graph: Graph, op: index, after: index) -> Span:
    """Put an operation behind another, on whichever machine. Returns the places that changed."""
    unlink(graph.machine_prev, graph.machine_next, op)
    link(graph.machine_prev, graph.machine_next, op, after)
    low = min(graph.place[op], graph.place[graph.machine_next[op]])
    high = max(graph.place[op], graph.place[after if after < len(graph.order) else op])
    repair_order(graph, low, high)
    return Span(np.int64(low), np.int64(high))  # type: ignore[arg-type]


@step
def is_in_order(graph: Graph, op: index) -> bool:
    """False just if relocating the operation has closed a cycle. Putting it back mends all."""
    before = graph.machine_prev[op]
    follows = before >= len(graph.order) or graph.place[before] < graph.place[op]
    return bool(follows and graph.place[op] < graph.place[graph.machine_next[op]])


@step
def repair_order(graph: Graph, low: int, high: int) -> None:
    """order[low] must now follow order[high]: defer it, with its descendants between the two."""
    order = graph.order
    marked = graph.marked
    graph.deferred[0] = order[low]
    marked[order[low]] = 1
    deferred = index(1)
    vacant = index(low)
    for place in range(low + 1, high + 1):
        op = order[index(place)]
        descends = marked[graph.job_prev[op]] | marked[graph.machine_prev[op]]
        marked[op] = descends
        # It is written to both lists and counted in one, as a branch would be mispredicted.
        order[vacant] = op
        graph.place[op] = vacant
        graph.deferred[deferred] = op
        vacant = index(vacant + 1 - descends)
        deferred = index(deferred + descends)
    for turn in range(deferred):
        op = graph.deferred[turn]
        marked[op] = 0
        order[vacant] = op
        graph.place[op] = vacant
        vacant = index(vacant + 1)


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
    duration = graph.duration
    return bool(
        (source == sink)
        | (
            (max(source, sink) < len(graph.order))
            & (graph.end[source] <= graph.end[sink] - duration[sink])
            & (graph.tail[source] - duration[source] >= graph.tail[sink])
            & (graph.place[source] < graph.place[sink])
        )
    )
