"""Refusing most exchanges at once on one machine that never waits for a job.

There an exchange shifts each part of the sequence as a whole. A job's cost is convex in its end,
so shift × marginal cost bounds a part's rise from below, in constant time.
"""

from typing import NamedTuple

from numpy import uint32 as index

from swarmshop.solver.arrays import Floats
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.costs import job_cost
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.line import Line
from swarmshop.solver.local_search.jobs.proposals import Exchange
from swarmshop.solver.local_search.jobs.timing import Timing


class Part(NamedTuple):
    """The jobs at the places from `first` until `stop` all end later by `shift`."""

    first: int
    stop: int
    shift: int


@step
def is_hopeless(
    line: Line, plant: Plant | None, timing: Timing, marginals: Floats, move: Exchange,
    allowance: float, random: Keys,
) -> bool:  # fmt: skip
    """Must the exchange raise the cost by more than the allowance? Most that tie fail too."""
    if plant is None:
        return False
    # The parts come in their new order. Each follows the last one that is not empty.
    ahead = Part(1, move.first, 0)
    back = behind(line, timing, ahead, move.back, move.stop)
    ahead = back if back.first < back.stop else ahead
    middle = behind(line, timing, ahead, move.middle, move.back)
    ahead = middle if middle.first < middle.stop else ahead
    front = behind(line, timing, ahead, move.first, move.middle)
    ahead = front if front.first < front.stop else ahead
    rest = behind(line, timing, ahead, move.stop, len(timing.sequence) - 1)
    parts = (front, back, middle, rest)

    # What the rest is shifted by is the changeover that the exchange adds.
    rates = plant.costs.rates
    rise = float(rest.shift * (rates.changeover + rates.makespan))
    for part in parts:
        rise += part.shift * marginal_cost(marginals, part.first, part.stop)
    if rise > allowance:
        return True
    # Job by job, the bound then gives way to the true rise.
    for part in parts:
        for place in range(part.first, part.stop if part.shift else part.first):
            rise += excess(line, plant, timing, marginals, place, part.shift)
            if rise > allowance:
                return True
    return rise == 0 and below(random, tuning.SIDEWAYS) > 0


@step
def behind(line: Line, timing: Timing, ahead: Part, first: int, stop: int) -> Part:
    """The part with these places, when it comes right behind the part `ahead`."""
    old_before = index(first - 1)
    new_before = index(ahead.stop - 1)
    family = line.family[timing.sequence[index(first)]]
    old_changeover = line.changeovers[line.family[timing.sequence[old_before]], family, 0]
    new_changeover = line.changeovers[line.family[timing.sequence[new_before]], family, 0]
    old_start = timing.ends[old_before, 0] + old_changeover
    new_start = timing.ends[new_before, 0] + ahead.shift + new_changeover
    return Part(first, stop, new_start - old_start)


@step
def marginal_cost(marginals: Floats, first: int, stop: int) -> float:
    """Of the jobs at these places together."""
    return float(marginals[index(first - 1), 0] - marginals[index(stop - 1), 0])


@step
def excess(
    line: Line, plant: Plant, timing: Timing, marginals: Floats, place: int, shift: int
) -> float:
    """By how much the job's rise exceeds what its marginal cost gives."""
    job = line.jobs[timing.sequence[index(place)]]
    end = timing.ends[index(place), 0]
    rise = job_cost(plant.costs, job, end + shift) - job_cost(plant.costs, job, end)
    return rise - shift * marginal_cost(marginals, place, place + 1)
