"""What `solve` and `check` print about a schedule."""

import sys
from collections.abc import Iterable, Iterator

from swarmshop.formats.errors import printable
from swarmshop.formats.grouping import grouped
from swarmshop.formats.results.record import STOPS, time_text
from swarmshop.formats.schedules.judging import Verdict
from swarmshop.formats.shops.account import account_text
from swarmshop.reports.lateness import late_jobs
from swarmshop.reports.wording import freeze_text, length_text
from swarmshop.runs.result import Result
from swarmshop.solver.errors import counted
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import moment

_SHOWN = 5


def show(lines: Iterable[str]) -> None:
    """A name must not make it fail where the terminal cannot show it."""
    text, encoding = "".join(f"{line}\n" for line in lines), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), end="", flush=True)


def result_lines(result: Result) -> Iterator[str]:
    shop, objective = result.instance, Objective.of(result.objective)
    standing = f"lower bound {time_text(result.cost_bound)}"
    if result.gap is not None:
        standing = f"{result.gap:.2f} % above the best known {result.best_known}; {standing}"
    yield (
        f"{printable(shop.name)}: {_cost(result.schedule, objective)}, verified, "
        f"{result.status} ({standing}){_reservation(shop)}"
    )
    if shop.account:
        yield f"Read {account_text(shop.account)}."
    yield from _details(result.schedule, objective)
    if result.schedule.tardiness.any() and objective.is_makespan:
        yield "The makespan takes no account of due dates. To meet them, add --objective tardiness."
    yield (
        f"Stopped after {result.search_seconds:.2f} s because {STOPS[result.stopped_by]}; "
        f"iterations {result.iterations:,}, evaluations {result.evaluations:,}."
    )
    if result.emulated_seconds is not None:
        cores = counted(result.config["emulate"]["cores"], "core")
        yield f"This run was emulated. It stands for {result.emulated_seconds:.2f} s on {cores}."
    kinds = grouped(shop.warnings)
    yield from (f"Warning: {warning}" for warning in kinds[:_SHOWN])
    if len(kinds) > _SHOWN:
        yield f"The others are above, and the result has all {len(shop.warnings):,} warnings."


def verdict_lines(verdict: Verdict, objective: Objective) -> Iterator[str]:
    schedule, violations = verdict
    if schedule is None:
        yield f"infeasible: {counted(len(violations), 'violation')}"
        yield from (f"  {violation}" for violation in violations)
    else:
        yield f"feasible: {_cost(schedule, objective)}{_reservation(schedule.instance)}"
        yield from _details(schedule, objective, counts_moved=False)


def _cost(schedule: Schedule, objective: Objective) -> str:
    makespan = f"makespan {_length(schedule.makespan, schedule.instance)}"
    if objective.is_makespan:
        return makespan
    cost = time_text(objective.value(schedule.instance, objective.cost_ticks(schedule)))
    is_sum = not isinstance(objective.setting, str)
    return f"cost {cost} ({objective}), {makespan}" if is_sum else f"{objective} {cost}, {makespan}"


def _reservation(shop: Instance) -> str:
    if not shop.warnings:
        return ""
    return f", but see {counted(len(shop.warnings), 'warning')} on what was left out or changed"


def _details(
    schedule: Schedule, objective: Objective, *, counts_moved: bool = True
) -> Iterator[str]:
    shop, progress = schedule.instance, schedule.instance.progress
    if shop.permutation:
        yield "Every machine takes the jobs in one order (--permutation)."
    if shop.time_zero is not None:
        yield (
            f"Time 0 is {moment(shop, 0)} (--start sets it), "
            f"and the last operation ends at {moment(shop, schedule.makespan_ticks)}."
        )
    if progress is not None:
        started = counted(int(shop.started.sum()), "operation")
        moved = f", and {schedule.moved.sum()} moved" if progress.replans and counts_moved else ""
        yield f"By {moment(shop, progress.now)}, {started} had started{moved}."
        if shop.as_planned:
            silent = counted(shop.as_planned, "operation")
            yield f"Taken to have run as planned: {silent} with no status."
        if shop.freeze:
            yield freeze_text(shop)
        if progress.replans and not progress.now:
            yield "To keep the work that has started in its place, give a --now after time 0."
    if (shop.due != NEVER).any():
        yield _lateness(schedule)
    elif objective.needs_due_dates:
        yield "No job has a due date, so none can be late. `swarmshop inspect` shows what was read."


def _lateness(schedule: Schedule) -> str:
    shop, tardiness = schedule.instance, schedule.tardiness
    if not (late := late_jobs(schedule)):
        return "No job is late."
    worst = ", ".join(
        f"{printable(shop.names.jobs[job]) if shop.names.jobs else job} "
        f"by {_lateness_text(int(tardiness[job]), shop)}"
        for job in late[:_SHOWN]
    )
    are, most = "is" if len(late) == 1 else "are", ", most of all" * (len(late) > _SHOWN)
    return f"{len(late)} of {counted(shop.jobs, 'job')} {are} late{most}: {worst}."


def _lateness_text(ticks: int, shop: Instance) -> str:
    if shop.time_zero is not None:
        return length_text(shop, ticks, in_days=True)
    time = shop.time(ticks)
    return _length(time if isinstance(time, int) else (round(time, 2) or time).normalize(), shop)


def _length(time: Time, shop: Instance) -> str:
    unit = (shop.unit or "").removesuffix("s" * (time == 1))
    return f"{time_text(time)} {unit}".rstrip()
