"""From a sequence of jobs to a schedule, one stage at a time.

One stage, the *pivot*, takes the jobs in that sequence. Later stages take them as they arrive.
Earlier stages do the same with time running backward.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.local_search.stages.line import JOB_BITS, UNABLE, Line

_JOB = (1 << JOB_BITS) - 1
_MAKESPAN_SHARE = 0.2  # of a length, beside the mean end of the last stage's machines


class Plan(NamedTuple):
    """The last schedule that was decoded, and room to decode the next."""

    pivot: int
    # [stages + 2, margin + jobs] After the margin, row s + 1 has the tickets of the jobs as
    # stage s takes them. The first and last rows have those that leave the line.
    queues: Ints
    margin: int
    slot: Ints  # [stages, jobs + slots] each job's machine; then each slot's own number
    free: Ints  # [slots]
    tail: Ints  # [jobs] from its start at a stage to the end of the schedule


def new_plan(line: Line, pivot: int) -> Plan:
    stages, jobs, slots = line.duration.shape
    return Plan(
        pivot=pivot,
        queues=np.zeros((stages + 2, slots + jobs), np.int64),
        margin=slots,
        slot=np.tile(np.arange(-jobs, slots), (stages, 1)),
        free=np.zeros(slots, np.int64),
        tail=np.zeros(jobs, np.int64),
    )


def order_of(line: Line, plan: Plan, sequence: Indices) -> Indices:
    """The alternatives of the sequence's schedule, by the line's stages and its time."""
    decode(line, plan, sequence)
    served = plan.queues[1:-1, plan.margin :] & _JOB
    served[: plan.pivot] = served[: plan.pivot, ::-1]
    stage = np.arange(len(served))[:, None]
    order: Indices = line.alternative[stage, served, plan.slot[stage, served]].ravel()
    return order


@kernel
def decode(line: Line, plan: Plan, sequence: Indices) -> tuple[int, float]:
    """The makespan of these jobs, and their *length*: a smooth measure that stands in for it.

    The length also counts when the other last jobs leave the line, and leave each stage.
    """
    stages = len(line.width)
    stop = plan.margin + len(sequence)
    for place, job in enumerate(sequence):
        plan.queues[plan.pivot + 1, plan.margin + place] = (
            line.head[plan.pivot, job] << JOB_BITS | job
        )
    stage_end = 0.0
    stage_ends = 0.0
    leaving = plan.queues[0, :stop]
    for turn in range(stages):
        stage = plan.pivot + turn
        is_forward = stage < stages
        if not is_forward:
            stage = stages - 1 - turn
        arriving = plan.queues[stage + 1, plan.margin : stop]
        if stage == plan.pivot - 1:
            _turn_back(line, plan, arriving)
        leaving = plan.queues[stage + 2 if is_forward else stage, :stop]
        if line.is_uniform[stage]:
            _serve_on_first_free(line, plan, stage, arriving, leaving)
        else:
            _serve_on_first_done(line, plan, stage, arriving, leaving[plan.margin :])
        gap = stage + 1 if is_forward else stage
        last_jobs = min(line.width[stage], len(sequence))
        if line.has_waits[gap]:
            # Releases scatter the jobs so widely that sorting them all would take quadratic time.
            leaves_line = gap == 0 or gap == stages
            to_sort = last_jobs if leaves_line else len(sequence)
            _delay(leaving[plan.margin :], line.wait[gap], to_sort)
        stage_end = _mean_end(leaving, last_jobs)
        stage_ends += stage_end
    makespan = leaving[stop - 1] >> JOB_BITS
    line_end = _MAKESPAN_SHARE * makespan + (1 - _MAKESPAN_SHARE) * stage_end
    return makespan, line_end + stage_ends / stages


@step
def _serve_on_first_free(line: Line, plan: Plan, stage: int, arriving: Ints, leaving: Ints) -> None:
    """Where machines are alike, the next job takes the machine of the next one to leave.

    So the jobs in work are a sorted window that slides along `leaving`, and nothing has to branch.
    """
    width = line.width[stage]
    duration = line.shortest[stage]
    slot = plan.slot[stage]
    first = plan.margin - width
    for each in range(width):
        # An idle machine holds a job beyond the real ones, which ended before time 0.
        leaving[first + each] = -1 << JOB_BITS | (len(duration) + each)
    for place in range(len(arriving)):
        job = index(arriving[place] & _JOB)
        left = leaving[index(first + place)]
        slot[job] = slot[index(left & _JOB)]
        ticket = (max(left, arriving[place]) & ~_JOB) + (duration[job] << JOB_BITS | job)
        for other in range(first + place + 1, plan.margin + place):
            held = leaving[index(other)]
            leaving[index(other)] = min(held, ticket)
            ticket = max(held, ticket)
        leaving[index(plan.margin + place)] = ticket


@step
def _serve_on_first_done(line: Line, plan: Plan, stage: int, arriving: Ints, leaving: Ints) -> None:
    """Each job goes to the machine that ends it first."""
    duration = line.duration[stage]
    for slot in range(line.width[stage]):
        plan.free[slot] = 0
    for place in range(len(arriving)):
        job = index(arriving[place] & _JOB)
        arrival = arriving[place] >> JOB_BITS
        least = UNABLE
        chosen = 0
        for slot in range(line.width[stage]):
            end = max(plan.free[slot], arrival) + duration[job, index(slot)]
            chosen = slot if end < least else chosen
            least = min(least, end)
        plan.free[index(chosen)] = least
        plan.slot[stage, job] = chosen
        _enqueue(leaving, place, least << JOB_BITS | int(job))


@step
def _turn_back(line: Line, plan: Plan, arriving: Ints) -> None:
    """Queue the jobs for the stage before the pivot, by how long the rest takes after each."""
    for each in range(len(plan.tail)):
        plan.tail[each] = line.wait[-1, each]
    for stage in range(len(line.width) - 1, plan.pivot - 1, -1):
        served = plan.queues[stage + 1, plan.margin :]
        duration = line.duration[stage]
        slots = plan.slot[stage]
        wait = line.wait[stage]
        for slot in range(line.width[stage]):
            plan.free[slot] = 0
        for place in range(len(arriving)):
            job = index(served[index(len(arriving) - 1 - place)] & _JOB)
            own = index(slots[job])
            tail = max(plan.tail[job], plan.free[own]) + duration[job, own]
            plan.free[own] = tail
            plan.tail[job] = tail + wait[job]
            if stage == plan.pivot:
                _enqueue(arriving, place, plan.tail[job] << JOB_BITS | job)


@step
def _delay(queue: Ints, wait: Ints, to_sort: int) -> None:
    """Add each job's wait to its ticket. So many of the latest tickets end up in their places."""
    for place in range(len(queue)):
        ticket = queue[place] + (wait[queue[place] & _JOB] << JOB_BITS)
        first = max(place - to_sort, 0)
        _enqueue(queue[first:], place - first, ticket)


@step
def _enqueue(queue: Ints, length: int, ticket: int) -> None:
    """Put a ticket into a sorted queue of this length."""
    place = length
    while place > 0 and queue[index(place - 1)] > ticket:
        queue[index(place)] = queue[index(place - 1)]
        place -= 1
    queue[index(place)] = ticket


@step
def _mean_end(queue: Ints, count: int) -> float:
    """Of the last so many jobs."""
    total = 0
    for place in range(len(queue) - count, len(queue)):
        total += queue[place] >> JOB_BITS
    return total / count
