"""What has already happened: `status`, `started` and `finished`."""

from collections.abc import Sequence
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Number
from swarmshop.formats.cells.dates import Date
from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.records import cell_of
from swarmshop.formats.cells.words import Status
from swarmshop.formats.errors import quoted
from swarmshop.formats.shops.calendars import Hours
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.operations import Alternative, Operation
from swarmshop.formats.shops.timeline import Ticks, Timeline, read_moment
from swarmshop.formats.tables.options import Previous
from swarmshop.formats.tables.steps import step_key
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import InputError

ROLES = ("status", "complete", "started", "finished")


class BegunStep(NamedTuple):
    """A row of an earlier plan that starts before now."""

    machine: str
    start: Number
    end: Number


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


class ProgressReader:
    """Settles from the tables whether each operation is gone, has started, or is still to do."""

    def __init__(
        self,
        values: Values,
        machines: Machines,
        hours: Sequence[Hours],
        ticks: Ticks,
        now: Number | None,
        plan: dict[tuple[str, str], BegunStep],
    ) -> None:
        self._values, self._machines, self._hours, self._ticks = values, machines, hours, ticks
        self._now, self._plan = None if now is None else ticks(now), plan
        self._busy: set[int] = set()

    def settle(self, jobs: Sequence[Job], operations: Sequence[Operation]) -> None:
        # Work that names its machine takes it first.
        for operation in sorted(operations, key=lambda each: len(each.alternatives) > 1):
            self._settle(operation, jobs[operation.job], self._plan.get(key_of(jobs, operation)))
        if self._now is None and any(operation.span for operation in operations):
            self._values.notes.append(
                "some work has started, but other work may still be planned from time 0. "
                "Pass --now to keep it out of the past."
            )

    def _settle(self, operation: Operation, job: Job, planned: BegunStep | None) -> None:
        values, rows = self._values, operation.step.rows
        statuses = {row: self._status(row) for row in rows}
        telling = [row for row in rows if statuses[row] in (Status.DONE, Status.RUNNING)]
        row = next((row for row in telling if values.get("started", row) is not None), None)
        row = next(iter(telling), None) if row is None else row
        if row is None:
            operation.is_done = job["status"] is Status.DONE
            live = [a for a in operation.alternatives if statuses[a.row] is not Status.CANCELLED]
            is_cancelled = not live or set(statuses.values()) == {Status.CANCELLED, None}
            operation.is_gone = is_cancelled or bool(job["status"] and job["status"].is_over)
            operation.alternatives = live or operation.alternatives
            return
        operation.is_done = Status.DONE in (statuses[row], job["status"])
        choices = [each for each in operation.alternatives if each.row in telling]
        if timed := [each for each in choices if self._times(each.row) != (None, None)]:
            choices = timed
        if planned:
            machines = self._machines.members.get(folded(planned.machine), ())
            choices = [each for each in choices if each.machine in machines] or choices
        choices = choices or operation.alternatives
        chosen = next((each for each in choices if each.machine not in self._busy), choices[0])
        span = self._span(operation, chosen, planned)
        if span is None or (operation.is_done and len(choices) > 1):
            operation.is_gone = True  # without its end or its machine, it has no place in the plan
            operation.ready = span[1] + self._wait(chosen.row) if span else 0
            return
        if not operation.is_done:
            self._busy.add(chosen.machine)
            if len(choices) > 1:
                name = (self._machines.names or range(self._machines.size))[chosen.machine]
                self._note(chosen, f"it is taken to run on {quoted(str(name))}. Name its machine")
        operation.alternatives, operation.span = [chosen], span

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
        self, operation: Operation, chosen: Alternative, planned: BegunStep | None
    ) -> tuple[int, int] | None:
        (start, end), now = self._times(chosen.row), self._now
        if start is not None and end is not None and end < start:
            raise self._values.unclear(chosen.row, "finished", "this ends before it started.")
        if start is not None and now is not None and start > now:
            self._note(chosen, "it started later than --now")
        if start is None and planned and (end is None or self._ticks(planned.start) <= end):
            start = self._ticks(planned.start)
        if start is None and not operation.is_done:
            start = now or 0
            self._note(chosen, "it is running since no known time, so all of it is still planned")
        if start is None:
            return None if end is None else (end, end)
        if end is not None:
            return start, max(start, end)
        earlier = max(-start, 0)
        calendar = self._hours[chosen.machine].calendar(self._ticks, earlier)
        end = calendar.finish(start + earlier, self._ticks(chosen.length)) - earlier
        if now is None:
            return start, end
        if not operation.is_done and end < now:
            self._note(chosen, "it should have ended, and is taken to end at --now")
        return start, max(min(end, now), start) if operation.is_done else max(end, now)

    def _wait(self, row: int) -> int:
        return wait_of(self._values, row, self._ticks)

    def _note(self, chosen: Alternative, text: str) -> None:
        self._values.notes.append(f"{self._values.place(chosen.row)}: {text}.")


def wait_of(values: Values, row: int, ticks: Ticks) -> int:
    return ticks((values.get("wait", row) or 0) + (values.get("move", row) or 0))
