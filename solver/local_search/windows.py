"""From a schedule to the graph of a stretch of it, and back."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints, Records
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.graph import Graph, link, update_times


class Layout(NamedTuple):
    """A schedule on the shop's network. Its times leave out the plant."""

    order: Indices  # [nodes] operations and junctions, in topological order
    task: Indices  # [operations] the chosen alternatives
    duration: Ints  # [nodes]
    end: Ints  # [nodes]
    tail: Ints  # [nodes]


def spread(shop: Shop, order: Indices) -> tuple[Indices, Indices]:
    """An order of alternatives as `Layout.order` and `Layout.task`."""
    ops, task = shop.owner[order], np.empty_like(order)
    task[ops] = order
    return ops if len(shop.nodes) == len(ops) else _with_junctions(shop.nodes, ops), task


def gather(order: Indices, task: Indices) -> Indices:
    """The inverse of `spread`."""
    return task[order[order < len(task)]]


@kernel
def _with_junctions(nodes: Records, ops: Indices) -> Indices:
    order, pending = np.empty(len(nodes), np.uint32), np.zeros(len(nodes), np.int64)
    done = stop = 0
    for node in range(len(ops), len(nodes)):
        pending[node] = (nodes[node].before >= 0) + (nodes[node].before_too >= 0)
        if pending[node] == 0:
            order[stop], stop = node, stop + 1
    for turn in range(len(ops) + 1):
        while done < stop:
            for later in (nodes[order[done]].after, nodes[order[done]].after_too):
                if later >= len(ops):
                    pending[later] -= 1
                    if pending[later] == 0:
                        order[stop], stop = later, stop + 1
            done += 1
        if turn < len(ops):
            order[stop], stop = ops[turn], stop + 1
    return order


@kernel
def lay_out(shop: Shop, order: Indices, task: Indices) -> Layout:
    nodes, size, machines = shop.nodes, len(order), len(shop.machine_start)
    # Each has a last cell that stays 0, where a neighbour that is UNSET points.
    end, tail = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    duration, busy = np.zeros(size + 1, np.int64), np.zeros(2 * machines, np.int64)
    for turn in range(size):
        node = order[turn]
        head = max(nodes[node].release, end[nodes[node].before])
        if node < len(task):
            duration[nodes[node].wait_node], own = shop.wait[task[node]], shop.machine[task[node]]
            duration[node] = shop.duration[task[node]]
            busy[own] = end[node] = max(head, busy[own]) + duration[node]
        else:
            end[node] = max(head, end[nodes[node].before_too]) + duration[node]
    for turn in range(size - 1, -1, -1):
        node = order[turn]
        rest = tail[nodes[node].after]
        if node < len(task):
            slot = machines + shop.machine[task[node]]
            busy[slot] = tail[node] = max(rest, busy[slot]) + duration[node]
        else:
            tail[node] = max(rest, tail[nodes[node].after_too]) + duration[node]
    return Layout(order, task, duration, end, tail)


@kernel
def new_graph(shop: Shop, layout: Layout, first: int, stop: int) -> Graph:
    """The graph of layout.order[first:stop]."""
    size, count, machines = stop - first, 0, len(shop.machine_start) - 1
    for turn in range(first, stop):
        count += layout.order[turn] < len(layout.task)
    total = 5 * size - 2 * count + machines + 1  # with an anchor at the far end of every arc
    own, zeros = np.empty(total, np.uint32), np.zeros(total, np.int64)
    for node in range(total):
        own[node] = node
    graph = Graph(
        zeros.copy(), zeros.copy(), zeros, own.copy(), own.copy(), own.copy(), own.copy(),
        np.empty(size, np.uint32), own.copy(), np.empty(size, np.uint32),
        np.empty(count, np.uint32), np.empty(count, np.uint32), own,
        np.zeros(total, np.uint32), np.empty(size, np.uint32),
    )  # fmt: skip
    local = np.zeros(len(layout.end), np.int64)  # one more than each node's number, if it has one
    number(graph, layout, first, local)
    entrances = connect_routes(graph, shop, layout, local)
    entrances = connect_machines(graph, shop, layout, first, entrances)
    update_times(graph, 0, size - 1)
    return Graph(*graph[:12], own[:entrances], graph.marked, graph.deferred)


@step
def number(graph: Graph, layout: Layout, first: int, local: Ints) -> None:
    ops, junctions = 0, len(graph.task)
    for place in range(len(graph.order)):
        source = layout.order[first + place]
        if source < len(layout.task):
            graph.task[ops], node, ops = layout.task[source], ops, ops + 1
        else:
            node, junctions = junctions, junctions + 1
        graph.order[place], graph.place[node], graph.source[node] = node, place, source
        graph.duration[node], local[source] = layout.duration[source], node + 1


@step
def connect_routes(graph: Graph, shop: Shop, layout: Layout, local: Ints) -> int:
    """Returns how many entrances there are."""
    nowhere = len(graph.order) + len(shop.machine_start) - 1
    anchor, entrances = nowhere, 0
    for node in range(len(graph.order)):
        own, is_op = shop.nodes[graph.source[node]], node < len(graph.task)
        for side in range(1 if is_op else 2):
            before, after = (own.before_too, own.after_too) if side else (own.before, own.after)
            prev = graph.machine_prev if side else graph.job_prev
            following = graph.machine_next if side else graph.job_next
            prev[node] = local[before] - 1 if local[before] else nowhere
            following[node] = local[after] - 1 if local[after] else nowhere
            if local[before] == 0 and (before >= 0 or side == 0):
                prev[node] = graph.entrances[entrances] = anchor = anchor + 1
                graph.end[anchor] = max(layout.end[before], own.release)
                graph.job_next[anchor], entrances = node, entrances + 1
            if local[after] == 0 and after >= 0:
                following[node] = anchor = anchor + 1
                graph.tail[anchor] = layout.tail[after]
        if is_op:
            inside = local[own.wait_node]
            graph.wait_node[node] = inside - 1 if inside else graph.job_next[node]
    return entrances


@step
def connect_machines(graph: Graph, shop: Shop, layout: Layout, first: int, entrances: int) -> int:
    size = len(graph.order)
    for op in range(len(graph.task)):
        anchor, source = size + shop.machine[graph.task[op]], graph.source[op]
        link(graph.machine_prev, graph.machine_next, index(op), graph.machine_prev[anchor])
        for task in range(shop.alternative_start[source], shop.alternative_start[source + 1]):
            graph.marked[size + shop.machine[task]] = 1
    for anchor in range(size, size + len(shop.machine_start) - 1):
        if first and graph.marked[anchor]:
            graph.entrances[entrances], entrances = anchor, entrances + 1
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
