"""The shop of a solve or a check: its file, on the clock of the schedules that come with it."""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from swarmshop.formats import file_of, read
from swarmshop.formats.cells.dates import read_date
from swarmshop.formats.cells.numbers import is_number, read_numbers
from swarmshop.formats.errors import quoted
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.formats.schedules.previous import after_plan
from swarmshop.formats.schedules.timetable import Run, Times
from swarmshop.solver.errors import InputError, InputWarning
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.replanning import replan
from swarmshop.solver.model.timescale import between

Source = Instance | str | os.PathLike[str]
Reading = Mapping[str, Any]  # keyword arguments of `read`, in values that JSON can hold


class Shop(NamedTuple):
    instance: Instance
    reading: Reading  # it gives the same shop on any other day


def open_shop(
    source: Source,
    reading: Reading,
    objective: Objective,
    *,
    previous: ScheduleFile | None = None,
    beside: ScheduleFile | None = None,
) -> Shop:
    """`beside` is a schedule of this very shop. What `reading` leaves open, the schedules tell."""
    now = None
    if isinstance(source, Instance):
        shop = source
    else:
        shop, reading = _read(source, reading, objective, _run_of(beside or previous))
        if shop.progress and "now" in reading:
            now = Fraction(shop.progress.now, shop.resolution)
    if now is None and "now" in reading:
        now = _moment(str(reading["now"]), shop, reading.get("day_first"))
    known = len(shop.warnings)
    if previous is not None:
        shop = after_plan(shop, previous, now)
    elif now is not None:
        shop = replan(shop, None, now)
    for warning in shop.warnings[known:]:
        warnings.warn(warning, InputWarning, stacklevel=2)
    if shop.time_zero is not None:
        reading = {**reading, "start": shop.time_zero.isoformat(" ")}
    return Shop(shop, reading)


def shop_as_planned(
    source: Source,
    reading: Reading,
    objective: Objective,
    schedule: ScheduleFile,
    previous: ScheduleFile | None,
) -> Instance:
    """The shop as the run that made this schedule saw it, unless `reading` says otherwise."""
    run = _run_of(schedule)
    if run.is_legacy and not reading and objective.is_makespan and _is_rereadable(source):
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            if (
                open_shop(source, {"legacy": True}, objective).instance.fingerprint
                == run.fingerprint
            ):
                reading = {"legacy": True}
    if run.now is not None and "now" not in reading:
        reading = {**reading, "now": str(run.now.moments()[0])}
    if run.replans and previous is None:  # the work that it begins with had started
        previous = schedule
    return open_shop(source, reading, objective, previous=previous, beside=schedule).instance


def _run_of(file: ScheduleFile | None) -> Run:
    table = file and file.timetable()
    return table.run if table else Run()


def _read(source: str | os.PathLike[str], reading: Reading, objective: Objective, run: Run) -> Shop:
    """The earlier run's unit is only for a file that has none of its own."""
    if run.time_zero is not None:
        reading = {"start": run.time_zero.isoformat(" "), **reading}
    if run.unit is not None and "unit" not in reading:
        if _is_rereadable(source):
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                if read(source, **reading, objective=objective).unit is not None:
                    run = run._replace(unit=None)
        reading = {**reading, "unit": run.unit} if run.unit else reading
    return Shop(read(source, **reading, objective=objective), reading)


def _is_rereadable(source: Source) -> bool:
    file = None if isinstance(source, Instance) else file_of(source)
    return file is None or (source != "-" and file.is_file())


def _moment(text: str, shop: Instance, day_first: bool | None) -> Fraction:
    if is_number(text):
        return Times(read_numbers([text], lambda _: "--now", "time")).in_shop(shop)[0]
    try:
        date = read_date(text, day_first).start
    except InputError as error:
        raise InputError(f"--now {quoted(text)} {error}") from None
    if shop.time_zero is None or shop.unit is None:
        raise InputError("--now is a date, but the shop has none. Add --start and --unit.")
    return between(shop.time_zero, date, shop.unit)
