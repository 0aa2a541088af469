"""Building a sequence of jobs by insertion, and annealing it."""

from math import log
from typing import NamedTuple

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.chance import Keys, below, chance
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.local_search.stages.decoding import Plan, decode
from swarmshop.solver.local_search.stages.line import Line

_SWAP_SHARE = 0.7
_NEAR_SHARE = 0.3  # of the moves go no further than _NEAR places
_NEAR = 10


class Walk(NamedTuple):
    sequence: Indices  # [jobs]
    best: Indices  # [jobs] the sequence with the least makespan so far
    best_makespan: Ints  # [1]
    random: Keys


@kernel
def insert_last(line: Line, plan: Plan, sequence: Indices, places: int) -> None:
    """Move the last job to the best of the last so many places: a step of NEH."""
    last = len(sequence) - 1
    first = max(len(sequence) - places, 0)
    best_place = last
    _, least = decode(line, plan, sequence)
    for place in range(last - 1, first - 1, -1):
        _shift(sequence, place + 1, place)
        _, length = decode(line, plan, sequence)
        if length < least:
            least = length
            best_place = place
    _shift(sequence, first, best_place)


@kernel
def anneal_sequence(line: Line, plan: Plan, walk: Walk, moves: int, temperature: float) -> None:
    """A move takes a job to another place, or swaps two."""
    sequence = walk.sequence
    jobs = len(sequence)
    makespan, length = decode(line, plan, sequence)
    _keep_if_best(walk, makespan)
    for _ in range(moves):
        source = below(walk.random, jobs)
        reach = _NEAR if chance(walk.random) < _NEAR_SHARE else jobs
        first = max(source - reach, 0)
        target = first + below(walk.random, min(source + reach, jobs - 1) - first)
        target += target >= source
        is_swap = chance(walk.random) < _SWAP_SHARE
        _move(sequence, source, target, is_swap)
        makespan, tried = decode(line, plan, sequence)
        _keep_if_best(walk, makespan)
        if tried <= length - temperature * log(1 - chance(walk.random)):
            length = tried
        else:
            _move(sequence, target, source, is_swap)


@step
def _keep_if_best(walk: Walk, makespan: int) -> None:
    if makespan < walk.best_makespan[0]:
        walk.best_makespan[0] = makespan
        for place in range(len(walk.best)):
            walk.best[place] = walk.sequence[place]


@step
def _move(sequence: Indices, source: int, target: int, is_swap: bool) -> None:
    if is_swap:
        sequence[source], sequence[target] = sequence[target], sequence[source]
    else:
        _shift(sequence, source, target)


@step
def _shift(sequence: Indices, source: int, target: int) -> None:
    job = sequence[source]
    for place in range(source, target):
        sequence[place] = sequence[place + 1]
    for place in range(source, target, -1):
        sequence[place] = sequence[place - 1]
    sequence[target] = job
