"""The shop of a solve or a check: its file, on the clock of the schedules that come with it."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from swarmshop.formats import in_edition, is_stream, read
from swarmshop.formats.cells.amounts import read_amounts
from swarmshop.formats.cells.dates import Date
from swarmshop.formats.errors import naming, printable, warn
from swarmshop.formats.grouping import grouped
from swarmshop.formats.results.constraints import progress_of
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.formats.schedules.previous import after_plan, by_step, first_date
from swarmshop.formats.schedules.timetable import RunDescription, Timetable
from swarmshop.formats.shops.timeline import Timeline, read_moment
from swarmshop.formats.tables.options import Previous
from swarmshop.formats.tables.vocabulary import EDITION
from swarmshop.runs.readings import lacking
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.flow_shops import check_settled_order
from swarmshop.solver.model.freezing import with_freeze
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.replanning import replan
from swarmshop.solver.model.timescale import moment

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
    permutation: bool = False,
    freeze: str | None = None,
) -> Shop:
    """`beside` is a schedule of this very shop. What `reading` leaves open, the schedules tell."""
    if freeze is not None and previous is None:
        raise InputError("--freeze keeps work as an earlier plan has it. Add --previous PLAN.")
    plan = previous.timetable() if previous else None
    if isinstance(source, Instance):
        shop = in_edition(source, reading["edition"]) if "edition" in reading else source
        for name, why in shop.unfit_for:
            if objective.uses(name):
                raise InputError(
                    f"The objective '{name}' needs what was left out of the shop: {why}"
                )
        now = _now_in_unit(_with_now(reading, None if shop.progress else previous).get("now"), shop)
    else:
        with naming(previous.title if previous else ""):
            file = _File(source, objective, by_step(plan) if plan else None)
        reading = _with_now(reading, previous)
        if own := beside.timetable() if beside else None:
            reading = file.on_the_clock_of(own, reading, has_changed=False)
        elif plan:
            reading = file.on_the_clock_of(plan, reading, has_changed=True)
        shop, now = file.read(reading), None
        if shop.reading.get("edition", EDITION) < EDITION:
            today = file.tried({**reading, "edition": EDITION})
            if not today or today.fingerprint != shop.fingerprint or (plan and today.still_open):
                warn(
                    "The shop is read as the earlier version of swarmshop read it, which made this "
                    "plan. A plan that is made afresh reads it differently."
                )
    if permutation:
        shop = shop.with_permutation()
    known = len(shop.warnings)
    files = [each for each in ([beside] if previous is beside else [beside, previous]) if each]
    if notes := [note for each in files for note in _warnings_about(each)]:
        shop = replace(shop, warnings=(*shop.warnings, *dict.fromkeys(notes)))
    if previous is not None:
        shop = after_plan(shop, previous, now)
        if freeze is not None and (length := _length(freeze, shop)):
            shop = with_freeze(shop, length)
        shop = replace(shop, warnings=(*shop.warnings, *_going_back(previous, shop)))
    elif "now" in reading or _may_have_past_fixed_starts(shop):
        shop = replan(shop, None, now)
    check_settled_order(shop)
    for warning in grouped(shop.warnings[known:]):
        warn(warning)
    for schedule in files:
        _say_what_differs(schedule, shop, objective)
    if shop.time_zero is not None:
        reading = {**reading, "start": shop.time_zero.isoformat(" ")}
    if (edition := shop.reading.get("edition", EDITION)) < EDITION:
        reading = {**reading, "edition": edition}
    return Shop(shop, reading)


def shop_as_planned(
    source: str,
    reading: Reading,
    objective: Objective,
    schedule: ScheduleFile,
    previous: ScheduleFile | None,
    *,
    permutation: bool = False,
    freeze: str | None = None,
) -> Instance:
    """The shop as the run that made this schedule saw it, unless `reading` says otherwise."""
    run = _run_of(schedule)
    if run.edition == 2:
        reading = {**reading, "edition": 2}
    elif run.edition == 1 and not reading and objective.is_makespan:
        old = _File(source, objective).tried({"edition": 1})
        reading = {"edition": 1} if old and run.fingerprint in (None, old.fingerprint) else {}
    if previous is not None and freeze is None:
        freeze = run.freeze
    stands_in = run.replans and previous is None and freeze is None
    shop = open_shop(
        source,
        _with_now(reading, schedule),
        objective,
        previous=schedule if stands_in else previous,  # The work that it begins with had started.
        beside=schedule,
        permutation=permutation or run.permutation,
        freeze=freeze,
    ).instance
    return _with_own_past(shop, run) if stands_in else shop


def _warnings_about(file: ScheduleFile) -> list[str]:
    """With any edit in its folder that does not count."""
    from swarmshop.reports.folder import WORKBOOK
    from swarmshop.reports.other_edits import other_edits

    notes = list(file.warnings())
    if file.folder and not any(WORKBOOK in note for note in file.notes):
        notes += other_edits(file.folder)
    return notes


def _going_back(previous: ScheduleFile, shop: Instance) -> Iterator[str]:
    """A warning, if --now is earlier than it was for the previous plan."""
    if (then := _run_of(previous).now) and shop.progress:
        ticks = int(then.in_shop(shop)[0] * shop.resolution)
        if ticks > shop.progress.now:
            yield (
                f"--now is before that of the previous plan, {moment(shop, ticks)}. "
                "What that plan began in between is taken as not started."
            )


def _with_own_past(shop: Instance, run: RunDescription) -> Instance:
    """A result of this very shop knows its previous plan, and so what moved and what was frozen."""
    assert shop.progress is not None
    with suppress(KeyError, TypeError, ValueError, OverflowError):  # The file may lack that part.
        stored = progress_of(run.progress)
        names = ("previous_machine", "previous_start", "prepared", "prepared_since")
        progress = shop.progress._replace(**{name: getattr(stored, name) for name in names})
        own = replace(shop, progress=progress)
        own = with_freeze(own, _length(run.freeze, own)) if run.freeze else own
        if own.fingerprint == run.fingerprint:
            return own
    return shop


@dataclass
class _File:
    source: str | os.PathLike[str]
    objective: Objective
    previous: Previous | None = None

    def read(self, reading: Reading) -> Instance:
        return read(self.source, **reading, objective=self.objective, previous=self.previous)

    def tried(self, reading: Reading) -> Instance | None:
        """Quietly, and not if it is a stream, which can be read only once."""
        if is_stream(self.source):
            return None
        try:
            with warnings.catch_warnings(action="ignore"):
                return self.read(reading)
        except InputError:
            return None

    def on_the_clock_of(self, table: Timetable, reading: Reading, *, has_changed: bool) -> Reading:
        """The table's unit is for a file that has none. Its time 0 stays if the shop is the same.

        Otherwise time 0 is the earliest release as ever, unless there is none before the work.
        """
        run, starts = table.run, table.times["start"]
        zero, clock = None, {}
        if starts.origin and starts.unit and "start" not in reading:
            zero = run.time_zero or datetime.combine(starts.origin, time())
            is_kept = run.time_zero is not None and not has_changed
            # A `now` after the plan keeps time 0 from the next hour, and leaves it at a release.
            after = min(max(starts.dates()), datetime(8999, 1, 1)) + timedelta(seconds=1)
            clock = {"start": zero.isoformat(" ")} if is_kept else {"now": after.isoformat(" ")}
        shop = None
        if "now" in clock or (run.unit and "unit" not in reading):
            shop = self.tried({**clock, **reading})
        if run.unit and "unit" not in reading and not (shop and shop.unit):
            reading = {**reading, "unit": run.unit}
            shop = self.tried({**clock, **reading}) if "now" in clock else None
        if zero is None:
            return reading
        if shop and shop.time_zero and shop.time_zero <= (first_date(table, shop) or zero):
            zero = shop.time_zero
            # Left to find that time 0 itself, the reader names the jobs that it holds back.
            if has_changed and "now" not in reading:
                alone = self.tried(reading)
                if alone and alone.time_zero == zero:
                    return reading
        return {**reading, "start": zero.isoformat(" ")}


def _say_what_differs(file: ScheduleFile, shop: Instance, objective: Objective) -> None:
    """Between the run that made a schedule and this one."""
    run, title = _run_of(file), printable(file.title)
    if shop.reading and run.reading is not None and run.fingerprint != shop.fingerprint:
        then, now = {**run.reading, "unit": run.unit}, {**shop.reading, "unit": shop.unit}
        changes = [("with", lacking(then, now)), ("without", lacking(now, then))]
        if said := " and ".join(f"{word} {flags}" for word, flags in changes if flags):
            warn(f"{title} was made with another reading of the shop: {said}.")
    is_same = run.fingerprint == shop.fingerprint
    if (run.edition or EDITION) < shop.reading.get("edition", 0) and not is_same:
        warn(f"{title} was made by an earlier swarmshop, which may have read less of the shop.")
    with suppress(InputError):
        if run.objective and _rounded(other := Objective.of(run.objective)) != _rounded(objective):
            warn(f"{title} was made with another objective: {other}, where this has {objective}.")


def _rounded(objective: Objective) -> dict[str, str]:
    """A result holds a weight of 1/3 as a decimal. A price on moves is not for a first plan."""
    return {name: f"{float(weight):.12g}" for name, weight in objective.weights if name != "moved"}


def _may_have_past_fixed_starts(shop: Instance) -> bool:
    return bool(shop.progress and not shop.progress.replans and "fixed_start" in shop.features)


def _run_of(file: ScheduleFile | None) -> RunDescription:
    table = file.timetable() if file else None
    return table.run if table else RunDescription()


def _with_now(reading: Reading, file: ScheduleFile | None) -> Reading:
    """Unless the user says so, no time has passed since the schedule was made."""
    now = _run_of(file).now
    return reading if now is None else {"now": now.cells()[0], **reading}


def _length(text: str, shop: Instance) -> Fraction:
    """Of --freeze, in the shop's unit."""
    (amount,) = read_amounts([text.strip()], lambda _: "--freeze", "length of time")
    if amount.unit and not shop.unit:
        raise InputError(
            f"--freeze is in {amount.unit}, but the shop's times have no unit. "
            "Give a plain number, or add --unit."
        )
    return Fraction(Timeline(shop.unit).number(amount))


def _now_in_unit(text: str | None, shop: Instance) -> Fraction | None:
    if text is None:
        return None
    now = read_moment(text, "--now", None)
    if isinstance(now, Date) and shop.time_zero is None:
        raise InputError("--now is a date, but the shop has none. Read it with a start and a unit.")
    return Fraction(Timeline(shop.unit, shop.time_zero).number(now))
