"""Annealing a line's sequence under any objective, by exchanging blocks of jobs.

A move is timed only as far as it changes the sequence. What a later end on each machine then
costs the remaining jobs is known from their marginal costs, which bound the rest from below. Few
moves pass that bound and are timed to the end.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.line import Line
from swarmshop.solver.local_search.jobs.proposals import (
    Exchange,
    Neighbours,
    any_exchange,
    cheap_exchange,
    new_neighbours,
)
from swarmshop.solver.local_search.jobs.shifts import is_hopeless
from swarmshop.solver.local_search.jobs.timing import (
    Timing,
    energy,
    find_marginals,
    new_timing,
    time_place,
)


class State(NamedTuple):
    current: Timing
    trial: Timing
    marginals: Floats  # [places, machines] the cost of a later end there to the jobs behind it
    best: Indices  # [places] the best sequence so far
    best_energy: Floats  # [1]
    uphill_moves: Ints  # [1] how many were accepted
    neighbours: Neighbours
    random: Keys  # [1]


class Conditions(NamedTuple):
    moves: int
    temperature: float
    longest_block: int
    scales: int  # a move reaches across the sequence, halved up to this many times less one


def new_state(line: Line, sequence: Indices, seed: int) -> State:
    return State(
        current=new_timing(line, sequence),
        trial=new_timing(line, sequence),
        marginals=np.zeros((len(sequence), len(line.free))),
        best=sequence.copy(),
        best_energy=np.full(1, np.inf),
        uphill_moves=np.zeros(1, np.int64),
        neighbours=new_neighbours(line),
        random=np.full(1, seed, np.uint64),
    )


@kernel
def anneal(line: Line, plant: Plant | None, state: State, conditions: Conditions) -> None:
    advance(line, plant, state, conditions)


@step
def advance(line: Line, plant: Plant | None, state: State, conditions: Conditions) -> None:
    current = state.current
    trial = state.trial
    marginals = state.marginals
    random = state.random
    neighbours = state.neighbours
    last = len(current.sequence) - 2
    has_changeovers = len(line.changeovers) > 1
    level = np.inf  # The first move changes nothing, and so times the sequence as it is given.
    tardiest = 0
    for turn in range(conditions.moves + 1):
        if turn == 0:
            move = Exchange(1, 1, last + 1, last + 1)
        elif has_changeovers and below(random, tuning.RANDOM_EXCHANGES):
            move = cheap_exchange(random, current.sequence, neighbours)
            if move.stop == 0:
                continue
        else:
            move = any_exchange(random, last, conditions.longest_block, conditions.scales)
        allowance = -conditions.temperature * np.log(1 - chance(random))
        if (
            turn
            and line.is_gapless
            and is_hopeless(line, plant, current, marginals, move, allowance, random)
        ):
            continue
        threshold = level + allowance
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
        state.uphill_moves[0] += reached > level
        level = reached
        copy(trial, current, move.first, last + 1)
        for place in range(move.first, move.stop if has_changeovers else 0):
            neighbours.place[current.sequence[place]] = place
        tardiest = find_marginals(line, plant, current, marginals)
        if level < state.best_energy[0]:
            state.best_energy[0] = level
            for place in range(len(state.best)):
                state.best[place] = current.sequence[place]


@step
def write(current: Timing, trial: Timing, move: Exchange) -> None:
    """The trial begins where the move does, from the current state of the machines."""
    copy(current, trial, move.first - 1, move.first)
    place = move.first
    for begin, end in ((move.back, move.stop), (move.middle, move.back), (move.first, move.middle)):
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
def lower_bound(plant: Plant | None, state: State, place: int, tardiest: int) -> float:
    """On the trial's energy, once it is timed up to a place from which the sequences agree.

    Paths that were longest are still paths. Across breaks, and for a count of late jobs, it is
    only an estimate.
    """
    current = state.current
    trial = state.trial
    last = len(current.sequence) - 2
    at = index(place)
    sums = trial.sums[at] + current.sums[last] - current.sums[at]
    for machine in range(current.ends.shape[1]):
        sums += state.marginals[at, machine] * (trial.ends[at, machine] - current.ends[at, machine])
    worst = current.worst[last] if tardiest > place else trial.worst[at]
    return energy(plant, sums, worst, current.ends[last, -1])
