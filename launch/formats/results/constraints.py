"""`shop.constraints` in a record: all else that a schedule's shop has, beside its rows.

Times are ticks. Of each operation's alternatives only the chosen one is kept, and a part that
the shop does not use is left out.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.columns import OPTIONAL_COLUMNS, Column, Scope
from swarmshop.solver.model.instance import Freeze
from swarmshop.solver.model.limits import MAX_CHANGEOVER_CELLS, NEVER
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.schedule import Schedule

SCALES = ("decimals", "divisor", "weight_decimals")


def constraints_of(schedule: Schedule) -> dict[str, Any]:
    shop = schedule.instance
    chosen = schedule.alternatives
    if not shop.features:
        return {}
    parts: dict[str, Any] = {name: getattr(shop, name) for name in SCALES}
    for name, column in OPTIONAL_COLUMNS.items():
        if name in shop.features:
            parts[name] = _column_part(getattr(shop, name), column, chosen)
    if shop.after is not None:
        parts["after"] = shop.after.tolist()
    if shop.calendars or shop.progress:  # otherwise it is the time from start to end
        parts["duration"] = schedule.durations.tolist()
    if schedule.turns is not None and (schedule.starts == schedule.ends).any():
        parts["turns"] = schedule.turns.tolist()
    if shop.calendars:
        distinct = {each: number for number, each in enumerate(dict.fromkeys(shop.calendars))}
        parts["calendars"] = [_calendar_part(calendar) for calendar in distinct]
        parts["calendar_of"] = [distinct[calendar] for calendar in shop.calendars]
    if shop.changeovers is not None:
        parts["changeovers"] = _changeovers_part(shop.changeovers, chosen)
    if shop.progress is not None:
        values = (np.asarray(value).astype(np.int64).tolist() for value in shop.progress)
        parts["progress"] = dict(zip(Progress._fields, values, strict=True))
    if freeze := shop.freeze:
        parts["freeze"] = {
            "length": int(freeze.length * shop.resolution),
            "frozen": freeze.frozen.astype(np.int64).tolist(),
            "held": freeze.held.astype(np.int64).tolist(),
        }
    if shop.permutation:
        parts["permutation"] = True
    return parts


def instance_fields(parts: dict[str, Any]) -> dict[str, Any]:
    """The inverse of `constraints_of`, as arguments of `Instance`."""
    fields = {name: parts[name] for name in (*SCALES, "permutation") if name in parts}
    fields |= {name: _ints(parts[name]) for name in ("duration", "after") if name in parts}
    for name, column in OPTIONAL_COLUMNS.items():
        if name in parts:
            fields[name] = _column(parts[name], column)
    if "calendars" in parts:
        distinct = [_calendar(part) for part in parts["calendars"]]
        if max(parts["calendar_of"], default=0) >= len(distinct):
            raise InputError("A machine has a calendar that is not there.")
        fields["calendars"] = tuple(distinct[number] for number in parts["calendar_of"])
    if "changeovers" in parts:
        fields["changeovers"] = _changeovers(parts["changeovers"])
    if "progress" in parts:
        fields["progress"] = progress_of(parts["progress"])
    if freeze := parts.get("freeze"):
        fields["freeze"] = Freeze(
            length=Fraction(freeze["length"], 10 ** parts["decimals"] * parts["divisor"]),
            frozen=np.array(freeze["frozen"], np.bool_),
            held=np.array(freeze["held"], np.bool_),
        )
    return fields


def _column_part(values: Ints, column: Column, chosen: Ints) -> list[int | None]:
    """Flags go as 0 and 1. NEVER goes as null, as it is too large for many readers of JSON."""
    kept = values[chosen] if column.scope is Scope.ALTERNATIVES else values
    numbers = kept.astype(np.int64).tolist()
    return [None if number == column.blank == NEVER else number for number in numbers]


def _column(part: list[int | None], column: Column) -> Any:
    numbers = [NEVER if number is None else number for number in part]
    return np.array(numbers, np.bool_ if column.is_flags else np.int64)


def progress_of(part: dict[str, Any]) -> Progress:
    return Progress(
        now=part["now"],
        started=_ints(part["started"]),
        finished=_ints(part["finished"]),
        prepared=_ints(part["prepared"]).astype(np.bool_),
        prepared_since=_ints(part.get("prepared_since", [0] * len(part["prepared"]))),
        previous_machine=_ints(part["previous_machine"]),
        previous_start=_ints(part["previous_start"]),
        replans=bool(part["replans"]),
    )


def _calendar_part(calendar: Calendar) -> dict[str, Any]:
    spans = {name: [*map(list, getattr(calendar, name))] for name in ("shifts", "downtime")}
    return {"period": calendar.period, **spans}


def _calendar(part: dict[str, Any]) -> Calendar:
    shifts, downtime = (tuple((a, b) for a, b in part[name]) for name in ("shifts", "downtime"))
    return Calendar(part["period"], shifts, downtime)


def _changeovers_part(table: Changeovers, chosen: Ints) -> dict[str, Any]:
    """The matrices go as runs of equal times, since rules with `*` fill most of them."""
    cells = table.matrices.ravel()
    firsts = np.flatnonzero(np.diff(cells, prepend=-1))
    return {
        "names": list(table.names),
        "family": table.family[chosen].tolist(),
        **{name: getattr(table, name).tolist() for name in ("initial", "kind", "matrix_of")},
        "kinds": table.matrices.shape[2],
        "times": cells[firsts].tolist(),
        "repeats": np.diff(firsts, append=len(cells)).tolist(),
    }


def _changeovers(part: dict[str, Any]) -> Changeovers:
    kinds = part["kinds"]
    cells = sum(part["repeats"])
    matrices, rest = divmod(cells, max((kinds + 1) * kinds, 1))
    if not (
        0 < cells <= MAX_CHANGEOVER_CELLS
        and not rest
        and len(part["times"]) == len(part["repeats"])
        and (len(part["names"]), len(part["initial"]))
        == (len(part["kind"]), len(part["matrix_of"]))
        and max(part["kind"], default=0) < kinds
        and max(part["matrix_of"], default=0) < matrices
    ):
        raise InputError("The changeovers do not fit each other.")
    times = np.repeat(_ints(part["times"]), part["repeats"])
    return Changeovers(
        family=_ints(part["family"]),
        initial=_ints(part["initial"]),
        kind=_ints(part["kind"]),
        matrix_of=_ints(part["matrix_of"]),
        matrices=times.reshape(matrices, kinds + 1, kinds),
        names=tuple(part["names"]),
    )


def _ints(values: Any) -> Ints:
    return np.array(values, np.int64)
