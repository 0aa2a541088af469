"""Whether a schedule is feasible, judged from the definition and apart from the decoders."""

from collections.abc import Iterator

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.neighbours import room_for_changeover
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import moment


def violations(schedule: Schedule, among: Ints | None = None) -> list[str]:
    """One sentence for each broken rule; none if the schedule is feasible.

    For an incomplete schedule, `among` lists the operations that it has, in rising order.
    """
    if faults := list(_malformed(schedule)):
        return faults
    present = np.full(len(schedule), among is None)
    if among is not None:
        present[among] = True
    rules = (_off_its_time, _too_early, _out_of_order, _off_shift, _overlaps, _short_changeovers)
    return [sentence for rule in (*rules, _overtaking) for sentence in rule(schedule, present)]


def _malformed(schedule: Schedule) -> Iterator[str]:
    shop = schedule.instance
    starts = schedule.starts
    chosen = schedule.alternatives
    turns = chosen if schedule.turns is None else schedule.turns
    for what, column in {"starts": starts, "machines": chosen, "turns": turns}.items():
        if column.shape != (shop.operations,):
            yield f"The schedule has {column.size} {what} for {shop.operations} operations."
            return
    if starts.dtype.kind != "i" or not -NEVER < int(starts.min()) <= int(starts.max()) < NEVER:
        yield "The schedule's times are not whole ticks that fit 64 bits."
    foreign = (chosen < shop.alternative_start[:-1]) | (chosen >= shop.alternative_start[1:])
    for operation in np.flatnonzero(foreign | (chosen.dtype.kind not in "iu")):
        yield f"{shop.describe(operation)} is not given one of its own machines."


def _off_its_time(schedule: Schedule, present: Flags) -> Iterator[str]:
    shop = schedule.instance
    times = schedule.instance.fixed_start
    if shop.progress:
        times = np.where(shop.started, shop.progress.started, times)
    for operation in np.flatnonzero(present & (times != UNSET) & (times != schedule.starts)):
        why = "its start is fixed"
        if shop.started[operation]:
            why = "it has already started"
        elif not shop.pinned[operation]:
            why = "it is frozen" if shop.frozen[operation] else "frozen work needs it to start"
        yield f"{_starts(schedule, operation)}, but {why} at {moment(shop, times[operation])}."


def _too_early(schedule: Schedule, present: Flags) -> Iterator[str]:
    shop = schedule.instance
    for operation in np.flatnonzero(present & ~shop.started & (schedule.starts < shop.not_before)):
        time = shop.not_before[operation]
        what = "the plan begins"
        if time == shop.release[shop.job[operation]]:
            what = "the job's release"
        elif time == shop.earliest[operation]:
            what = "its release"
        yield f"{_starts(schedule, operation)}, before {what} at {moment(shop, time)}."


def _out_of_order(schedule: Schedule, present: Flags) -> Iterator[str]:
    shop = schedule.instance
    ends = schedule.ends
    first, second = shop.arcs.T
    if shop.after is None:  # a route holds across a missing step
        known = np.flatnonzero(present | shop.started)
        same_job = shop.job[known[:-1]] == shop.job[known[1:]]
        first = known[:-1][same_job]
        second = known[1:][same_job]
    wait = shop.wait[schedule.alternatives]
    broken = schedule.starts[second] < ends[first] + wait[first]
    broken &= present[first] & present[second] & ~shop.started[second]
    for earlier, later in zip(first[broken], second[broken], strict=True):
        what = "the job's previous operation" if shop.after is None else _name(schedule, earlier)
        then = f" and its wait of {shop.time(wait[earlier])} is over" if wait[earlier] else ""
        end = moment(shop, ends[earlier])
        yield f"{_starts(schedule, later)}, before {what} ends at {end}{then}."


def _off_shift(schedule: Schedule, present: Flags) -> Iterator[str]:
    shop = schedule.instance
    pauses = present & ~shop.started & (schedule.ends - schedule.starts > schedule.durations)
    for operation in np.flatnonzero(pauses).tolist():
        start = int(schedule.starts[operation])
        opens = shop.calendars[schedule.machines[operation]].next_open(start)
        if opens > start:
            yield (
                f"{_starts(schedule, operation)}, "
                f"but the machine does not work until {moment(shop, opens)}."
            )
        elif shop.unbroken[schedule.alternatives[operation]]:
            yield f"{_starts(schedule, operation)} and pauses for a break, but it is unbroken."


def _overlaps(schedule: Schedule, present: Flags) -> Iterator[str]:
    """Each operation that starts while its machine is busy, with the one that holds it longest.

    A machine's sequence is sorted by end within a start, which lets a zero duration stand at either
    edge of another operation, but not inside it. Started work comes first, and is not judged.
    """
    shop = schedule.instance
    order = schedule.sequence[present[schedule.sequence]]
    machine = schedule.machines.tolist()
    starts = schedule.starts.tolist()
    ends = schedule.ends.tolist()
    started = shop.started.tolist()

    def span(operation: int) -> str:
        return f"from {moment(shop, starts[operation])} to {moment(shop, ends[operation])}"

    holder = UNSET
    for operation in order.tolist():
        same_machine = holder != UNSET and machine[operation] == machine[holder]
        if same_machine and starts[operation] < ends[holder] and not started[operation]:
            how = "overlaps" if ends[operation] > starts[holder] else "comes before the started"
            yield (
                f"{_name(schedule, operation)} runs {span(operation)} and {how} "
                f"{_name(schedule, holder)}, which runs {span(holder)}."
            )
        if not same_machine or ends[operation] > ends[holder]:
            holder = operation


def _short_changeovers(schedule: Schedule, present: Flags) -> Iterator[str]:
    shop = schedule.instance
    if shop.changeovers is None or not present.all():  # a missing one may stand between any two
        return
    needed = schedule.changeovers
    before = schedule.machine_predecessors
    free = np.where(before == UNSET, 0, schedule.ends[before])
    judged = np.flatnonzero((needed > 0) & ~shop.started & (free <= schedule.starts))
    room = room_for_changeover(schedule, judged, free[judged])
    short = room < needed[judged]
    for operation, time in zip(judged[short], room[short], strict=True):
        earlier = before[operation]
        after = (
            "as the machine's first" if earlier == UNSET else f"after {_name(schedule, earlier)}"
        )
        yield (
            f"{_starts(schedule, operation)} {after}, which leaves {shop.time(time)} "
            f"for a changeover of {shop.time(needed[operation])}."
        )


def _overtaking(schedule: Schedule, present: Flags) -> Iterator[str]:
    """Sorted by their places on one machine after another, the jobs must be in order on all.

    Operations of no length that share a moment have the same place, unless changeovers make their
    turns matter.
    """
    shop = schedule.instance
    if not shop.permutation:
        return
    order = schedule.sequence
    differs = (np.diff(schedule.starts[order]) != 0) | (np.diff(schedule.ends[order]) != 0)
    differs |= np.diff(shop.started[order])
    if shop.changeovers is not None:
        differs |= ~shop.started[order[1:]]
    place = np.empty(len(order), np.int64)
    place[order] = np.append(0, np.cumsum(differs))
    places = place.reshape(shop.jobs, -1)
    route = shop.machine[: places.shape[1]].tolist()
    jobs = np.lexsort(places.T[::-1])
    jobs = jobs[~np.isin(jobs, shop.job[~present])]
    gaps = np.diff(places[jobs], axis=0)
    for pair in np.flatnonzero((gaps < 0).any(axis=1)):
        behind = shop.describe_machine(route[(gaps[pair] > 0).argmax()])
        ahead = shop.describe_machine(route[(gaps[pair] < 0).argmax()])
        yield (
            f"{shop.describe_job(jobs[pair + 1])} overtakes {shop.describe_job(jobs[pair])}: it "
            f"comes after it on {behind} and before it on {ahead}, which --permutation forbids."
        )


def _name(schedule: Schedule, operation: int | np.int64) -> str:
    return schedule.instance.describe(operation, int(schedule.machines[operation]))


def _starts(schedule: Schedule, operation: int | np.int64) -> str:
    time = moment(schedule.instance, schedule.starts[operation])
    return f"{_name(schedule, operation)} starts at {time}"
