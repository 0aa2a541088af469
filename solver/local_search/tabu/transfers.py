"""Moving a critical operation to another machine (Mastrolilli and Gambardella, 2000)."""

from typing import NamedTuple

from numpy import uint32 as index

from swarmshop.solver.arrays import Indices
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.local_search.graph import Graph, Span, relocate
from swarmshop.solver.local_search.options import Options, reassign

_TENURES = 2  # for which an operation may not return to a machine


class Transfer(NamedTuple):
    """The best so far: the operation takes this alternative, behind the node `after`."""

    score: int
    ties: int
    op: index
    task: index
    after: index


@step
def best_transfer(
    graph: Graph, options: Options, path: Indices, rival: int, best: int, now: int, random: Keys
) -> Transfer:
    """Of those that score no worse than the `rival` move. A tabu one must beat the `best`."""
    end, tail = graph.end, graph.tail
    found = Transfer(score=rival, ties=0, op=index(0), task=index(0), after=index(0))
    for turn in range(len(path)):
        op = path[turn]
        if op >= len(graph.task):
            continue
        own = options.tasks[graph.task[op]]
        source = graph.source[op]
        ready = end[graph.job_prev[op]]
        rest = tail[graph.job_next[op]]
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
            score = NEVER if other.tabu_until > now and length >= best else length + surcharge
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
    other = options.tasks[task]
    count = len(graph.task)
    ready = graph.end[graph.job_prev[op]]
    place = graph.place[op]
    node = other.near
    if node < count and options.tasks[graph.task[node]].anchor != other.anchor:
        node = other.anchor
    while node < count and (graph.end[node] > ready or graph.place[node] > place):
        node = graph.machine_prev[node]
    later = graph.machine_next[node]
    while graph.place[later] < place and graph.end[later] <= ready:
        node = later
        later = graph.machine_next[later]
    other.near = node
    return node  # type: ignore[no-any-return]


@step
def best_gap(graph: Graph, node: index, ready: int, rest: int, onward: int) -> tuple[int, index]:
    """From `node` on, the one to follow for the least head + tail. None of them closes a cycle.

    An operation with a longer tail than `rest`, that of the job's next node, is not its descendant.
    """
    least = NEVER
    after = node
    while True:
        later = graph.machine_next[node]
        length = max(ready, graph.end[node]) + max(onward, graph.tail[later])
        if length < least:
            least = length
            after = node
        if later >= len(graph.task) or graph.tail[later] <= rest:
            return least, after
        node = later


@step
def make_transfer(graph: Graph, options: Options, found: Transfer, now: int, tenure: int) -> Span:
    op = found.op
    options.tasks[graph.task[op]].tabu_until = now + _TENURES * tenure
    changed = relocate(graph, op, found.after)
    wait_node = reassign(graph, options, op, found.task)
    last = wait_node if wait_node < len(graph.order) else op
    return Span(changed.low, max(changed.high, graph.place[last]))
