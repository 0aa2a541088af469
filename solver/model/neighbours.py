"""Neighbours on a machine: the room for a changeover, and whose turn it is within a moment."""

from collections import Counter
from dataclasses import replace
from functools import cache
from heapq import nsmallest
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.flow_shops import jobs_in_order
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.schedule import Schedule

_MOST_ORDERS = 2000  # kept at each step: all that matter for eight families in one moment
_MOST_STEPS = 200_000  # for one moment; with more operations in it, fewer orders are kept


class _Order(NamedTuple):
    """The beginning of a machine's sequence."""

    broken: int  # changeovers that have no room
    changeover: int
    chain: Any  # (last operation, the chain before it), or None


def room_for_changeover(schedule: Schedule, operations: Ints, free: Ints) -> Ints:
    """The working time before each of these operations, whose machine is `free` from then."""
    shop = schedule.instance
    machines = schedule.machines
    starts = schedule.starts[operations]
    if (progress := shop.progress) is not None:
        free = np.maximum(free, progress.changeover_release(operations, machines[operations]))
    room: Ints = starts - free
    if shop.calendars:
        calendars = [shop.calendars[machine] for machine in machines[operations].tolist()]
        spans = zip(calendars, free.tolist(), starts.tolist(), strict=True)
        room = np.array([c.worked(end) - c.worked(begin) for c, begin, end in spans], np.int64)
    return np.maximum(room, 0)


def with_best_turns(schedule: Schedule) -> Schedule:
    """Order operations of no length that share a machine and a moment, which times cannot do.

    The order leaves the fewest changeovers without room, and then takes the least changeover.
    """
    shop = schedule.instance
    if shop.changeovers is not None:
        schedule = _best_on_each_machine(schedule, shop.changeovers)
    return with_one_job_order(schedule) if shop.permutation else schedule


def with_one_job_order(schedule: Schedule) -> Schedule:
    """In a flow shop, let operations that share a moment take their turns in the jobs' order."""
    shop = schedule.instance
    if (schedule.ends > schedule.starts).all():
        return schedule
    # Only jobs that tie on every machine leave a choice. Each machine proposes an order for them.
    proposals = np.argsort(schedule.sequence).reshape(shop.jobs, -1).T
    return min((_job_by_job(schedule, places) for places in proposals), key=_changeover_rank)


def _job_by_job(schedule: Schedule, tie_break: Ints) -> Schedule:
    shop = schedule.instance
    jobs = jobs_in_order(shop, schedule.starts, schedule.ends, tie_break)
    # Started work keeps the order of its numbers, which decides the family that it leaves.
    return replace(schedule, turns=np.where(shop.started, 0, np.argsort(jobs)[shop.job]))


def _changeover_rank(schedule: Schedule) -> tuple[int, int]:
    before = schedule.machine_predecessors
    free = np.where(before == UNSET, 0, schedule.ends[before])
    room = room_for_changeover(schedule, np.arange(len(schedule)), free)
    broken = (room < schedule.changeovers) & ~schedule.instance.started
    return int(broken.sum()), int(schedule.changeovers.sum())


def _best_on_each_machine(schedule: Schedule, table: Changeovers) -> Schedule:
    shop = schedule.instance
    order = schedule.sequence
    open_turn = ((schedule.durations == 0) & ~shop.started)[order]
    machines = schedule.machines[order]
    starts = schedule.starts[order]
    tied = np.append(False, open_turn[1:] & open_turn[:-1] & (starts[1:] == starts[:-1]))
    tied[1:] &= machines[1:] == machines[:-1]
    turns = np.argsort(order)
    for machine in np.unique(machines[tied]).tolist():
        places = np.flatnonzero(machines == machine)
        turns[_best_sequence(schedule, table, order[places], tied[places])] = places
    return replace(schedule, turns=turns)


def _best_sequence(schedule: Schedule, table: Changeovers, order: Ints, tied: Flags) -> list[int]:
    """Held and Karp's recursion along one machine; `tied` ones may swap with the one before."""
    machine = schedule.machines[order[0]]
    moment = np.cumsum(~tied) - 1
    free = np.append(0, schedule.ends[order])[np.flatnonzero(~tied)][moment]
    room = room_for_changeover(schedule, order, free).tolist()
    family = table.family[schedule.alternatives[order]].tolist()

    @cache
    def between(before: int, after: int) -> int:
        return int(table.between(machine, np.array(before), np.array(after)))

    best = {int(table.initial[machine]): _Order(0, 0, None)}  # by the family that they leave
    for _, group in groupby(range(len(order)), moment.tolist().__getitem__):
        alike: dict[tuple[int, int], list[int]] = {}
        for place in group:
            alike.setdefault((family[place], room[place]), []).append(int(order[place]))
        counts = Counter({kind: len(operations) for kind, operations in alike.items()})
        kept = min(_MOST_ORDERS, 1 + _MOST_STEPS // (counts.total() * len(counts)))
        orders = {(last, tuple(counts.values())): each for last, each in best.items()}
        for turn in range(counts.total()):
            longer: dict[tuple[int, tuple[int, ...]], _Order] = {}
            for (last, left), (broken, total, chain) in orders.items():
                for k, ((new, space), operations) in enumerate(alike.items()):
                    if left[k]:
                        time = between(last, new)
                        key = (*left[:k], left[k] - 1, *left[k + 1 :])
                        fails = time > (0 if turn else space)
                        one = _Order(broken + fails, total + time, (operations[-left[k]], chain))
                        longer[new, key] = min(longer.get((new, key), one), one, key=_rank)
            keys = nsmallest(kept, longer, key=lambda key: _rank(longer[key]))
            orders = {key: longer[key] for key in keys}
        best = {last: each for (last, _), each in orders.items()}
    sequence = []
    chain = min(best.values(), key=_rank).chain
    while chain:
        operation, chain = chain
        sequence.append(operation)
    return sequence[::-1]


def _rank(order: _Order) -> tuple[int, int]:
    return order.broken, order.changeover
