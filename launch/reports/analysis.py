"""What a schedule says about its shop: how busy each machine is, and what holds up the end."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Floats, Ints
from swarmshop.solver.model.earliest import changeover_release, earliest_start, machine_ready
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.schedule import Schedule


def busy_ticks(schedule: Schedule) -> Ints:
    """[machines] The working time that each machine spends on operations."""
    shop = schedule.instance
    work = schedule.durations.copy()
    for step in np.flatnonzero(shop.started).tolist():  # it took what it took
        calendar = shop.machine_calendars[schedule.machines[step]]
        start, end = int(schedule.starts[step]), int(schedule.ends[step])
        work[step] = calendar.worked(end) - calendar.worked(start)
    return _by_machine(schedule, work)


def changeover_ticks(schedule: Schedule) -> Ints:
    """[machines]"""
    return _by_machine(schedule, schedule.changeovers)


def percent_of_working_time(schedule: Schedule, ticks: Ints) -> Floats:
    """[machines] As a share of each machine's working time up to the makespan."""
    end = schedule.makespan_ticks
    worked = [calendar.worked(end) for calendar in schedule.instance.machine_calendars]
    return ticks / np.maximum(worked, 1) * 100


def busy_percent(schedule: Schedule) -> Floats:
    return percent_of_working_time(schedule, busy_ticks(schedule))


def _by_machine(schedule: Schedule, amounts: Ints) -> Ints:
    sums = np.zeros(schedule.instance.machines, dtype=np.int64)
    np.add.at(sums, schedule.machines, amounts)
    return sums


def predecessors(schedule: Schedule) -> list[list[tuple[int, int]]]:
    """For each operation, those that it follows, each with the time at which its wait is over."""
    shop = schedule.instance
    passed = (schedule.ends + shop.wait[schedule.alternatives]).tolist()
    found: list[list[tuple[int, int]]] = [[] for _ in passed]
    for before, after in shop.arcs.tolist():
        found[after].append((before, passed[before]))
    return found


class Chains(NamedTuple):
    """Each operation's chain: the operations of which each starts as soon as the last lets it.

    Waits, changeovers and closed time may lie between them. A chain begins at a release, at `now`,
    or with work that has started or is fixed. In a schedule with needless waits there may be no
    such chain, and then this is the one whose first operation waits least.
    """

    held_by: list[int]  # or UNSET
    slack: list[int]  # how much earlier the chain's first operation could start

    def tightest(self, steps: list[int]) -> int:
        return min(reversed(steps), key=self.slack.__getitem__)

    def ending_in(self, step: int) -> list[int]:
        path = [step]
        while self.held_by[path[-1]] != UNSET:
            path.append(self.held_by[path[-1]])
        return path[::-1]


def chains(schedule: Schedule) -> Chains:
    shop = schedule.instance
    links = predecessors(schedule)
    starts = schedule.starts.tolist()
    ends = schedule.ends.tolist()
    machines = schedule.machines.tolist()
    alternatives = schedule.alternatives.tolist()
    ahead = schedule.machine_predecessors.tolist()
    changeovers = schedule.changeovers.tolist()
    released = shop.not_before.tolist()
    pinned = (shop.started | (shop.fixed_start != UNSET)).tolist()
    if shop.progress:
        # Started work may overlap, and then that which ends last holds the machine.
        facts = sorted(np.flatnonzero(shop.started).tolist(), key=ends.__getitem__)
        holder = {machines[step]: step for step in facts}
        for step in np.flatnonzero(np.isin(ahead, facts)).tolist():
            links[step].append((holder[machines[step]], ends[holder[machines[step]]]))
    held_by = [UNSET] * len(starts)
    slack = [0] * len(starts)
    seen = [False] * len(starts)

    for step in _causes_first(schedule, links):
        if not pinned[step]:
            alternative = alternatives[step]
            start = starts[step]
            before = ahead[step]
            free = 0 if before == UNSET else ends[before]
            if changeovers[step] and free < changeover_release(shop, alternative):
                before = UNSET  # The changeover waits for `now`, and not for the machine.
            free = machine_ready(shop, alternative, free, changeovers[step])
            options = []
            for cause, ready in [(UNSET, released[step]), (before, free), *links[step]]:
                first = earliest_start(shop, alternative, ready) if ready < start else start
                idle = max(start - first, 0)
                if cause == UNSET:
                    options.append((idle, -ready, True, UNSET))
                elif not idle and seen[cause]:
                    options.append((slack[cause], -ready, False, cause))
            slack[step], _, _, held_by[step] = min(options)
        seen[step] = True
    return Chains(held_by, slack)


def _causes_first(schedule: Schedule, links: list[list[tuple[int, int]]]) -> Iterator[int]:
    """By time, which alone does not order operations of no length."""
    ahead = schedule.machine_predecessors.tolist()
    met = {UNSET}
    started = schedule.instance.started  # facts have no causes, and may contradict their order
    stack = np.lexsort((schedule.ends, schedule.starts))[::-1].tolist()
    met.update(facts := np.flatnonzero(started).tolist())
    yield from facts
    while stack:  # ~step stands for a step whose causes are above it
        if (step := stack.pop()) < 0:
            yield ~step
        elif step not in met:
            met.add(step)
            causes = (ahead[step], *(before for before, _ in links[step]))
            stack += [~step, *(cause for cause in causes if cause not in met)]


def critical_path(schedule: Schedule, found: Chains | None = None) -> list[int]:
    """A chain that ends at the makespan."""
    last = np.flatnonzero(schedule.ends == schedule.makespan_ticks)
    found = found or chains(schedule)
    return found.ending_in(found.tightest(last.tolist()))
