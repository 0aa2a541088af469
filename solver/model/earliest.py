"""How early an alternative can run under changeovers and calendars.

The kernels have the same rule in compiled/plant.py. The validator and CP-SAT state it for
themselves, so that they can catch a mistake in it.
"""

from typing import Any

from swarmshop.solver.model.limits import UNSET

Shop = Any  # an Instance, which may be under construction


def changeover_time(shop: Shop, before: int, alternative: int) -> int:
    """`before` is the alternative that its machine ran last, or UNSET if there was none."""
    if (table := shop.changeovers) is None:
        return 0
    machine = shop.machine[alternative]
    family = table.initial[machine] if before == UNSET else table.family[before]
    return int(table.between(machine, family, table.family[alternative]))


def changeover_release(shop: Shop, alternative: int) -> int:
    """Its changeover begins no earlier than `now`, unless it had already begun."""
    if shop.progress is None:
        return 0
    return int(shop.progress.changeover_release(shop.owner[alternative], shop.machine[alternative]))


def machine_ready(shop: Shop, alternative: int, free: int, changeover: int) -> int:
    """When a machine that comes `free` then has done this changeover for the alternative."""
    if not changeover:
        return free
    begin = max(free, changeover_release(shop, alternative))
    return int(shop.calendar_of(alternative).finish(begin, changeover))


def earliest_start(shop: Shop, alternative: int, ready: int) -> int:
    """Its first start in its machine's calendar, once both its job and its machine are `ready`."""
    if not shop.calendars:
        return ready
    work = int(shop.duration[alternative])
    return int(shop.calendar_of(alternative).first_start(ready, work, shop.unbroken[alternative]))


def end_of(shop: Shop, alternative: int, start: int) -> int:
    return int(shop.calendar_of(alternative).finish(start, int(shop.duration[alternative])))
