"""Schedules with a start for each operation, as in result.json and schedule.csv."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from swarmshop.formats.cells import records
from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.formats.errors import quoted
from swarmshop.formats.schedules.matching import match_rows
from swarmshop.formats.tables.headings import SCHEDULE, is_total
from swarmshop.formats.tables.table import Table
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import check_horizon, check_size
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.ticks import Time, decimals_of, to_ticks
from swarmshop.solver.model.validator import violations

NEEDS = ("job", "start")
FORMAT = 1  # the newest that this reader knows


class Verdict(NamedTuple):
    schedule: Schedule | None  # None unless it is feasible
    violations: list[str]


def table_of_json(value: Any, shop: Instance) -> tuple[Table, Instance]:
    """The rows of a result, and the shop with the names that those rows go by."""
    fields = value if isinstance(value, dict) else {"schedule": value}
    _check_version(str(fields.get("format", FORMAT)))
    if "schedule" not in fields:
        raise InputError("it has no 'schedule'. Give a result.json or a schedule.csv.")
    sheet = records.sheet_of(fields["schedule"])
    table = Table.find(sheet, SCHEDULE, NEEDS)
    if table is None or table.header.number:
        raise InputError("each entry of the schedule needs the keys 'job' and 'start'.")
    about = fields.get("shop")
    # Indices hold for the very shop that was solved. Names also survive a reordering of its file.
    moved = isinstance(about, dict) and about.get("fingerprint") != shop.fingerprint
    names, roles, keys = shop.names, dict(table.roles), table.header.cells
    for role in ("job", "machine", "operation"):
        if moved and f"{role}_name" in keys and getattr(names, f"{role}s"):
            roles[role] = [keys.index(f"{role}_name")]
        elif role in roles and all(map(str.isdecimal, table.cells(roles[role][0]))):
            names = names._replace(**{f"{role}s": None})
    return replace(table, roles=roles), replace(shop, names=names)


def judge(table: Table, shop: Instance, called: Instance | None = None) -> Verdict:
    """`called` is the shop under the names that the table uses, if they are not its own."""
    check_size(operations=len(table.rows))
    table = _without_totals(table, shop)
    for version in set(table.column("format") or ()) - {""}:
        _check_version(version)
    times = {
        role: read_numbers(
            table.required(role), table.place, role, mark=table.sheet.mark, signed=True
        )
        for role in ("start", "end", "duration")
        if role == "start" or table.column(role)
    }
    shop = _fine_enough(shop, [time for column in times.values() for time in column])
    ticks = {role: to_ticks(column, shop.decimals) for role, column in times.items()}
    check_horizon(max(map(abs, ticks["start"]), default=0), shop.decimals)
    by_time = list(zip(ticks["start"], ticks.get("end", ticks["start"]), strict=True))
    row_of, faults = match_rows(table, shop, called or shop, by_time)
    starts = np.zeros(shop.operations, np.int64)
    among = np.array(sorted(row_of), np.int64)
    starts[among] = [ticks["start"][row_of[operation]] for operation in among.tolist()]
    schedule = Schedule(shop, starts)
    faults += [f"{shop.describe(o)} is missing." for o in range(shop.operations) if o not in row_of]
    faults += _wrong_lengths(shop, row_of, ticks)
    faults += violations(schedule, among)
    return Verdict(None if faults else schedule, faults)


def _without_totals(table: Table, shop: Instance) -> Table:
    jobs = set(shop.names.jobs or ())
    rows = [
        row
        for row in table.rows
        if all(row.cells) or jobs.intersection(row.cells) or not any(map(is_total, row.cells))
    ]
    return replace(table, rows=rows)


def _check_version(version: str) -> None:
    if not re.fullmatch(rf"{FORMAT}([.,]0*)?", version):
        raise InputError(
            f"its format is {quoted(version)}, but this swarmshop reads format {FORMAT}. "
            "If a newer one wrote it, upgrade."
        )


def _fine_enough(shop: Instance, times: Sequence[Time]) -> Instance:
    """The shop in smaller ticks, if the schedule has more decimal places than it has."""
    decimals = decimals_of(times)
    if decimals <= shop.decimals:
        return shop
    scale = 10 ** (decimals - shop.decimals)
    check_horizon(scale * int(shop.release.max() + shop.duration.sum()), decimals)
    duration, release = shop.duration * scale, shop.release * scale
    return replace(shop, duration=duration, release=release, decimals=decimals)


def _wrong_lengths(
    shop: Instance, row_of: dict[int, int], ticks: dict[str, list[int]]
) -> Iterator[str]:
    duration = shop.duration.tolist()
    for operation, row in sorted(row_of.items()):
        stated = {ticks["end"][row] - ticks["start"][row]} if "end" in ticks else set()
        stated |= {ticks["duration"][row]} if "duration" in ticks else set()
        for length in sorted(stated - {duration[operation]}):
            yield (
                f"{shop.describe(operation)} lasts {shop.time(length)}, "
                f"but its duration is {shop.time(duration[operation])}."
            )
