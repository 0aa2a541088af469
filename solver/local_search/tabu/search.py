"""Tabu search on the critical path, with the N7 neighbourhood (Zhang, Li, Guan and Rao, 2007).

Where operations have a choice of machines, the moves of transfers.py compete with those.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints, indices
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.local_search.graph import (
    Graph,
    Span,
    can_follow,
    can_precede,
    relocate,
    update_times,
)
from swarmshop.solver.local_search.options import Options, keep_best
from swarmshop.solver.local_search.tabu.estimates import Segment, estimate, join, single
from swarmshop.solver.local_search.tabu.transfers import (
    best_transfer,
    make_transfer,
)

MOVES, BEST = range(2)  # the entries of Memory.counts
_MOST_ARCS = 40  # the tenure grows with the critical path's machine arcs, up to this many
_MOST_PAIRS = 262_139  # a prime; where any two operations may meet, pairs share this many cells


class Memory(NamedTuple):
    """All that a search needs to go on where it paused."""

    # Until move number tabu_until[row[a] + offset[b]], operation a may not go back ahead of b.
    tabu_until: Ints
    row: Indices  # [count]
    offset: Indices  # [count] a fixed number among the operations that it can meet
    best_order: Indices  # [size]
    counts: Ints  # the moves made, and the best makespan
    random: Keys  # [1]
    path: Indices  # [size] scratch: a critical path
    blocks: Ints  # [size + 1] scratch: each critical block's first and last place on the path


class Path(NamedTuple):
    """How much of memory.path and memory.blocks is in use."""

    length: int
    blocks: int
    machine_arcs: int


class Move(NamedTuple):
    """The best move so far. It concerns path[first .. last].

    If `forward`, the first goes just behind the last; else the last goes just ahead of the first.
    """

    score: int
    ties: int
    first: int
    last: int
    forward: bool


class Limits(NamedTuple):
    moves: int  # how many more to make
    goal: int
    tenure: int
    spread: float


def new_memory(graph: Graph, machine: Indices, is_flexible: bool, seed: int) -> Memory:
    """`machine` has one for each of the graph's operations."""
    size = len(graph.order)
    count = len(graph.task)
    if is_flexible:
        offset = np.arange(count)
        row = offset * count % _MOST_PAIRS
        cells = min(count * count, _MOST_PAIRS) + count
    else:
        # An operation's row has a cell for each operation on its machine.
        by_machine = np.argsort(machine, kind="stable")
        widths = np.bincount(machine)
        offset = np.empty(count, np.int64)
        offset[by_machine] = np.arange(count) - np.repeat(np.cumsum(widths) - widths, widths)
        row = np.cumsum(widths[machine]) - widths[machine]
        cells = int(widths[machine].sum())
    counts = np.zeros(2, np.int64)
    counts[BEST] = NEVER
    return Memory(
        tabu_until=np.zeros(cells, np.int64),
        row=indices(row),
        offset=indices(offset),
        best_order=graph.order.copy(),
        counts=counts,
        random=np.full(1, seed, np.uint64),
        path=np.empty(size, np.uint32),
        blocks=np.zeros(size + 1, np.int64),
    )


@kernel
def search(graph: Graph, options: Options | None, memory: Memory, limits: Limits) -> bool:
    """False once the goal is met or no move is left."""
    return advance(graph, options, memory, limits)


@step
def advance(graph: Graph, options: Options | None, memory: Memory, limits: Limits) -> bool:
    counts = memory.counts
    stop = counts[MOVES] + limits.moves
    while True:
        makespan, source = longest_path(graph, memory.random)
        if makespan < counts[BEST]:
            counts[BEST] = makespan
            keep_best(graph, options, memory.best_order)
        if counts[MOVES] >= stop:
            return True
        changed = make_move(graph, options, memory, limits, critical_path(graph, memory, source))
        if changed.low < 0:
            return False
        update_times(graph, changed)


@step
def make_move(
    graph: Graph, options: Options | None, memory: Memory, limits: Limits, critical: Path
) -> Span:
    """Returns the places in the order that changed, or -1 if the search is over."""
    counts = memory.counts
    best = best_move(graph, memory, critical)
    if counts[BEST] <= limits.goal:
        return Span(-1, -1)
    extra = below(memory.random, 1 + int(limits.spread * min(critical.machine_arcs, _MOST_ARCS)))
    now = counts[MOVES]
    tenure = 1 + limits.tenure + extra
    if options is not None:
        path = memory.path[: critical.length]
        found = best_transfer(graph, options, path, best.score, counts[BEST], now, memory.random)
        if found.ties and (
            found.score < best.score or below(memory.random, found.ties + best.ties) < found.ties
        ):
            counts[MOVES] += 1
            return make_transfer(graph, options, found, now, tenure)
    if best.ties == 0:
        return Span(-1, -1)
    counts[MOVES] += 1
    forbid_return(memory, best, now + tenure)
    first = memory.path[index(best.first)]
    last = memory.path[index(best.last)]
    op = first if best.forward else last
    after = last if best.forward else graph.machine_prev[first]
    return relocate(graph, op, after)


@step
def longest_path(graph: Graph, random: Keys) -> tuple[int, index]:
    """The makespan, and an operation where a path of that length begins."""
    makespan = -1
    source = index(0)
    salt = index(random[0] >> np.uint64(40))  # varies which of several equal paths is taken
    for entrance in range(len(graph.entrances)):
        anchor = graph.entrances[entrance]
        op = min(graph.job_next[anchor], graph.machine_next[anchor])  # the other is the anchor
        length = graph.end[anchor] + graph.tail[op]
        if length >= makespan and (length > makespan or (op ^ salt) < (source ^ salt)):
            makespan = length
            source = op
    return makespan, source


@step
def critical_path(graph: Graph, memory: Memory, op: index) -> Path:
    """Write down a critical path from `op`, and its blocks: two or more in a row on a machine."""
    length = block_ends = machine_arcs = 0
    in_block = False
    while op < len(graph.order):
        memory.path[index(length)] = op
        by_job = graph.job_next[op]
        by_machine = graph.machine_next[op]
        lead = graph.tail[by_job] - graph.tail[by_machine]
        if lead == 0:
            lead = below(memory.random, 2)
        has_machine = op < len(graph.task)
        op = by_job if lead > 0 else by_machine
        stays = has_machine & (op == by_machine) & (op < len(graph.order))
        # It is always written but counted only at a block's ends, which spares a branch.
        memory.blocks[index(block_ends)] = length
        block_ends += stays != in_block
        in_block = stays
        length += 1
        machine_arcs += lead <= 0
    return Path(length, block_ends // 2, machine_arcs)


@step
def best_move(graph: Graph, memory: Memory, critical: Path) -> Move:
    """A block that opens or closes its machine's work gains nothing at that end."""
    end, tail = graph.end, graph.tail
    best = Move(score=NEVER, ties=0, first=0, last=0, forward=False)
    for block in range(critical.blocks):
        first, last = memory.blocks[2 * block], memory.blocks[2 * block + 1]
        u, v = memory.path[index(first)], memory.path[index(last)]
        opens = first == 0 and end[graph.machine_prev[u]] >= end[graph.job_prev[u]]
        ends_path = last + 1 == critical.length
        closes = ends_path and tail[graph.machine_next[v]] >= tail[graph.job_next[v]]
        if not opens:
            best = front_moves(graph, memory, best, first, last)
        if not closes:
            best = back_moves(graph, memory, best, first if opens else first + 1, last)
    return best


@step
def front_moves(graph: Graph, memory: Memory, best: Move, first: int, last: int) -> Move:
    """The block's first operation goes inward, or another takes its place."""
    path = memory.path
    front = single(graph, path[index(first)])
    inner = single(graph, path[index(first + 1)])
    best = consider(graph, memory, best, join(inner, front), first, first + 1, True)
    for place in range(first + 2, last + 1):
        back = single(graph, path[index(place)])
        segment = join(back, join(front, inner))
        best = consider(graph, memory, best, segment, first, place, False)
        inner = join(inner, back)
        best = consider(graph, memory, best, join(inner, front), first, place, True)
    return best


@step
def back_moves(graph: Graph, memory: Memory, best: Move, first: int, last: int) -> Move:
    """The block's last operation goes inward, or another takes its place."""
    if first == last:
        return best
    path = memory.path
    inner = single(graph, path[index(last - 1)])
    back = single(graph, path[index(last)])
    best = consider(graph, memory, best, join(back, inner), last - 1, last, False)
    for place in range(last - 2, first - 1, -1):
        front = single(graph, path[index(place)])
        segment = join(join(inner, back), front)
        best = consider(graph, memory, best, segment, place, last, True)
        inner = join(front, inner)
        best = consider(graph, memory, best, join(back, inner), place, last, False)
    return best


@step
def consider(
    graph: Graph,
    memory: Memory,
    best: Move,
    segment: Segment,
    first: int,
    last: int,
    forward: bool,
) -> Move:
    """Keep the better move, or one of equals at random. `segment` is what the move would leave."""
    u, v = memory.path[index(first)], memory.path[index(last)]
    score = estimate(graph, u, v, segment)
    if score > best.score:
        return best
    if score >= memory.counts[BEST] and is_tabu(memory, first, last, forward):
        score = NEVER  # tabu moves all tie for last place
        if score > best.score:
            return best
    if not (can_follow(graph, u, v) if forward else can_precede(graph, u, v)):
        return best
    if score < best.score:
        return Move(score, 1, first, last, forward)
    if below(memory.random, best.ties + 1) == 0:
        return Move(score, best.ties + 1, first, last, forward)
    return Move(score, best.ties + 1, best.first, best.last, best.forward)


@step
def is_tabu(memory: Memory, first: int, last: int, forward: bool) -> bool:
    for place in range(first, last):
        ahead, behind = reversed_arc(memory.path, first, last, forward, place)
        if memory.tabu_until[memory.row[behind] + memory.offset[ahead]] > memory.counts[MOVES]:
            return True
    return False


@step
def forbid_return(memory: Memory, best: Move, until: int) -> None:
    for place in range(best.first, best.last):
        ahead, behind = reversed_arc(memory.path, best.first, best.last, best.forward, place)
        memory.tabu_until[memory.row[ahead] + memory.offset[behind]] = until


@step
def reversed_arc(
    path: Indices, first: int, last: int, forward: bool, place: int
) -> tuple[index, index]:
    """One of the pairs that a move turns round, as it stands before the move."""
    return path[index(first if forward else place)], path[index(place + 1 if forward else last)]
