"""A calendar that all machines share changes nothing but the clock.

Working time stands still during its breaks. A shop that is counted in working time has no
calendar, and the same machine sequences have the shortest makespan on either scale.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.calendar import ALWAYS, Calendar
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective

# The features that take no notice of a break. Waits and lateness go on during one, unbroken work
# must avoid it, and fixed starts and started work may lie in it.
_CONVERTIBLE = frozenset({
    "after", "alternative_start", "calendars", "changeovers", "divisor", "due", "earliest",
    "permutation", "weight", "weight_decimals",
})  # fmt: skip


def common_calendar(instance: Instance, objective: Objective) -> Calendar:
    """The calendar in whose working time the shop can be solved exactly, or else `ALWAYS`."""
    if not (instance.calendars and objective.is_makespan and instance.features <= _CONVERTIBLE):
        return ALWAYS
    calendar, *others = {instance.calendars[machine] for machine in np.unique(instance.machine)}
    # Work of no length that is released in a break is done there, at a moment that working time
    # cannot name.
    releases = instance.not_before[instance.owner[instance.duration == 0]]
    is_named = clock_times(calendar, _each(calendar.worked, releases)) == releases
    return calendar if not others and is_named.all() else ALWAYS


def in_working_time(instance: Instance, calendar: Calendar) -> Instance:
    """The shop without its common calendar. Due dates stay, as the makespan ignores them."""
    if not calendar:
        return instance
    return replace(
        instance,
        calendars=(),
        release=_each(calendar.worked, instance.release),
        earliest=_each(calendar.worked, instance.earliest),
    )


def clock_times(calendar: Calendar, worked: Ints) -> Ints:
    """The first moments by which so much has been worked."""
    return _each(lambda work: calendar.finish(0, work), worked) if calendar else worked


def clock_starts(calendar: Calendar, starts: Ints, durations: Ints) -> Ints:
    """Work that would start as a break begins starts after it, unless it has no length."""
    first_tick = np.minimum(durations, 1)
    return clock_times(calendar, starts + first_tick) - first_tick


def _each(convert: Callable[[int], int], times: Ints) -> Ints:
    converted = [convert(time) for time in times.ravel().tolist()]
    return np.array(converted, np.int64).reshape(times.shape)
