"""A first sequence for a line by beam search, after Libralesso and others (2022).

Each level adds one job to every partial sequence and keeps the most promising. The guide
looks at idle time while few jobs are placed, and at the objective once many are. For the makespan
a sequence grows from both ends. Only durations count here, so the caller must time the result.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.jit import kernel, step

# Single precision lets the processor rate twice as many jobs at once.
Singles = NDArray[np.float32]

FRONT, BACK = 0, 1  # the sides; at the back, time and the machines run backward


class Partials(NamedTuple):
    """The beam, with one row for each partial sequence."""

    ends: Singles  # [rows, sides, machines] of the jobs placed at that side
    work: Singles  # [rows, sides, machines] their durations
    is_open: Flags  # [rows, jobs]
    flow_time: Singles  # [rows]
    weighted_idle: Singles  # [rows] for the flow time


class Guide(NamedTuple):
    idle_weight: float
    cutoff: float  # the makespan to beat
    by_flow_time: bool  # or else by the makespan


class Level(NamedTuple):
    durations: Singles  # [sides, machines, jobs]
    loads: Singles  # [machines] the work of all jobs
    placed: float  # the share of the jobs, with the one to be added
    guide: Guide


class Children(NamedTuple):
    """Of each row of a beam, with each job added."""

    rating: Singles  # [rows, jobs] the lowest is best; infinite where there is no such child
    side: Ints  # [rows] where the job goes
    weighted_idle: Singles  # [rows, jobs] for the flow time


class Scratch(NamedTuple):
    """For one row of a beam, with each job added."""

    end: Singles  # [jobs] on the machine at hand
    bound: Singles  # [sides, jobs] on the makespan
    idle: Singles  # [sides, jobs] the sum of the machines' shares of idle time


def beam_search(duration: Ints, guide: Guide, width: int, clock: Clock) -> Ints | None:
    """The rows of `duration` in sequence. None if the time ran out or none beats the cutoff."""
    jobs, machines = duration.shape
    durations = np.array([duration.T, duration.T[::-1]], float32, order="C")
    loads = duration.sum(axis=0).astype(float32)
    nothing = np.zeros((1, 2, machines), float32)
    zero = np.zeros(1, float32)
    beam = Partials(nothing, nothing, np.ones((1, jobs), np.bool_), zero, zero)
    scratch = Scratch(
        end=np.zeros(jobs, float32),
        bound=np.zeros((2, jobs), float32),
        idle=np.zeros((2, jobs), float32),
    )
    history = []
    for placed in range(1, jobs + 1):
        shape = beam.is_open.shape
        children = Children(
            np.empty(shape, float32), np.zeros(len(beam.ends), np.int64), np.zeros(shape, float32)
        )
        rate(beam, Level(durations, loads, placed / jobs, guide), children, scratch)
        parent, job = np.divmod(_lowest(children.rating.ravel(), width), jobs)
        if clock.is_up or not len(parent):
            return None
        history.append((parent, job, children.side[parent]))
        beam = _extended(beam, durations, children, parent, job)
    sides: tuple[list[int], list[int]] = ([], [])
    row = 0
    for parent, job, side in reversed(history):
        sides[side[row]].append(job[row])
        row = parent[row]
    return np.array([*reversed(sides[FRONT]), *sides[BACK]])


def _lowest(values: Singles, count: int) -> Ints:
    """The places of the lowest finite values, lowest first. Ties fall alike on every processor."""
    limit = np.partition(values, count - 1)[count - 1] if len(values) > count else np.inf
    places = np.flatnonzero((values <= limit) & (values < np.inf))
    return places[np.argsort(values[places], kind="stable")[:count]]


def _extended(
    beam: Partials, durations: Singles, children: Children, parent: Ints, job: Ints
) -> Partials:
    rows = np.arange(len(parent))
    side = children.side[parent]
    duration = durations[side, :, job]
    through = np.cumsum(duration, axis=1)
    ends = beam.ends[parent]
    # A job's end is the latest, over the machines that it could have waited for, of what follows.
    waited = np.maximum.accumulate(ends[rows, side] - through + duration, axis=1)
    ends[rows, side] = waited + through
    work = beam.work[parent]
    work[rows, side] += duration
    is_open = beam.is_open[parent]
    is_open[rows, job] = False
    flow_time = beam.flow_time[parent] + ends[:, FRONT, -1]
    return Partials(ends, work, is_open, flow_time, children.weighted_idle[parent, job])


@kernel
def rate(beam: Partials, level: Level, children: Children, scratch: Scratch) -> None:
    if level.guide.by_flow_time:
        by_flow_time(beam, level, children, scratch)
    else:
        by_makespan(beam, level, children, scratch)


@step
def by_makespan(beam: Partials, level: Level, children: Children, scratch: Scratch) -> None:
    """Each row grows at the side where fewer jobs can still beat the cutoff."""
    for row in range(len(beam.ends)):
        fewest = np.inf
        for side in range(2):
            rate_side(beam, level, row, side, scratch)
            bound = scratch.bound[side]
            count = 0.0
            for job in range(len(bound)):
                if beam.is_open[row, job] and bound[job] < level.guide.cutoff:
                    # Where the sides tie, the one with the higher bounds counts for less.
                    count += 2 - bound[job] / level.guide.cutoff / len(bound)
            if count < fewest:
                fewest = count
                children.side[row] = side
        bound = scratch.bound[children.side[row]]
        idle = scratch.idle[children.side[row]]
        by_idle = (1 - level.placed) * level.guide.idle_weight
        for job in range(len(bound)):
            is_child = beam.is_open[row, job] & (bound[job] < level.guide.cutoff)
            rating = bound[job] * (level.placed + by_idle * idle[job])
            children.rating[row, job] = rating if is_child else np.inf


@step
def rate_side(beam: Partials, level: Level, row: int, side: int, scratch: Scratch) -> None:
    """For each job added there, find the one-machine bound and the sum of the idle shares."""
    machines = len(level.loads)
    ends = beam.ends[row]
    work = beam.work[row]
    end = scratch.end
    bound = scratch.bound[side]
    idle = scratch.idle[side]
    other_idle = float32(0)
    for machine in range(machines):
        other_idle += float32(1) - work[1 - side, machine] / (ends[1 - side, machine] + float32(1))
    for job in range(len(end)):
        end[job] = bound[job] = 0
        idle[job] = other_idle + float32(machines)
    for machine in range(machines):
        mirrored = machines - 1 - machine
        free = ends[side, machine]
        done = work[side, machine]
        left = level.loads[mirrored if side else machine] - done - work[1 - side, mirrored]
        rest = left + ends[1 - side, mirrored]
        duration = level.durations[side, machine]
        for job in range(len(end)):
            start = end[job] if end[job] > free else free
            end[job] = start + duration[job]
            bound[job] = bound[job] if bound[job] > start + rest else start + rest
            idle[job] -= (done + duration[job]) / (end[job] + float32(1))


@step
def by_flow_time(beam: Partials, level: Level, children: Children, scratch: Scratch) -> None:
    """Idle time counts the more, the earlier its machine is on the route."""
    machines = level.durations.shape[1]
    end = scratch.end
    by_idle = (1 - level.placed) * level.guide.idle_weight
    for row in range(len(beam.ends)):
        idle = children.weighted_idle[row]
        for job in range(len(end)):
            end[job] = 0
            idle[job] = beam.weighted_idle[row]
        for machine in range(machines):
            free = beam.ends[row, FRONT, machine]
            weight = float32(level.placed * (machines - machine) + 1 + machines / 2)
            duration = level.durations[FRONT, machine]
            for job in range(len(end)):
                start = end[job] if end[job] > free else free
                end[job] = start + duration[job]
                idle[job] += weight * (start - free)
        for job in range(len(end)):
            rating = level.placed * (beam.flow_time[row] + end[job]) + by_idle * idle[job]
            children.rating[row, job] = rating if beam.is_open[row, job] else np.inf
