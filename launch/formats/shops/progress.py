"""What has already happened: `status`, `started` and `finished`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Number
from swarmshop.formats.cells.dates import Date
from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.records import cell_of
from swarmshop.formats.cells.words import Status
from swarmshop.formats.errors import quoted
from swarmshop.formats.shops import remainders
from swarmshop.formats.shops.calendars import Hours
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.operations import Alternative, Operation
from swarmshop.formats.shops.precedences import Arc
from swarmshop.formats.shops.remainders import Remainder, length_of, remainder_of
from swarmshop.formats.shops.timeline import Ticks, Timeline, read_moment
from swarmshop.formats.shops.waits import still_waited_for, wait_of
from swarmshop.formats.tables.options import Previous
from swarmshop.formats.tables.steps import step_key
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import InputError

ROLES = ("status", "complete", "started", "finished", *remainders.ROLES)
_TO_DO = (Status.OPEN, Status.UNTOUCHED)


class BegunStep(NamedTuple):
    """A row of an earlier plan that starts before now."""

    machine: str
    start: Number
    end: Number


class _Report(NamedTuple):
    """What the tables say of one operation."""

    statuses: dict[int, Status | None]  # by row
    is_open: bool  # they say that it is still to do
    rests: dict[Alternative, Remainder]  # of work that has begun
    is_inferred: bool  # only those tell that it has begun

    @property
    def is_pending(self) -> bool:
        said = set(self.statuses.values())
        return Status.RUNNING in said or (self.is_open and not any(s and s.is_over for s in said))


def begun_in_plan(previous: Previous | None, line: Timeline) -> dict[tuple[str, str], BegunStep]:
    """The work that an earlier plan starts before now, by job and step."""
    begun = {}
    for (job, step), (machine, *times) in (previous or {}).items() if line.now else ():
        moments = [read_moment(cell_of(time), "The previous plan's time", None) for time in times]
        if line.zero is None and any(isinstance(moment, Date) for moment in moments):
            raise InputError("the previous plan has dates, but the shop has none.")
        start, end = map(line.number, moments)
        if line.now and start < line.now:
            begun[folded(job), step_key(step)] = BegunStep(machine, start, end)
    return begun


def key_of(jobs: Sequence[Job], operation: Operation) -> tuple[str, str]:
    return folded(jobs[operation.job].name), step_key(operation.step.label)


def follow_lone_steps(
    plan: dict[tuple[str, str], BegunStep], jobs: Sequence[Job], operations: Sequence[Operation]
) -> None:
    """The plan's step `10 (Sew)` is `10` once the tables have dropped what ran beside it."""
    for operation in operations if plan else ():
        (job, label), step = key_of(jobs, operation), operation.step
        if begun := plan.get((job, step_key(f"{step.label} ({step.name})"))):
            plan.setdefault((job, label), begun)


class ProgressReader:
    """Settles from the tables whether each operation is gone, has started, or is still to do."""

    def __init__(
        self,
        values: Values,
        machines: Machines,
        hours: Sequence[Hours],
        ticks: Ticks,
        line: Timeline,
        plan: dict[tuple[str, str], BegunStep],
    ) -> None:
        self._values, self._machines, self._hours, self._ticks = values, machines, hours, ticks
        self._now, self._plan = None if line.now is None else ticks(line.now), plan
        self._edition = line.edition
        self._busy: set[int] = set()
        self._down = machines.down()

    def settle(
        self, jobs: Sequence[Job], operations: Sequence[Operation], arcs: Sequence[Arc]
    ) -> None:
        reports = [self._report(each, jobs[each.job]) for each in operations]
        held_up = {after for before, after in arcs if reports[before].is_pending}

        def turn(index: int) -> tuple[bool, bool, bool]:
            """Work that is surely running takes its machine first, and work that names it next."""
            report, has_choice = reports[index], len(operations[index].alternatives) > 1
            return report.is_inferred, bool(report.rests), has_choice

        for index in sorted(range(len(operations)), key=turn):
            operation = operations[index]
            planned = self._plan.get(key_of(jobs, operation))
            self._settle(operation, jobs[operation.job], reports[index], planned, index in held_up)
        if self._edition > 2:
            self._wait_from_now(jobs, operations, arcs)
            self._values.notes += remainders.doubts(self._values, jobs)
        if self._now is None and any(operation.span for operation in operations):
            self._values.notes.append(
                "some work has started, but other work may still be planned from time 0. "
                "Pass --now to keep it out of the past."
            )

    def _report(self, operation: Operation, job: Job) -> _Report:
        values = self._values
        statuses = {row: self._status(row) for row in operation.step.rows}
        for row, status in statuses.items() if self._edition > 2 else ():
            if values.get("status", row) is Status.UNTOUCHED and status is not Status.UNTOUCHED:
                values.notes.append(
                    f"{values.place(row)}: its status says that it has not started, but its other "
                    "cells say that it has, and they count."
                )
        is_open = job["status"] is Status.UNTOUCHED or any(
            statuses[row] in _TO_DO or values.get("complete", row) is False for row in statuses
        )
        told = {row: status for row, status in statuses.items() if not (status and status.is_over)}
        is_running, rests = Status.RUNNING in told.values(), {}
        for each in operation.alternatives:
            if each.row not in told or (job["status"] and job["status"].is_over):
                continue
            if (rest := remainder_of(values, job, each)) is None:
                if values.get("quantity_done", each.row):
                    message = "some pieces are made, but of how many? Give the job a quantity."
                    raise values.unclear(each.row, "quantity_done", message)
            elif told[each.row] is Status.RUNNING:
                rests[each] = rest
            elif rest.has_pieces or (rest.is_less and not is_open):
                statuses[each.row], rests[each] = Status.RUNNING if rest.time else Status.DONE, rest
            else:
                if rest.is_less and rest.time:
                    self._note(each, "it has not started, so its remaining time does not count")
                statuses[each.row] = statuses[each.row] or Status.OPEN
        is_open = self._edition > 2 and (is_open or Status.OPEN in statuses.values())
        return _Report(statuses, is_open, rests, bool(rests) and not is_running)

    def _settle(
        self,
        operation: Operation,
        job: Job,
        report: _Report,
        planned: BegunStep | None,
        is_held_up: bool,
    ) -> None:
        values, rows, statuses = self._values, operation.step.rows, report.statuses
        telling = [row for row in rows if statuses[row] in (Status.DONE, Status.RUNNING)]
        row = next((row for row in telling if values.get("started", row) is not None), None)
        row = next(iter(telling), None) if row is None else row
        if row is None:
            operation.is_done, operation.is_open = job["status"] is Status.DONE, report.is_open
            live = [a for a in operation.alternatives if statuses[a.row] is not Status.CANCELLED]
            is_cancelled = not live or set(statuses.values()) == {Status.CANCELLED, None}
            operation.is_gone = is_cancelled or bool(job["status"] and job["status"].is_over)
            operation.alternatives = live or operation.alternatives
            return
        operation.is_done = Status.DONE in (statuses[row], job["status"])
        choices = [each for each in operation.alternatives if each.row in telling]
        if timed := [each for each in choices if self._times(each.row) != (None, None)]:
            choices = timed
        named = choices
        if planned:
            # A machine whose `count` has been raised is now a group, and the first of it.
            machines = self._machines.members.get(folded(planned.machine), ())[:1]
            choices = [each for each in choices if each.machine in machines] or choices
        if report.rests and self._busy.issuperset(each.machine for each in choices):
            choices = named  # The plan's machine is running other work, so the plan is wrong.
        choices = choices or operation.alternatives
        down = set() if operation.is_done else self._down
        chosen = min(choices, key=lambda each: (each.machine in self._busy, each.machine in down))
        rest = None if operation.is_done else report.rests.get(chosen)
        stopped = [each for each in choices if each.machine in down and each in report.rests]
        if stopped and self._move(operation, job, report, stopped[0]):
            return
        if rest and (chosen.machine in self._busy or (is_held_up and report.is_inferred)):
            self._put_back(
                operation, [(each, report.rests[each]) for each in named if each in report.rests]
            )
            return
        span = self._span(operation, chosen, planned, rest)
        if span is None or (operation.is_done and len(choices) > 1):
            operation.is_gone = True  # without its end or its machine, it has no place in the plan
            operation.ready = span[1] + self._wait(chosen.row) if span else 0
            operation.alternatives, operation.has_ended = choices, span is not None
            return
        if not operation.is_done:
            self._busy.add(chosen.machine)
            if len(choices) > 1:
                name = (self._machines.names or range(self._machines.size))[chosen.machine]
                self._note(chosen, f"it is taken to run on {quoted(str(name))}. Name its machine")
        operation.alternatives, operation.span = [chosen], span

    def _put_back(self, operation: Operation, rests: list[tuple[Alternative, Remainder]]) -> None:
        """Work that cannot go on at once waits its turn. With no known machine it sets up anew."""
        operation.is_open = True
        operation.alternatives = [
            each._replace(length=self._ticks.ceiling(rest.time + rest.setup * (len(rests) > 1)))
            for each, rest in rests
        ]
        self._note(rests[0][0], "it is partly done, and the rest has to wait for other work")

    def _move(self, operation: Operation, job: Job, report: _Report, old: Alternative) -> bool:
        """Work that may be on a machine that is down sets up anew on another, if there is one."""
        rest = report.rests[old]
        share = Fraction(rest.time, old.length - rest.setup or 1)
        others = [
            each._replace(length=self._ticks.ceiling(length_of(share, self._values, job, each)))
            for each in operation.alternatives
            if each.machine not in self._down and report.statuses[each.row] is not Status.CANCELLED
        ]
        if others:
            operation.is_open, operation.alternatives = True, others
            self._note(old, "it is partly done, and one of its machines is down, so the rest moves")
        return bool(others)

    def _wait_from_now(
        self, jobs: Sequence[Job], operations: Sequence[Operation], arcs: Sequence[Arc]
    ) -> None:
        """Work that is done may have ended just now, unless what follows it has started."""

        def has_started(operation: Operation) -> bool:
            is_assumed = not operation.is_open and key_of(jobs, operation) in self._plan
            return bool(operation.span or operation.is_done or is_assumed)

        since = "time 0" if self._now is None else "--now"
        for operation in still_waited_for(operations, arcs, has_started):
            longest = max(operation.alternatives, key=lambda each: self._wait(each.row))
            if wait := self._wait(longest.row):
                operation.ready = (self._now or 0) + wait
                self._note(
                    longest,
                    f"it is done, but its end is not known, so its wait counts from {since}. "
                    "Give its end in a column 'finished'",
                )

    def _status(self, row: int) -> Status | None:
        status: Status | None = self._values.get("status", row)
        started, finished = self._times(row)
        if status is Status.CANCELLED:
            return status
        if self._values.get("complete", row):
            return Status.DONE
        if finished is not None and status is not Status.DONE:
            return Status.RUNNING if self._now is not None and finished > self._now else Status.DONE
        return Status.RUNNING if started is not None and status is not Status.DONE else status

    def _times(self, row: int) -> tuple[int | None, int | None]:
        times = (self._values.get(role, row) for role in ("started", "finished"))
        started, finished = (None if time is None else self._ticks(time) for time in times)
        return started, finished

    def _span(
        self,
        operation: Operation,
        chosen: Alternative,
        planned: BegunStep | None,
        rest: Remainder | None,
    ) -> tuple[int, int] | None:
        (start, end), now = self._times(chosen.row), self._now
        if start is not None and end is not None and end < start:
            raise self._values.unclear(chosen.row, "finished", "this ends before it started.")
        if start is not None and now is not None and start > now:
            self._note(chosen, "it started later than --now")
        if start is None and planned and (end is None or self._ticks(planned.start) <= end):
            start = self._ticks(planned.start)
        if rest:
            return self._span_of_rest(chosen, start, rest)
        if start is None and not operation.is_done:
            start = now or 0
            self._note(chosen, "it is running since no known time, so all of it is still planned")
        if start is None:
            return None if end is None else (end, end)
        if end is not None:
            return start, max(start, end)
        end = self._end(chosen, start, chosen.length)
        if now is None:
            return start, end
        if not operation.is_done and end < now:
            self._note(chosen, "it should have ended, and is taken to end at --now")
        return start, max(min(end, now), start) if operation.is_done else max(end, now)

    def _span_of_rest(
        self, chosen: Alternative, start: int | None, rest: Remainder
    ) -> tuple[int, int]:
        now = max(self._now or 0, start or 0)
        start = now if start is None else start
        end = self._end(chosen, now, rest.time)
        # With nothing made yet, its set-up may still be going on.
        is_whole = not (rest.is_less or rest.has_pieces)
        return start, max(end, self._end(chosen, start, chosen.length)) if is_whole else end

    def _end(self, chosen: Alternative, start: int, work: Number) -> int:
        earlier = max(-start, 0)
        calendar = self._hours[chosen.machine].calendar(self._ticks, earlier)
        return calendar.finish(start + earlier, self._ticks(self._ticks.ceiling(work))) - earlier

    def _wait(self, row: int) -> int:
        return wait_of(self._values, row, self._ticks)

    def _note(self, chosen: Alternative, text: str) -> None:
        self._values.notes.append(f"{self._values.place(chosen.row)}: {text}.")
