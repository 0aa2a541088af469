"""The files that hold a schedule: a result, a table in text or in a workbook, or lines of jobs."""

import gzip
import io
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from swarmshop.formats.cells import records, workbook
from swarmshop.formats.cells.dates import read_date, zones_left_out
from swarmshop.formats.cells.encodings import decode
from swarmshop.formats.cells.numbers import UNITS, is_number, read_numbers
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.cells.source import MAX_BYTES, check_bytes, check_lines, read_bytes, title_of
from swarmshop.formats.errors import at, naming, printable, quoted
from swarmshop.formats.results import record, rows, schedule_csv
from swarmshop.formats.results.schedule_xlsx import ABOUT
from swarmshop.formats.schedules.columns import (
    SCHEDULE,
    check_version,
    edition_of,
    times_of,
    timetable_of,
)
from swarmshop.formats.schedules.edits import RECORD, plan_in
from swarmshop.formats.schedules.timetable import RunDescription, Times, Timetable
from swarmshop.formats.tables.table import Table, find_table
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import MAX_DIGITS
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.ticks import from_ticks

# Without times, a file is lines of jobs, as text or as lists. Only a shop makes sense of those.
Content = Timetable | str | list[list[Any]]


@dataclass(frozen=True)
class ScheduleFile:
    """It is read once, as standard input must be, and can be asked before its shop is known."""

    title: str
    data: bytes
    day_first: bool | None = None
    notes: tuple[str, ...] = ()  # warnings about the choice of this file
    made_by: "ScheduleFile | None" = None  # the result.json beside a table that was edited
    folder: Path | None = None  # of results, if it was given in place of a file
    _contents: dict[str | None, Content] = field(default_factory=dict)  # by decoded text

    @classmethod
    def of(
        cls,
        source: "Schedule | ScheduleFile | str | os.PathLike[str]",
        day_first: bool | None = None,
        objective: object = None,
    ) -> "ScheduleFile":
        """A folder of results stands for its result.json, or for a table that was edited.

        `objective` is the one that a `Schedule` was made with, if that is known.
        """
        if isinstance(source, ScheduleFile):
            return source
        if isinstance(source, Schedule):
            fields = {**_record_of(source), "objective": objective}
            return cls("the given schedule", json.dumps(fields).encode())
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"Expected a schedule or a path, not a {type(source).__name__}.")
        path = os.fsdecode(source)
        if path != "-" and os.path.isdir(os.path.expanduser(path)):  # noqa: PTH111, PTH112
            folder = Path(path).expanduser()
            plan, notes = plan_in(folder, lambda table: cls.of(table, day_first).content())
            made_by = None if plan.name == RECORD else cls.of(folder / RECORD)
            file = cls.of(plan, day_first)
            return replace(file, notes=tuple(notes), made_by=made_by, folder=folder)
        with naming(title_of(path)):
            return cls(title_of(path), _unpacked(read_bytes(path)), day_first)

    def content(self, shop: Instance | None = None) -> Content:
        """The shop's names help to tell the encoding."""
        text = None
        if not workbook.is_workbook(self.data):
            names = {name for names in shop.names for name in names or ()} if shop else ()
            text = decode(self.data, names).content
        if text not in self._contents:
            self._contents[text] = self._in_workbook() if text is None else self._in_text(text)
        return self._contents[text]

    def timetable(self) -> Timetable | None:
        with naming(self.title):
            content = self.content()
        if not isinstance(content, Timetable):
            return None
        made = self.made_by.timetable() if self.made_by else None
        return replace(content, run=made.run) if made else content

    def warnings(self) -> Iterator[str]:
        yield from self.notes
        if (table := self.timetable()) and table.zoned:
            yield f"{printable(self.title)}: {zones_left_out(table.zoned)}"

    def _in_text(self, text: str) -> Content:
        if records.is_json(text):
            value = records.parse(text)
            if isinstance(value, list) and all(isinstance(jobs, list) for jobs in value):
                return value
            return self._in_record(value if isinstance(value, dict) else {"schedule": value})
        check_lines(text)
        if table := find_table(text, SCHEDULE):
            return self._in_tables([table], RunDescription())
        for found, missing in [("job", "start"), ("start", "job")]:
            if table := find_table(text, SCHEDULE._replace(needs=((found,), ("machine",)))):
                raise at(table.header.number, f"these headings have no column '{missing}'.")
        return text

    def _in_workbook(self) -> Content:
        sheets = workbook.read_sheets(self.data)
        if tables := [table for s in sheets if (table := Table.find(s, SCHEDULE))]:
            about = next((sheet for sheet in sheets if sheet.name == ABOUT), None)
            return self._in_tables(tables, _run_in_sheet(about) if about else RunDescription())
        if len(sheets) == 1:
            return self._in_text(sheets[0].as_text())
        raise InputError("none of its sheets has the headings job and start.")

    def _in_record(self, fields: dict[str, Any]) -> Timetable:
        check_version(str(fields.get("format", 1)), record.FORMAT)
        if "schedule" not in fields:
            raise InputError("it has no 'schedule'. Give a result.json or a schedule.csv.")
        table = Table.find(records.sheet_of(fields["schedule"]), SCHEDULE)
        if table is None or table.header.number:
            raise InputError("each entry of the schedule needs the keys 'job' and 'start'.")
        shop = fields["shop"] if isinstance(fields.get("shop"), dict) else {}
        constraints = shop.get("constraints")
        run = _run(fields.get("unit"), fields.get("start"), fields.get("now"))._replace(
            replans=fields.get("moved") is not None,
            objective=_objective(fields.get("objective")),
            permutation=isinstance(constraints, dict) and constraints.get("permutation") is True,
            fingerprint=shop.get("fingerprint"),
            freeze=f"{fields['freeze']} {fields.get('unit') or ''}" if "freeze" in fields else None,
            progress=constraints.get("progress") if isinstance(constraints, dict) else None,
        )
        if "reading" in fields:
            run = _with_reading(run, fields["reading"])
        elif "fingerprint" in shop:
            run = run._replace(edition=2 if "unit" in fields else 1)
        keys = table.header.cells
        if run.time_zero is not None:  # then the dates only repeat the numbers
            numbers = {role: [keys.index(role)] for role in ("start", "end") if role in keys}
            table = replace(table, roles=table.roles | numbers)
        timetable = self._in_tables([table], run)
        names, indices = dict(timetable.names), {}
        for role in names.keys() & {"job", "machine", "operation"}:
            if all(map(str.isdecimal, names[role])):
                indices[role] = names[role]
                if f"{role}_name" in keys and len(table.rows) == len(indices[role]):
                    names[role] = table.cells(keys.index(f"{role}_name"))
        if steps := _steps(shop, indices):
            names["step"] = steps
            if "operation_name" not in keys:
                del names["operation"]  # places, which must not pass for steps
        waits = _waits(constraints, run.unit, len(timetable.places))
        return replace(timetable, names=names, indices=indices, waits=waits)

    def _in_tables(self, tables: list[Table], run: RunDescription) -> Timetable:
        return timetable_of(tables, run, day_first=self.day_first, newest=schedule_csv.FORMAT)


def _unpacked(data: bytes) -> bytes:
    """An experiment keeps its runs in gzip."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("it is compressed, and damaged or cut short.") from None
    check_bytes(len(data))
    return data


def _record_of(schedule: Schedule) -> dict[str, Any]:
    shop = schedule.instance
    return {
        "shop": {"fingerprint": shop.fingerprint, "steps": shop.names.steps},
        **rows.clock_fields(shop),
        "reading": dict(shop.reading),
        "schedule": rows.schedule_rows(schedule),
    }


def _steps(shop: dict[str, Any], indices: dict[str, list[str]]) -> list[str] | None:
    """A result lists its steps apart from its rows, job by job."""
    steps, jobs, places = shop.get("steps"), indices.get("job"), indices.get("operation")
    if not (isinstance(steps, list) and jobs and places and len(steps) == len(jobs)):
        return None
    order = sorted(range(len(jobs)), key=lambda row: (int(jobs[row][:18]), int(places[row][:18])))
    by_row = dict(zip(order, steps, strict=True))
    return [str(by_row[row]) for row in range(len(jobs))]


def _waits(constraints: Any, unit: str | None, count: int) -> Times | None:
    """A result has them in ticks, if its shop has any."""
    with suppress(KeyError, TypeError, ValueError, ArithmeticError):
        decimals = min(abs(int(constraints["decimals"])), MAX_DIGITS)
        resolution = 10**decimals * int(constraints["divisor"])
        waits = [from_ticks(int(ticks), resolution) for ticks in constraints["wait"]]
        return Times(waits, unit) if len(waits) == count else None
    return None


def _objective(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    weights = read_numbers(list(map(str, value.values())), lambda _: "objective", "weight")
    return dict(zip(value, weights, strict=True))


def _run_in_sheet(about: Sheet) -> RunDescription:
    facts = {row.cells[0]: row.cells[1] for row in about.rows if len(row.cells) > 1}
    check_version(facts.get("Format", "1"), schedule_csv.FORMAT)
    run = _run(*map(facts.get, ("Unit", "Time zero", "Now")))
    run = run._replace(replans="Moved" in facts)
    if "Reading" not in facts:
        return run._replace(edition=2 if "Format" in facts else None)
    with suppress(InputError):
        run = _with_reading(run, records.parse(facts["Reading"]))
    return run


def _with_reading(run: RunDescription, reading: Any) -> RunDescription:
    """It is empty for a shop that came from no tables."""
    if not (isinstance(reading, dict) and reading):
        return run
    flags = {key: value for key, value in reading.items() if key != "edition"}
    return run._replace(edition=edition_of(reading.get("edition")), reading=flags)


def _run(unit: Any, zero: Any, now: Any) -> RunDescription:
    if unit and str(unit).lower() not in UNITS:
        raise InputError(f"its unit {quoted(str(unit))} is not a unit of time.")
    run = RunDescription(
        UNITS[unit.lower()] if unit else None, _date(zero, "time 0") if zero else None
    )
    if not now:
        return run
    if not (isinstance(now, str) and is_number(now)):
        date = _date(now, "'now'")
        return run if date == run.time_zero else run._replace(now=times_of([date]))
    values = read_numbers([now], lambda _: "'now'", "time")
    return run._replace(now=Times(values, run.unit, run.time_zero)) if any(values) else run


def _date(cell: Any, what: str) -> datetime:
    try:
        return read_date(str(cell)).start
    except InputError as error:
        raise InputError(f"its {what}, {quoted(str(cell))}, {error}") from None
