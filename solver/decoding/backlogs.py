"""Where a crowded machine keeps the work that is not in its queue.

Giffler-Thompson looks through a machine's whole queue for each operation, which takes quadratic
time. So the queue of a crowded machine holds only the most urgent of the operations that are
ready. The others wait in heaps, and a schedule of n operations takes time n log n.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Flags
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.heaps import Heaps, first_key, first_task, new_heaps, pop, push
from swarmshop.solver.decoding.queues import Queues, dequeue, enqueue
from swarmshop.solver.decoding.rule import Rule

_MOST_UNCROWDED = 1000  # a machine with no more alternatives than this is never crowded
_LOOKS = 5_000_000  # operations × the room in a queue
_LEAST_ROOM = 64


class Backlogs(NamedTuple):
    room: int  # in the queue of a crowded machine
    is_crowded: Flags  # [machines]
    has_served: Flags  # [machines] since its queue was last filled
    coming: Heaps  # those that are not yet ready, by when they will be
    ranked: Heaps  # those that are ready, by their rank or their apparent cost with no slack
    # Under the rule of apparent cost, those that may still have slack, by their cost at time 0.
    # Their costs all rise at the same rate, so that order holds until their slack runs out.
    early: Heaps


def is_crowded(shop: Shop) -> bool:
    """Has it a crowded machine?"""
    return len(shop.job) > _MOST_UNCROWDED and bool(_crowded_machines(shop).any())


def backlogs_for(shop: Shop) -> Backlogs | None:
    """Where no machine is crowded, None gets the decoders compiled without backlogs."""
    return new_backlogs(shop) if is_crowded(shop) else None


def new_backlogs(shop: Shop) -> Backlogs:
    """They start empty, and each schedule leaves them so."""
    return Backlogs(
        room=_room(shop),
        is_crowded=_crowded_machines(shop),
        has_served=np.zeros(len(shop.machine_start) - 1, np.bool_),
        coming=new_heaps(shop.machine_start),
        ranked=new_heaps(shop.machine_start),
        early=new_heaps(shop.machine_start),
    )


def _room(shop: Shop) -> int:
    return max(_LOOKS // len(shop.job), _LEAST_ROOM)


def _crowded_machines(shop: Shop) -> Flags:
    return np.diff(shop.machine_start) > max(_room(shop), _MOST_UNCROWDED)


@step
def next_ready(shop: Shop, queues: Queues, backlogs: Backlogs, machine: index) -> int:
    """When the first of the coming operations will be ready."""
    if backlogs.coming.size[machine] == 0:
        return NEVER
    return int(queues.ready[shop.owner[first_task(backlogs.coming, machine)]])


@step
def refill(
    shop: Shop, queues: Queues, backlogs: Backlogs, machine: index, rule: Rule, now: int
) -> None:
    """Fill the machine's queue with the most urgent of what is ready by `now`."""
    backlogs.has_served[machine] = False
    bottom = shop.machine_start[machine]
    while next_ready(shop, queues, backlogs, machine) <= now:
        put_back(shop, shop.plant, queues, backlogs, pop(backlogs.coming, machine), rule)
    if queues.top[machine] - bottom >= backlogs.room - 1:
        # One must compete for its place again, or work that is never chosen would fill the queue.
        # That is the last by rank. Where ranks are not used, it is the one that came first.
        place = queues.top[machine] - 1 if len(rule.priority) else bottom
        put_back(shop, shop.plant, queues, backlogs, dequeue(queues, machine, index(place)), rule)
    while queues.top[machine] - bottom < backlogs.room:
        if backlogs.ranked.size[machine] + backlogs.early.size[machine] == 0:
            break
        enqueue(shop, queues, most_urgent(shop, backlogs, machine, rule, now))


@step
def put_back(
    shop: Shop, plant: Plant | None, queues: Queues, backlogs: Backlogs, task: index, rule: Rule
) -> None:
    """Put an operation that is ready into the backlog. One with a fixed start comes out first."""
    heaps = backlogs.ranked
    key = float(queues.rank[task])
    if plant is not None:
        if plant.tasks[task].fixed >= 0:
            key = -np.inf
        elif len(rule.priority):
            heaps = backlogs.early
            key = (rule.due[task] - shop.duration[task]) / rule.slack_scale - rule.priority[task]
    push(heaps, shop.machine[task], task, key)


@step
def most_urgent(shop: Shop, backlogs: Backlogs, machine: index, rule: Rule, now: int) -> index:
    """Take it out of the backlog. Changeovers and breaks count only once it is in the queue."""
    early = backlogs.early
    ranked = backlogs.ranked
    while early.size[machine]:
        task = first_task(early, machine)
        if now + shop.duration[task] < rule.due[task]:
            break
        push(ranked, machine, pop(early, machine), -rule.priority[task])
    is_early = first_key(early, machine) - now / rule.slack_scale < first_key(ranked, machine)
    return pop(early if is_early else ranked, machine)
