"""Tabu search on the critical path, with the N7 neighbourhood (Zhang, Li, Guan and Rao, 2007).

Where operations have a choice of machines, the moves of transfers.py compete with those.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.local_search.graph import (
    Graph,
    can_follow,
    can_precede,
    relocate,
    update_times,
)
from swarmshop.solver.local_search.tabu.estimates import Run, estimate, join, single
from swarmshop.solver.local_search.tabu.transfers import (
    Options,
    best_transfer,
    keep_tasks,
    make_transfer,
)

MOVES, BEST, BEST_AT = range(3)  # the entries of Memory.counts
_MOST_ARCS = 40  # the tenure grows with the critical path's machine arcs, up to this many
_MOST_PAIRS = 262_139  # a prime; where any two operations may meet, pairs share this many cells


class Memory(NamedTuple):
    """All that a search needs to go on where it paused."""

    # Until move number forbidden[row[a] + seat[b]], operation a may not go back ahead of b.
    forbidden: Ints
    row: Indices  # [count]
    seat: Indices  # [count] a fixed number among the operations that it can meet
    best_order: Indices  # [size]
    counts: Ints  # moves made, the best makespan, and the move that found it
    random: Keys  # [1]
    path: Indices  # [size] scratch: a critical path
    blocks: Ints  # [size + 1] scratch: each critical block's first and last place on the path


class Path(NamedTuple):
    """How much of memory.path and memory.blocks is in use."""

    length: int
    blocks: int
    machine_arcs: int


class Choice(NamedTuple):
    """The best move so far. It concerns path[first .. last].

    If `forward`, the first goes just behind the last; else the last goes just ahead of the first.
    """

    score: int
    ties: int
    first: int
    last: int
    forward: bool


@kernel
def new_memory(graph: Graph, machines: int, is_flexible: bool, seed: int) -> Memory:
    size, count = len(graph.order), len(graph.task)
    row, seat, cells = np.empty(count, np.uint32), np.empty(count, np.uint32), 0
    for anchor in range(size, size + machines):
        seats, op = 0, graph.machine_next[anchor]
        while op != anchor:
            seat[op], seats, op = seats, seats + 1, graph.machine_next[op]
        op = graph.machine_next[anchor]
        while op != anchor:
            row[op], cells, op = cells, cells + seats, graph.machine_next[op]
    if is_flexible:
        cells = min(count * count, _MOST_PAIRS) + count
        for each in range(count):
            row[each], seat[each] = each * count % _MOST_PAIRS, each
    counts, random = np.zeros(3, np.int64), np.full(1, seed, np.uint64)
    counts[BEST] = longest_path(graph, random)[0]
    forbidden, blocks = np.zeros(cells, np.int64), np.zeros(size + 1, np.int64)
    path = np.empty(size, np.uint32)
    return Memory(forbidden, row, seat, graph.order.copy(), counts, random, path, blocks)


class Limits(NamedTuple):
    moves: int  # how many more to make
    goal: int
    tenure: int
    spread: float


@kernel
def search(graph: Graph, options: Options | None, memory: Memory, limits: Limits) -> bool:
    """False once the goal is met or no move is left."""
    return advance(graph, options, memory, limits)


@step
def advance(graph: Graph, options: Options | None, memory: Memory, limits: Limits) -> bool:
    counts = memory.counts
    stop = counts[MOVES] + limits.moves
    makespan, source = longest_path(graph, memory.random)
    while counts[MOVES] < stop:
        changed = make_move(graph, options, memory, limits, critical_path(graph, memory, source))
        if changed[0] < 0:
            return False
        update_times(graph, changed[0], changed[1])
        makespan, source = longest_path(graph, memory.random)
        if makespan < counts[BEST]:
            counts[BEST], counts[BEST_AT] = makespan, counts[MOVES]
            for place in range(len(graph.order)):
                memory.best_order[place] = graph.order[place]
            keep_tasks(graph, options)
    return True


@step
def make_move(
    graph: Graph, options: Options | None, memory: Memory, limits: Limits, critical: Path
) -> tuple[int, int]:
    """Returns the places in the order that changed, or -1 if the search is over."""
    counts, choice = memory.counts, best_move(graph, memory, critical)
    if counts[BEST] <= limits.goal:
        return -1, -1
    extra = below(memory.random, 1 + int(limits.spread * min(critical.machine_arcs, _MOST_ARCS)))
    now, until = counts[MOVES], counts[MOVES] + 1 + limits.tenure + extra
    if options is not None:
        path = memory.path[: critical.length]
        found = best_transfer(graph, options, path, choice.score, counts[BEST], now, memory.random)
        if found.ties and (
            found.score < choice.score
            or below(memory.random, found.ties + choice.ties) < found.ties
        ):
            counts[MOVES] += 1
            return make_transfer(graph, options, found, now, until - now)
    if choice.ties == 0:
        return -1, -1
    counts[MOVES] += 1
    forbid_return(memory, choice, until)
    first, last = memory.path[index(choice.first)], memory.path[index(choice.last)]
    op, after = (first, last) if choice.forward else (last, graph.machine_prev[first])
    return relocate(graph, op, after)


@step
def longest_path(graph: Graph, random: Keys) -> tuple[int, index]:
    """The makespan, and an operation where a path of that length begins."""
    makespan, source = -1, index(0)
    salt = index(random[0] >> np.uint64(40))  # varies which of several equal paths is taken
    for entrance in range(len(graph.entrances)):
        anchor = graph.entrances[entrance]
        op = min(graph.job_next[anchor], graph.machine_next[anchor])  # the other is the anchor
        length = graph.end[anchor] + graph.tail[op]
        if length >= makespan and (length > makespan or (op ^ salt) < (source ^ salt)):
            makespan, source = length, op
    return makespan, source


@step
def critical_path(graph: Graph, memory: Memory, op: index) -> Path:
    """Write down a critical path from `op`, and its blocks: two or more in a row on a machine."""
    length = ends = arcs = 0
    in_block = False
    while op < len(graph.order):
        memory.path[index(length)] = op
        by_job, by_machine = graph.job_next[op], graph.machine_next[op]
        lead = graph.tail[by_job] - graph.tail[by_machine]
        if lead == 0:
            lead = below(memory.random, 2)
        has_machine, op = op < len(graph.task), by_job if lead > 0 else by_machine
        stays = has_machine & (op == by_machine) & (op < len(graph.order))
        # Always written and counted only at a block's ends, as a branch would be mispredicted.
        memory.blocks[index(ends)] = length
        ends, in_block = ends + (stays != in_block), stays
        length, arcs = length + 1, arcs + (lead <= 0)
    return Path(length, ends // 2, arcs)


@step
def best_move(graph: Graph, memory: Memory, critical: Path) -> Choice:
    """A block that opens or closes its machine's work gains nothing at that end."""
    choice, end, tail = Choice(NEVER, 0, 0, 0, False), graph.end, graph.tail
    for block in range(critical.blocks):
        first, last = memory.blocks[2 * block], memory.blocks[2 * block + 1]
        u, v = memory.path[index(first)], memory.path[index(last)]
        opens = first == 0 and end[graph.machine_prev[u]] >= end[graph.job_prev[u]]
        ends_path = last + 1 == critical.length
        closes = ends_path and tail[graph.machine_next[v]] >= tail[graph.job_next[v]]
        if not opens:
            choice = front_moves(graph, memory, choice, first, last)
        if not closes:
            choice = back_moves(graph, memory, choice, first if opens else first + 1, last)
    return choice


@step
def front_moves(graph: Graph, memory: Memory, choice: Choice, first: int, last: int) -> Choice:
    """The block's first operation goes inward, or another takes its place."""
    path = memory.path
    front, inner = single(graph, path[index(first)]), single(graph, path[index(first + 1)])
    choice = consider(graph, memory, choice, join(inner, front), first, first + 1, True)
    for place in range(first + 2, last + 1):
        back = single(graph, path[index(place)])
        run = join(back, join(front, inner))
        choice = consider(graph, memory, choice, run, first, place, False)
        inner = join(inner, back)
        choice = consider(graph, memory, choice, join(inner, front), first, place, True)
    return choice


@step
def back_moves(graph: Graph, memory: Memory, choice: Choice, first: int, last: int) -> Choice:
    """The block's last operation goes inward, or another takes its place."""
    if first == last:
        return choice
    path = memory.path
    inner, back = single(graph, path[index(last - 1)]), single(graph, path[index(last)])
    choice = consider(graph, memory, choice, join(back, inner), last - 1, last, False)
    for place in range(last - 2, first - 1, -1):
        front = single(graph, path[index(place)])
        run = join(join(inner, back), front)
        choice = consider(graph, memory, choice, run, place, last, True)
        inner = join(front, inner)
        choice = consider(graph, memory, choice, join(back, inner), place, last, False)
    return choice


@step
def consider(
    graph: Graph, memory: Memory, choice: Choice, run: Run, first: int, last: int, forward: bool
) -> Choice:
    """Keep the better move, or one of equals at random. `run` is what the move would leave."""
    u, v = memory.path[index(first)], memory.path[index(last)]
    score = estimate(graph, u, v, run)
    if score > choice.score:
        return choice
    if score >= memory.counts[BEST] and is_tabu(memory, first, last, forward):
        score = NEVER  # tabu moves all tie for last place
        if score > choice.score:
            return choice
    if not (can_follow(graph, u, v) if forward else can_precede(graph, u, v)):
        return choice
    if score < choice.score:
        return Choice(score, 1, first, last, forward)
    if below(memory.random, choice.ties + 1) == 0:
        return Choice(score, choice.ties + 1, first, last, forward)
    return Choice(score, choice.ties + 1, choice.first, choice.last, choice.forward)


@step
def is_tabu(memory: Memory, first: int, last: int, forward: bool) -> bool:
    for place in range(first, last):
        ahead, behind = reversed_arc(memory.path, first, last, forward, place)
        if memory.forbidden[memory.row[behind] + memory.seat[ahead]] > memory.counts[MOVES]:
            return True
    return False


@step
def forbid_return(memory: Memory, choice: Choice, until: int) -> None:
    for place in range(choice.first, choice.last):
        ahead, behind = reversed_arc(memory.path, choice.first, choice.last, choice.forward, place)
        memory.forbidden[memory.row[ahead] + memory.seat[behind]] = until


@step
def reversed_arc(
    path: Indices, first: int, last: int, forward: bool, place: int
) -> tuple[index, index]:
    """One of the pairs that a move turns round, as it stands before the move."""
    return path[index(first if forward else place)], path[index(place + 1 if forward else last)]
