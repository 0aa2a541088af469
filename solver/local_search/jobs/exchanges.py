"""Annealing a line's sequence under any objective, by exchanging blocks of jobs.

A move is timed only as far as it changes the sequence. What a later end on each machine then
costs the remaining jobs is known from their marginal costs, which bound the rest from below. Few
moves pass that bound and are timed to the end.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Floats, Indices
from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.local_search.jobs.line import Line
from swarmshop.solver.local_search.jobs.timing import (
    Timing,
    energy,
    find_marginals,
    new_timing,
    time_place,
)

# The entries of `Blocks.figures`.
BEST, UPHILL, USEFUL_CHANGEOVER = range(3)

_SWAP = 3  # one move in so many exchanges two blocks, and the others move one
_UNFILTERED = 64  # one move in so many is timed whatever changeovers it adds


class Blocks(NamedTuple):
    current: Timing
    trial: Timing
    marginals: Floats  # [places, machines] the cost of a later end there to the jobs behind it
    best: Indices  # [places] the best sequence so far
    # Its energy; how many moves uphill were accepted; and the most changeover that one added.
    figures: Floats
    random: Keys  # [1]


class Conditions(NamedTuple):
    moves: int
    temperature: float
    longest_block: int
    scales: int  # a move reaches across the sequence, halved up to this many times less one


class Exchange(NamedTuple):
    """The places `first` to `stop` hold a front, a middle and a back. Front and back trade places.

    One of the two may be empty.
    """

    first: int
    middle: int
    back: int
    stop: int


def new_blocks(line: Line, sequence: Indices, seed: int) -> Blocks:
    figures = np.zeros(3)
    figures[BEST] = np.inf
    return Blocks(
        current=new_timing(line, sequence),
        trial=new_timing(line, sequence),
        marginals=np.zeros((len(sequence), len(line.free))),
        best=sequence.copy(),
        figures=figures,
        random=np.full(1, seed, np.uint64),
    )


@kernel
def anneal(line: Line, plant: Plant | None, state: Blocks, conditions: Conditions) -> None:
    advance(line, plant, state, conditions)


@step
def advance(line: Line, plant: Plant | None, state: Blocks, conditions: Conditions) -> None:
    current, trial = state.current, state.trial
    figures = state.figures
    last = len(current.sequence) - 2
    has_changeovers = len(line.changeovers) > 1
    level = np.inf  # The first move changes nothing, and so times the sequence as it is given.
    tardiest = 0
    for turn in range(conditions.moves + 1):
        move = draw(state.random, last, conditions) if turn else Exchange(1, 1, last + 1, last + 1)
        added = added_changeover(line, current.sequence, move) if has_changeovers else 0
        if added > figures[USEFUL_CHANGEOVER] and below(state.random, _UNFILTERED):
            continue
        threshold = level - conditions.temperature * np.log(1 - chance(state.random))
        write(current, trial, move)
        place = move.first
        while place <= last:
            if place >= move.stop:
                trial.sequence[place] = current.sequence[place]
            time_place(line, plant, trial, place)
            if (
                turn
                and place >= move.stop
                and lower_bound(plant, state, place, tardiest) > threshold
            ):
                break
            place += 1
        if place <= last:
            continue
        reached = energy(plant, trial.sums[last], trial.worst[last], trial.ends[last, -1])
        if reached > threshold:
            continue
        if reached != level:
            figures[USEFUL_CHANGEOVER] = max(figures[USEFUL_CHANGEOVER], added)
        figures[UPHILL] += reached > level
        level = reached
        copy(trial, current, move.first, last + 1)
        tardiest = find_marginals(line, plant, current, state.marginals)
        if level < figures[BEST]:
            figures[BEST] = level
            for place in range(len(state.best)):
                state.best[place] = current.sequence[place]


@step
def draw(random: Keys, jobs: int, conditions: Conditions) -> Exchange:
    reach = max(jobs >> below(random, conditions.scales), 2)
    length = 2 + below(random, reach - 1)
    first = 1 + below(random, jobs - length + 1)
    stop = first + length
    block = 1 + below(random, 1 + below(random, min(conditions.longest_block, length - 1)))
    if below(random, _SWAP) == 0:
        other = 1 + below(random, min(block, length - block))
        return Exchange(first, first + block, stop - other, stop)
    if below(random, 2):
        return Exchange(first, first + block, stop, stop)
    return Exchange(first, first, stop - block, stop)


@step
def added_changeover(line: Line, sequence: Indices, move: Exchange) -> int:
    added = -between(line, sequence, move.stop - 1, move.stop)
    left = move.first - 1
    parts = ((move.back, move.stop), (move.middle, move.back), (move.first, move.middle))
    for begin, end in parts:
        if begin < end:
            added += between(line, sequence, left, begin) - between(
                line, sequence, begin - 1, begin
            )
            left = end - 1
    return added + between(line, sequence, left, move.stop)


@step
def between(line: Line, sequence: Indices, one: int, other: int) -> int:
    """The changeovers from the job at one place to that at another, on all machines together."""
    before = line.family[sequence[index(one)]]
    after = line.family[sequence[index(other)]]
    total = 0
    for machine in range(len(line.free)):
        total += line.changeovers[before, after, machine]
    return total


@step
def write(current: Timing, trial: Timing, move: Exchange) -> None:
    """The trial begins where the move does, from the current state of the machines."""
    copy(current, trial, move.first - 1, move.first)
    place = move.first
    parts = ((move.back, move.stop), (move.middle, move.back), (move.first, move.middle))
    for begin, end in parts:
        for source in range(begin, end):
            trial.sequence[index(place)] = current.sequence[index(source)]
            place += 1


@step
def copy(source: Timing, target: Timing, first: int, stop: int) -> None:
    for place in range(np.uint64(first), np.uint64(stop)):
        target.sequence[place] = source.sequence[place]
        target.sums[place] = source.sums[place]
        target.worst[place] = source.worst[place]
        for machine in range(source.ends.shape[1]):
            target.ends[place, machine] = source.ends[place, machine]


@step
def lower_bound(plant: Plant | None, state: Blocks, place: int, tardiest: int) -> float:
    """On the trial's energy, once it is timed up to a place from which the sequences agree.

    Paths that were longest are still paths. Across breaks, and for a count of late jobs, it is
    only an estimate.
    """
    current, trial = state.current, state.trial
    last = len(current.sequence) - 2
    at = index(place)
    sums = trial.sums[at] + current.sums[last] - current.sums[at]
    for machine in range(current.ends.shape[1]):
        sums += state.marginals[at, machine] * (trial.ends[at, machine] - current.ends[at, machine])
    worst = current.worst[last] if tardiest > place else trial.worst[at]
    return energy(plant, sums, worst, current.ends[last, -1])
