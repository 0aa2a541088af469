"""From a schedule to the graph of a stretch of it, and back."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints, Records
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.graph import Graph, Span, link, update_times


class Layout(NamedTuple):
    """A schedule on the shop's network. Its times leave out the plant."""

    order: Indices  # [nodes] operations and junctions, in topological order
    task: Indices  # [operations] the chosen alternatives
    duration: Ints  # [nodes]
    end: Ints  # [nodes]
    tail: Ints  # [nodes]


def spread(shop: Shop, order: Indices) -> tuple[Indices, Indices]:
    """An order of alternatives as `Layout.order` and `Layout.task`."""
    ops = shop.owner[order]
    task = np.empty_like(order)
    task[ops] = order
    has_junctions = len(shop.nodes) > len(ops)
    return _with_junctions(shop.nodes, ops) if has_junctions else ops, task


def gather(order: Indices, task: Indices) -> Indices:
    """The inverse of `spread`."""
    return task[order[order < len(task)]]


@kernel
def _with_junctions(nodes: Records, ops: Indices) -> Indices:
    """Each junction comes as soon as all its predecessors have come."""
    order = np.empty(len(nodes), np.uint32)
    pending = np.zeros(len(nodes), np.int64)
    written = 0
    for node in range(len(ops), len(nodes)):
        pending[node] = (nodes[node].before >= 0) + (nodes[node].before_too >= 0)
        if pending[node] == 0:
            order[written] = node
            written += 1
    followed = 0
    for turn in range(len(ops) + 1):
        while followed < written:
            own = nodes[order[followed]]
            followed += 1
            for later in (own.after, own.after_too):
                if later >= len(ops):
                    pending[later] -= 1
                    if pending[later] == 0:
                        order[written] = later
                        written += 1
        if turn < len(ops):
            order[written] = ops[turn]
            written += 1
    return order


@kernel
def lay_out(shop: Shop, order: Indices, task: Indices) -> Layout:
    nodes = shop.nodes
    size = len(order)
    # Each has a last cell that stays 0, where a neighbour that is UNSET points.
    duration = np.zeros(size + 1, np.int64)
    end = np.zeros(size + 1, np.int64)
    tail = np.zeros(size + 1, np.int64)
    machine_end = np.zeros(len(shop.machine_start), np.int64)
    for turn in range(size):
        node = order[turn]
        head = max(nodes[node].release, end[nodes[node].before])
        if node < len(task):
            machine = shop.machine[task[node]]
            duration[nodes[node].wait_node] = shop.wait[task[node]]
            duration[node] = shop.duration[task[node]]
            machine_end[machine] = end[node] = max(head, machine_end[machine]) + duration[node]
        else:
            end[node] = max(head, end[nodes[node].before_too]) + duration[node]
    machine_tail = np.zeros(len(shop.machine_start), np.int64)
    for turn in range(size - 1, -1, -1):
        node = order[turn]
        rest = tail[nodes[node].after]
        if node < len(task):
            machine = shop.machine[task[node]]
            machine_tail[machine] = tail[node] = max(rest, machine_tail[machine]) + duration[node]
        else:
            tail[node] = max(rest, tail[nodes[node].after_too]) + duration[node]
    return Layout(order, task, duration, end, tail)


def new_graph(shop: Shop, layout: Layout, first: int, stop: int) -> Graph:
    """The graph of layout.order[first:stop]."""
    size = stop - first
    count = int(np.count_nonzero(layout.order[first:stop] < len(layout.task)))
    # An operation has two arcs and a junction four, and each may need an anchor at its far end.
    total = size + 2 * count + 4 * (size - count) + len(shop.machine_start)
    itself = np.arange(total, dtype=np.uint32)
    graph = Graph(
        duration=np.zeros(total, np.int64),
        end=np.zeros(total, np.int64),
        tail=np.zeros(total, np.int64),
        job_prev=itself.copy(),
        job_next=itself.copy(),
        machine_prev=itself.copy(),
        machine_next=itself.copy(),
        order=np.empty(size, np.uint32),
        place=itself,
        source=np.empty(size, np.uint32),
        task=np.empty(count, np.uint32),
        wait_node=np.empty(count, np.uint32),
        entrances=np.empty(total, np.uint32),
        marked=np.zeros(total, np.uint32),
        deferred=np.empty(size, np.uint32),
    )
    entrances = _fill(graph, shop, layout, first, np.zeros(len(layout.end), np.int64))
    return graph._replace(entrances=graph.entrances[:entrances])


@kernel
def _fill(graph: Graph, shop: Shop, layout: Layout, first: int, local: Ints) -> int:
    """Returns how many entrances there are.

    `local` comes as zeros, and gets one more than each node's number in the graph, if it has one.
    """
    number(graph, layout, first, local)
    entrances = connect_routes(graph, shop, layout, local)
    entrances = connect_machines(graph, shop, layout, first, entrances)
    update_times(graph, Span(0, len(graph.order) - 1))
    return entrances


@step
def number(graph: Graph, layout: Layout, first: int, local: Ints) -> None:
    next_op = 0
    next_junction = len(graph.task)
    for place in range(len(graph.order)):
        source = layout.order[first + place]
        if source < len(layout.task):
            node = next_op
            next_op += 1
            graph.task[node] = layout.task[source]
        else:
            node = next_junction
            next_junction += 1
        graph.order[place] = node
        graph.place[node] = place
        graph.source[node] = source
        graph.duration[node] = layout.duration[source]
        local[source] = node + 1


@step
def connect_routes(graph: Graph, shop: Shop, layout: Layout, local: Ints) -> int:
    """Returns how many entrances there are."""
    nowhere = len(graph.order) + len(shop.machine_start) - 1
    anchor = nowhere
    entrances = 0
    for node in range(len(graph.order)):
        own = shop.nodes[graph.source[node]]
        is_op = node < len(graph.task)
        for side in range(1 if is_op else 2):
            before = own.before_too if side else own.before
            after = own.after_too if side else own.after
            prev = graph.machine_prev if side else graph.job_prev
            following = graph.machine_next if side else graph.job_next
            prev[node] = local[before] - 1 if local[before] else nowhere
            following[node] = local[after] - 1 if local[after] else nowhere
            if local[before] == 0 and (before >= 0 or side == 0):
                anchor += 1
                prev[node] = anchor
                graph.job_next[anchor] = node
                graph.end[anchor] = max(layout.end[before], own.release)
                graph.entrances[entrances] = anchor
                entrances += 1
            if local[after] == 0 and after >= 0:
                anchor += 1
                following[node] = anchor
                graph.tail[anchor] = layout.tail[after]
        if is_op:
            inside = local[own.wait_node]
            graph.wait_node[node] = inside - 1 if inside else graph.job_next[node]
    return entrances


@step
def connect_machines(graph: Graph, shop: Shop, layout: Layout, first: int, entrances: int) -> int:
    size = len(graph.order)
    for op in range(len(graph.task)):
        anchor = size + shop.machine[graph.task[op]]
        source = graph.source[op]
        link(graph.machine_prev, graph.machine_next, index(op), graph.machine_prev[anchor])
        for task in range(shop.alternative_start[source], shop.alternative_start[source + 1]):
            graph.marked[size + shop.machine[task]] = 1
    for anchor in range(size, size + len(shop.machine_start) - 1):
        if first and graph.marked[anchor]:
            graph.entrances[entrances] = anchor
            entrances += 1
        graph.marked[anchor] = 0
    for turn in range(len(layout.order)):
        node = layout.order[turn]
        if node < len(layout.task):
            anchor = size + shop.machine[layout.task[node]]
            if turn < first:
                graph.end[anchor] = layout.end[node]
            elif turn >= first + size:
                graph.tail[anchor] = max(graph.tail[anchor], layout.tail[node])
    return entrances
