"""Checks on a new `Instance`. The kernels check no index, so all that they rely on is here."""

from typing import Any

import numpy as np

from swarmshop.solver.errors import InputError, ShopError
from swarmshop.solver.model.columns import COLUMNS, Scope
from swarmshop.solver.model.fixed_starts import check_fixed_starts
from swarmshop.solver.model.flow_shops import check_route
from swarmshop.solver.model.limits import NEVER, UNSET, check_horizon, check_size

Shop = Any  # an Instance under construction


def column(values: Any, field: str, size: int | None = None, *, is_flags: bool = False) -> Any:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in ("b" if is_flags else "iu"):
        raise InputError(f"{field} must be a row of whole numbers. See Instance.from_jobs.")
    if size not in (None, len(array)):
        raise InputError(f"{field} has {len(array)} entries, but needs {size}.")
    return np.require(array, np.bool_ if is_flags else np.int64, ["C", "A", "W"])


def count(value: Any, field: str) -> int:
    if not isinstance(value, int | np.integer) or value < (field == "divisor"):
        raise InputError(f"{field} must be a count, not {value!r}.")
    return int(value)


def check_structure(shop: Shop) -> None:
    sizes = {name: getattr(shop, name) for name in ("jobs", "machines", "operations")}
    check_size(**sizes, alternatives=shop.alternatives, arcs=np.size(shop.after) // 2)
    _check_routes(shop)
    _check_alternatives(shop)
    _check_parts(shop)
    _check_names(shop)


def check_meaning(shop: Shop) -> None:
    _check_signs(shop)
    check_horizon(shop.horizon - min(int(shop.due.min()), 0), shop.decimals)
    if shop.after is not None:
        _ = shop.topological  # refuses a circle
    check_route(shop)
    _check_unbroken(shop)
    check_fixed_starts(shop)


def _check_routes(shop: Shop) -> None:
    if not shop.jobs:
        raise InputError("A shop needs at least one job.")
    first = shop.job_start
    if len(first) != shop.jobs + 1 or first[0] != 0 or first[-1] != shop.operations:
        raise InputError(f"job_start must have {shop.jobs + 1} entries, 0..{shop.operations}.")
    if len(shop.duration) != shop.alternatives:
        raise InputError(f"{shop.alternatives} operations have {len(shop.duration)} durations.")
    for job in np.flatnonzero(first[1:] <= first[:-1]):
        raise InputError(f"Job {job} has no operations. Leave it out.")
    if shop.after is not None and not _within(shop.after, 0, shop.operations):
        raise InputError("A precedence names an operation that the shop does not have.")


def _check_alternatives(shop: Shop) -> None:
    first = shop.alternative_start
    if first[0] != 0 or first[-1] != shop.alternatives or (first[1:] <= first[:-1]).any():
        raise InputError("Every operation needs a machine that can do it.")
    for each in np.flatnonzero((shop.machine < 0) | (shop.machine >= shop.machines)):
        raise InputError(
            f"Job {shop.job[shop.owner[each]]} uses machine {shop.machine[each]}, "
            f"but the shop has {shop.machines} machines, numbered from 0."
        )
    if shop.alternatives > shop.operations:
        pairs = np.sort(shop.owner * shop.machines + shop.machine)
        for pair in pairs[1:][pairs[1:] == pairs[:-1]]:
            operation, machine = divmod(int(pair), shop.machines)
            raise ShopError(f"{shop.describe(operation, machine)} is given twice.", [operation])


def _check_parts(shop: Shop) -> None:
    if len(shop.calendars) not in (0, shop.machines):
        raise InputError(f"{shop.machines} machines have {len(shop.calendars)} calendars.")
    if (table := shop.changeovers) is not None and not (
        (len(table.family), len(table.initial)) == (shop.alternatives, shop.machines)
        and _within(table.family, 0, len(table.kind))
        and _within(table.initial, UNSET, len(table.kind))
        and _within(table.matrices, 0, NEVER)
    ):
        raise InputError("The changeovers do not fit the shop, or one is negative.")
    if (progress := shop.progress) is not None and not (
        all(len(array) == shop.operations for array in progress.columns)
        and _within(progress.previous_machine, UNSET, shop.machines)
        and min(progress.now, progress.started.min() + 1, progress.previous_start.min() + 1) >= 0
        and (progress.finished >= progress.started).all()
        and (np.diff(shop.alternative_start)[shop.started] == 1).all()
    ):
        raise InputError("The progress does not fit the shop.")
    if (freeze := shop.freeze) and not len(freeze.frozen) == len(freeze.held) == shop.operations:
        raise InputError("The frozen work does not fit the shop.")


def _check_names(shop: Shop) -> None:
    counts = (shop.jobs, shop.machines, shop.operations, shop.operations)
    for what, names, size in zip(shop.names._fields, shop.names, counts, strict=True):
        if names is not None and len(names) != size:
            raise InputError(f"There are {size} {what}, but {len(names)} names for them.")
        if names and what in ("jobs", "machines") and len(set(map(str.strip, names)) - {""}) < size:
            raise InputError(f"Each of the {what} needs a name of its own.")


def _check_signs(shop: Shop) -> None:
    for name, declared in COLUMNS.items():
        if not declared.may_be_negative:
            values = getattr(shop, name)
            for index in np.flatnonzero(values < min(declared.blank or 0, 0)):
                holder = _holder(shop, declared.scope, int(index))
                raise InputError(f"{holder} has a negative {declared.entry}.")


def _holder(shop: Shop, scope: Scope, index: int) -> str:
    """The job or the machine that an entry of a column belongs to."""
    match scope:
        case Scope.MACHINES:
            return f"Machine {index}"
        case Scope.JOBS:
            return f"Job {index}"
        case Scope.OPERATIONS:
            return f"Job {shop.job[index]}"
        case Scope.ALTERNATIVES:
            return f"Job {shop.job[shop.owner[index]]}"


def _check_unbroken(shop: Shop) -> None:
    if not shop.calendars:
        return
    longest = np.array([calendar.longest_stretch for calendar in shop.calendars])[shop.machine]
    fits = ~shop.unbroken | (shop.duration <= longest)
    possible = np.logical_or.reduceat(fits, shop.alternative_start[:-1])
    for operation in np.flatnonzero(~possible & ~shop.started & (shop.fixed_start == UNSET)):
        first = shop.alternative_start[operation]
        raise ShopError(
            f"{shop.describe(operation)} is unbroken and takes {shop.time(shop.duration[first])}, "
            f"but the longest shift has {shop.time(longest[first])}. "
            "Let it pause, or lengthen a shift.",
            [int(operation)],
        )


def _within(values: Any, low: int, stop: int) -> bool:
    return not np.size(values) or bool(low <= np.min(values) and np.max(values) < stop)
