"""schedule.csv: one row for each operation, under the user's own names."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from swarmshop.files import replacing
from swarmshop.formats.cells.escaping import to_cell
from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import date_of

FORMAT = 1  # also the workbook's. Columns may be added at the end.

Columns = dict[str, Sequence[Any]]


def labels(schedule: Schedule) -> dict[str, Sequence[str | int]]:
    """The columns that say which operation a row is, and where: names, or indices from 0."""
    shop, names = schedule.instance, schedule.instance.names

    def named(known: tuple[str, ...] | None, indices: Ints) -> list[Any]:
        return [known[index] if known else index for index in indices.tolist()]

    places = (np.arange(shop.operations) - shop.job_start[shop.job]).tolist()
    operations = names.operations or names.steps or places
    return {
        "job": named(names.jobs, shop.job),
        "operation": operations,
        "machine": named(names.machines, schedule.machines),
        **({"step": names.steps} if names.steps and names.steps != operations else {}),
    }


def write_table(schedule: Schedule, path: Path, shown: Columns | None = None) -> None:
    """`shown` are further columns of text."""
    shop = schedule.instance

    def times(ticks: Ints) -> list[str]:
        values = map(shop.time, ticks.tolist())
        return [str(time) if isinstance(time, int) else format(time, "f") for time in values]

    named = {
        heading: [to_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        for heading, cells in labels(schedule).items()
    }
    columns: Columns = {key: named[key] for key in ("job", "operation", "machine")}
    columns |= {"start": times(schedule.starts), "end": times(schedule.ends)}
    columns["format"] = [FORMAT] * len(schedule)
    if shop.features:
        columns["changeover"] = times(schedule.changeovers)
    if shop.time_zero is not None:
        for heading, ticks in ("start_time", schedule.starts), ("end_time", schedule.ends):
            columns[heading] = [date_of(shop, tick).isoformat() for tick in ticks.tolist()]
    columns |= named  # adds the step
    if shop.unit:
        columns["unit"] = [shop.unit] * len(schedule)
    if shop.progress is not None:
        columns["now"] = times(np.array([shop.progress.now])) * len(schedule)
        if shop.progress.replans:
            columns["moved"] = schedule.moved.astype(int).tolist()
    if "edition" in shop.reading:
        columns["edition"] = [shop.reading["edition"]] * len(schedule)
    columns |= {to_cell(key): list(map(to_cell, cells)) for key, cells in (shown or {}).items()}
    buffer = io.StringIO()
    csv.writer(buffer).writerows([columns, *zip(*columns.values(), strict=True)])
    text = buffer.getvalue()
    # Excel needs a byte-order mark to read UTF-8. Scripts trip on one, so plain ASCII goes without.
    with replacing(path) as file:
        file.write(text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace"))
