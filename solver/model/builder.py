"""From a caller's lists and arrays to checked columns. `Instance.from_jobs` assembles them."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.errors import InputError, unknown
from swarmshop.solver.model.limits import MAX_OPERATIONS, check_size
from swarmshop.solver.model.ticks import Time, exact


class Routes(NamedTuple):
    lengths: list[int]  # [jobs]
    machine: list[int | str]  # [operations] a number or a name
    duration: list[Time]  # [operations]


def routes_of(jobs: Any) -> Routes:
    routes = Routes([], [], [])
    named = jobs.items() if isinstance(jobs, Mapping) else enumerate(_listed(jobs, "jobs"))
    for job, route in named:
        steps = _listed(route, f"Job {job!r}")
        if not steps:
            raise InputError(f"Job {job!r} has no operations. Leave it out.")
        check_size(operations=len(routes.machine) + len(steps))
        routes.lengths.append(len(steps))
        for position, step in enumerate(steps):
            try:
                machine, duration = _pair(step)
                routes.machine.append(_machine(machine))
                routes.duration.append(_time(duration, "the duration"))
            except InputError as error:
                raise InputError(f"Job {job!r}, operation {position}: {error}") from None
    return routes


def paired(machines: Any, durations: Any) -> list[list[tuple[Any, Any]]]:
    """Two tables with one row for each job, as one list of (machine, duration) for each job."""
    routes = _listed(machines, "machines")
    times = _listed(durations, "durations")
    if len(routes) != len(times):
        raise InputError(f"machines has {len(routes)} rows, but durations has {len(times)}.")
    jobs = []
    for job, (machine_row, duration_row) in enumerate(zip(routes, times, strict=True)):
        route = _listed(machine_row, f"machines[{job}]")
        time = _listed(duration_row, f"durations[{job}]")
        if len(route) != len(time):
            raise InputError(f"Job {job} has {len(route)} machines, but {len(time)} durations.")
        jobs.append(list(zip(route, time, strict=True)))
    return jobs


def releases_of(releases: Any, jobs: Sequence[Any]) -> list[Time]:
    if releases is None:
        return [0] * len(jobs)
    if isinstance(releases, Mapping):
        for stranger in releases.keys() - set(jobs):
            raise InputError(f"releases names job {stranger!r}, which the shop does not have.")
        releases = [releases.get(job, 0) for job in jobs]
    times = _listed(releases, "releases")
    if len(times) != len(jobs):
        raise InputError(f"There are {len(jobs)} jobs, but {len(times)} releases.")
    return [_time(t, f"Job {job!r}: the release") for job, t in zip(jobs, times, strict=True)]


def numbered(
    machine: list[int | str], declared: Any
) -> tuple[list[int], int, tuple[str, ...] | None]:
    """Each operation's machine index, the number of machines, and their names if they have any."""
    numbers = [m for m in machine if isinstance(m, int)]
    if 0 < len(numbers) < len(machine):
        raise InputError("Some machines are names and some are numbers. Use one or the other.")
    if isinstance(declared, Iterable):
        names = tuple(map(str, _listed(declared, "machines")))
    elif numbers:
        return numbers, max(numbers) + 1 if declared is None else declared, None
    else:
        names = tuple(map(str, dict.fromkeys(machine)))
        if declared not in (None, len(names)):
            raise InputError(
                f"machines is {declared!r}, but the jobs name {len(names)}. "
                "For idle machines, pass the list of all names."
            )
    index = {name: position for position, name in enumerate(names)}
    try:
        return numbers or [index[str(m)] for m in machine], len(names), names
    except KeyError as error:
        raise unknown("machine", error.args[0], names) from None


def _listed(items: Any, what: str) -> list[Any]:
    if hasattr(items, "__array__"):  # a data frame would iterate over its headings
        items = np.asarray(items)
        items = items if items.ndim else items.item()
    if not isinstance(items, Iterable) or isinstance(items, str | bytes | Mapping | Set):
        raise InputError(f"{what} must be a list, not {reprlib.repr(items)}.")
    listed = list(islice(items, MAX_OPERATIONS + 1))
    check_size(operations=len(listed))
    return listed


def _pair(step: Any) -> Any:
    is_row = isinstance(step, tuple | list) or (isinstance(step, np.ndarray) and step.ndim)
    if not is_row or len(step) != 2:
        raise InputError(f"{reprlib.repr(step)} is not a pair (machine, duration).")
    return step


def _machine(machine: Any) -> int | str:
    if isinstance(machine, str):
        return str(machine)
    if isinstance(machine, list | tuple | Set | np.ndarray):
        raise InputError(
            "for a choice of machines (a flexible job shop), use Instance.from_tables."
        )
    number = _time(machine, "the machine")
    if not isinstance(number, int):
        raise InputError(f"the machine {machine} is neither a whole number nor a name.")
    return number


def _time(value: Any, what: str) -> Time:
    try:
        time = exact(value)
    except InputError as error:
        shown = "" if isinstance(value, int) else f" {reprlib.repr(value)}"
        raise InputError(f"{what}{shown} {error}") from None
    if time < 0:
        raise InputError(f"{what} {time} is negative.")
    return time
