"""Inserting a job into a simple line, with the makespan of every place at once (Taillard, 1990).

The ends of the jobs before a place and the tails of those after it give the makespan of an
insertion in one pass over the machines. Both are brought up to date only as far as they are read.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.local_search.jobs.line import Line, append


class State(NamedTuple):
    sequence: Indices  # [places]
    next_place: Ints  # [1] of the job that moves next
    ends: Ints  # [places, machines]
    last_end: Ints  # [1] the last place whose ends are up to date
    # [places, machines + 1] The last column has the longest path that begins with the release of
    # this job or a later one.
    tails: Ints
    first_tail: Ints  # [1] the first place whose tails are up to date
    without: Ints  # [places, machines + 1] scratch: ends or tails with one job taken out
    best: Indices  # [places] the best sequence so far
    best_makespan: Ints  # [1]
    random: Keys  # [1]


class Conditions(NamedTuple):
    moves: int
    reach: int  # how many places a job may move
    temperature: float
    constructs: bool = False  # Each move puts the next job in among those before it, as in NEH.


class Place(NamedTuple):
    """The choice so far among the places whose makespan is acceptable."""

    place: int
    makespan: int
    candidates: int


def new_state(line: Line, sequence: Indices, seed: int) -> State:
    places = len(sequence)
    machines = len(line.free)
    ends = np.zeros((places, machines), np.int64)
    ends[0] = line.free
    return State(
        sequence=sequence.copy(),
        next_place=np.ones(1, np.int64),
        ends=ends,
        last_end=np.zeros(1, np.int64),
        tails=np.zeros((places, machines + 1), np.int64),
        first_tail=np.full(1, places - 1),
        without=np.zeros((places, machines + 1), np.int64),
        best=sequence.copy(),
        best_makespan=np.full(1, NEVER),
        random=np.full(1, seed, np.uint64),
    )


@kernel
def reinsert(line: Line, state: State, conditions: Conditions) -> None:
    """Take out each job in turn, and put it back in at a random one of the acceptable places."""
    advance(line, state, conditions)


@step
def advance(line: Line, state: State, conditions: Conditions) -> None:
    sequence = state.sequence
    end_place = len(sequence) - 1
    for _ in range(conditions.moves):
        origin = state.next_place[0]
        state.next_place[0] = origin % (end_place - 1) + 1
        if conditions.constructs:
            # The jobs that are still to come are hidden behind the sentinel.
            following = end_place
            last = origin
        else:
            following = origin + 1
            last = min(origin + conditions.reach, end_place - 1)
        update(line, state, origin - 1, following)
        allowance = -conditions.temperature * np.log(1 - chance(state.random))
        first = max(origin - conditions.reach, 1)
        chosen = choose_place(line, state, first, origin, following, last, allowance)
        shift(state, origin, chosen.place)
        if following == origin + 1 and chosen.makespan < state.best_makespan[0]:
            state.best_makespan[0] = chosen.makespan
            for place in range(len(sequence)):
                state.best[place] = sequence[place]


@step
def update(line: Line, state: State, last_end: int, first_tail: int) -> None:
    sequence = state.sequence
    for place in range(state.last_end[0] + 1, last_end + 1):
        append(line, sequence[place - 1], sequence[place], state.ends[place - 1], state.ends[place])
    for place in range(state.first_tail[0] - 1, first_tail - 1, -1):
        tails = state.tails
        prepend(line, sequence[place], sequence[place + 1], tails[place + 1], tails[place])
    state.last_end[0] = max(state.last_end[0], last_end)
    state.first_tail[0] = min(state.first_tail[0], first_tail)


@step
def choose_place(
    line: Line, state: State, first: int, origin: int, following: int, last: int,
    allowance: float,
) -> Place:  # fmt: skip
    """Among the places `first` to `last`, for the job at `origin`.

    Those are acceptable that add no more than the allowance. With none, only the best are.
    """
    sequence = state.sequence
    job = sequence[origin]
    before = sequence[origin - 1]
    after = sequence[following]
    ends = state.ends[origin - 1]
    tails = state.tails[following]
    as_is = makespan(line, before, job, after, ends, tails, NEVER)
    limit = as_is + int(allowance)
    chosen = Place(origin, as_is, 0)
    for turn in range(last - first):
        if turn < origin - first:
            place = origin - 1 - turn
            prepend(line, sequence[place], after, tails, state.without[place])
            before = sequence[place - 1]
            after = sequence[place]
            ends = state.ends[place - 1]
            tails = state.without[place]
        else:
            place = first + turn + 1
            if place == origin + 1:
                before = sequence[origin - 1]
                ends = state.ends[origin - 1]
            append(line, before, sequence[place], ends, state.without[place])
            before = sequence[place]
            after = sequence[place + 1]
            ends = state.without[place]
            tails = state.tails[place + 1]
        length = makespan(line, before, job, after, ends, tails, limit)
        if length > limit:
            continue
        candidates = chosen.candidates + 1
        if allowance == 0 and length < limit:
            limit = length
            candidates = 1
        if below(state.random, candidates) == 0:
            chosen = Place(place, length, candidates)
        else:
            chosen = Place(chosen.place, chosen.makespan, candidates)
    return chosen


@step
def makespan(
    line: Line, before: index, job: index, after: index, free: Ints, tails: Ints, limit: int
) -> int:
    """With the job between these two. It stops early at any length over the limit."""
    entering = line.changeovers[line.family[before], line.family[job]]
    leaving = line.changeovers[line.family[job], line.family[after]]
    duration = line.duration[job]
    end = line.release[job, 0]
    longest = tails[len(duration)]
    for machine in range(len(duration)):
        end = max(end, free[machine] + entering[machine]) + duration[machine]
        longest = max(longest, end + leaving[machine] + tails[machine])
        if longest > limit:
            break
    return longest  # type: ignore[no-any-return]


@step
def prepend(line: Line, job: index, after: index, later_tails: Ints, tails: Ints) -> None:
    changeover = line.changeovers[line.family[job], line.family[after]]
    duration = line.duration[job]
    machines = len(duration)
    tail = 0
    for turn in range(machines):
        machine = np.uint64(machines - 1 - turn)
        tail = max(tail, changeover[machine] + later_tails[machine]) + duration[machine]
        tails[machine] = tail
    tails[machines] = max(later_tails[machines], line.release[job, 0] + tail)


@step
def shift(state: State, origin: int, target: int) -> None:
    """Move a job to another place."""
    if target == origin:
        return
    sequence = state.sequence
    job = sequence[origin]
    direction = 1 if target > origin else -1
    for place in range(origin, target, direction):
        sequence[place] = sequence[place + direction]
    sequence[target] = job
    state.last_end[0] = min(state.last_end[0], min(origin, target) - 1)
    state.first_tail[0] = max(state.first_tail[0], max(origin, target) + 1)
