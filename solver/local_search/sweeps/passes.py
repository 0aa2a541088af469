"""Annealing the makespan in sweeps through the whole schedule, at a constant cost for each move.

A sweep visits the operations in order of time. It knows the heads of those that it has passed and
the tails of those to come, so it can price a move at its front, and nothing behind the
front needs an update. The next sweep goes the other way, with heads and tails exchanged.
"""

from typing import NamedTuple

from numpy import uint32 as index

from swarmshop.solver.arrays import Flags, Indices, Ints
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import kernel, step

BARRIERS = 1024
_PATIENCE = 2  # refusals in a row that an offer outlasts; a move may be better than its first steps


class Side(NamedTuple):
    """The graph as seen from the schedule's start, or from its end. All are [nodes]."""

    length: Ints  # of the softened longest path from that side to the node, which it includes
    job: Indices  # the neighbours on that side
    machine: Indices


class Sweep(NamedTuple):
    work: Ints  # [nodes] durations, on the scale of the lengths
    order: Indices  # [size] topological, from the side where the next sweep begins
    visits: Indices  # [size] scratch: the same, sorted by time
    slots: Indices  # [size + 1] scratch
    passed: Flags  # [nodes] always true of anchors
    barriers: Ints  # [BARRIERS] how much a move may lengthen its paths; one is drawn for each
    random: Keys  # [1]
    operations: int
    softness: int


@kernel
def round_trips(start: Side, end: Side, sweep: Sweep, count: int) -> None:
    near, far = start, end
    for _ in range(2 * count):
        sort_by_time(near, sweep)
        pass_through(near, far, sweep)
        near, far = far, near


@step
def longer(one: int, other: int, softness: int) -> int:
    """The maximum, and a little more if the two are close: paths that nearly tie count too."""
    return max(one, other, (one + other + softness) >> 1)


@step
def sort_by_time(near: Side, sweep: Sweep) -> None:
    """A stable counting sort. It leaves most operations ready well before their turn."""
    length, slots, size, longest = near.length, sweep.slots, len(sweep.order), 0
    for place in range(size):
        node = sweep.order[place]
        head = longer(length[near.job[node]], length[near.machine[node]], sweep.softness)
        length[node] = head + sweep.work[node]
        longest, slots[place], sweep.passed[place] = max(longest, length[node]), 0, False
    scale = (size - 1) / (longest + 1)
    for node in range(size):
        slots[index(length[node] * scale) + index(1)] += 1
    for slot in range(1, size):
        slots[slot] += slots[slot - 1]
    for place in range(size):
        node = sweep.order[place]
        own = index(length[node] * scale)
        sweep.visits[slots[own]] = node
        slots[own] += 1


@step
def pass_through(near: Side, far: Side, sweep: Sweep) -> None:
    left = len(sweep.order)
    for place in range(len(sweep.order)):
        node = sweep.visits[place]
        if sweep.passed[node]:
            continue
        last = last_to_overtake(near, far, sweep, node) if node < sweep.operations else node
        if last != node:
            before, ahead, after = near.machine[node], far.machine[node], far.machine[last]
            far.machine[before], far.machine[last], far.machine[node] = ahead, node, after
            near.machine[ahead], near.machine[node], near.machine[after] = before, last, node
            while ahead != node:
                left -= 1
                sweep.order[index(left)], sweep.passed[ahead] = ahead, True
                ahead = far.machine[ahead]
        head = longer(near.length[near.job[node]], near.length[near.machine[node]], sweep.softness)
        near.length[node], left = head + sweep.work[node], left - 1
        sweep.order[index(left)], sweep.passed[node] = node, True


@step
def last_to_overtake(near: Side, far: Side, sweep: Sweep, op: index) -> index:
    """Offer the machine to the operations behind `op`. Returns the last that takes it, or `op`.

    Only one whose job predecessor has been passed may go first, so no cycle can arise. A move is
    judged by the longest path through the operations concerned, whether that is critical or not.
    """
    soft, work, rest = sweep.softness, sweep.work, far.length[far.job[op]]
    free, ready = near.length[near.machine[op]], near.length[near.job[op]]
    # Through `op` and those since `last` as they stand; and through those alone, once ahead of it.
    before, others = longer(free, ready, soft) + far.length[op], -soft
    last, other, refusals = op, far.machine[op], 0
    while (other < sweep.operations) & sweep.passed[near.job[other]]:
        arrival, following = near.length[near.job[other]], far.machine[other]
        near.length[other] = free = longer(free, arrival, soft) + work[other]
        before = longer(before, arrival + far.length[other], soft)
        others = longer(others, free + far.length[far.job[other]], soft)
        own = longer(free, ready, soft) + work[op] + longer(rest, far.length[following], soft)
        barrier = sweep.barriers[index(below(sweep.random, BARRIERS))]
        if longer(own, others, soft) - before < barrier:
            last, before, others, refusals = other, own, -soft, 0
        elif (refusals := refusals + 1) > _PATIENCE:
            break
        other = following
    return last
