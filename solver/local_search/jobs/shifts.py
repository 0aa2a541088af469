"""Refusing most exchanges at once on one machine that never waits for a job.

There an exchange shifts each part of the sequence as a whole. A job's cost is convex in its end,
so shift × marginal cost bounds a part's rise from below, in constant time.
"""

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


@step
def is_hopeless(
    line: Line, plant: Plant | None, timing: Timing, marginals: Floats, move: Exchange,
    allowance: float, random: Keys,
) -> bool:  # fmt: skip
    """Must the exchange raise the cost by more than the allowance? Most that tie fail too."""
    if plant is None:
        return False
    stop = len(timing.sequence) - 1
    # Each part follows the last one that is not empty, and ends as much later as it starts.
    last = move.first - 1
    back_shift = shift_behind(line, timing, last, 0, move.back)
    last_shift = back_shift if move.back < move.stop else 0
    last = move.stop - 1 if move.back < move.stop else last
    middle_shift = shift_behind(line, timing, last, last_shift, move.middle)
    last_shift = middle_shift if move.middle < move.back else last_shift
    last = move.back - 1 if move.middle < move.back else last
    front_shift = shift_behind(line, timing, last, last_shift, move.first)
    last_shift = front_shift if move.first < move.middle else last_shift
    last = move.middle - 1 if move.first < move.middle else last
    rest_shift = shift_behind(line, timing, last, last_shift, move.stop)

    parts = (
        (move.first, move.middle, front_shift),
        (move.back, move.stop, back_shift),
        (move.middle, move.back, middle_shift),
        (move.stop, stop, rest_shift),
    )
    # What the rest is shifted by is the changeover that the exchange adds.
    rates = plant.costs.rates
    rise = float(rest_shift * (rates.changeover + rates.makespan))
    for begin, end, shift in parts:
        rise += shift * (marginals[index(begin - 1), 0] - marginals[index(end - 1), 0])
    if rise > allowance:
        return True
    # Job by job, the bound then gives way to the true rise.
    for begin, end, shift in parts:
        for place in range(begin, end if shift else begin):
            rise += excess(line, plant, timing, marginals, index(place), shift)
            if rise > allowance:
                return True
    return rise == 0 and below(random, tuning.SIDEWAYS) > 0


@step
def shift_behind(line: Line, timing: Timing, last: int, last_shift: int, place: int) -> int:
    """How much later the job at `place` starts behind the one at `last`, which is shifted too."""
    family = line.family[timing.sequence[index(place)]]
    new = line.changeovers[line.family[timing.sequence[index(last)]], family, 0]
    old = line.changeovers[line.family[timing.sequence[index(place - 1)]], family, 0]
    later = timing.ends[index(last), 0] + last_shift - timing.ends[index(place - 1), 0]
    return int(later + new - old)


@step
def excess(
    line: Line, plant: Plant, timing: Timing, marginals: Floats, place: index, shift: int
) -> float:
    """By how much the job's rise exceeds what its marginal cost gives."""
    job = line.jobs[timing.sequence[place]]
    end = timing.ends[place, 0]
    rise = job_cost(plant.costs, job, end + shift) - job_cost(plant.costs, job, end)
    return float(rise - shift * (marginals[index(place - 1), 0] - marginals[place, 0]))
