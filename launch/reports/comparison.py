"""What two results mean for the orders: which end earlier or later, and which are late."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from swarmshop.formats.results.record import Record, schedule_of, time_text
from swarmshop.reports.wording import due_text, job_name, length_text, moment_text, span_text
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.timescale import SECONDS, between


class Order(NamedTuple):
    """An order in one plan. Its texts are empty where there is nothing to say."""

    end: Fraction  # on an axis that both plans share
    ends: str
    due: str
    late_by: str
    details: str


class Change(NamedTuple):
    name: str
    before: Order | None
    after: Order | None
    shift: str  # such as "2 h later", if both plans have the order and its end differs


class Plan:
    """One of the two results."""

    def __init__(self, title: str, record: Record, *, is_edited: bool = False) -> None:
        self.title = title
        self.record = record
        self.is_edited = is_edited  # a table in its folder was
        self.schedule = schedule_of(record)
        self.shop = self.schedule.instance
        self.objective = Objective.of(record["objective"])

    @property
    def facts(self) -> dict[str, str]:
        schedule, shop = self.schedule, self.shop
        late = [ticks for ticks in schedule.tardiness.tolist() if ticks]
        facts = {
            "Objective": str(self.objective),
            "Cost": time_text(self.record["cost"], grouped=True),
            "Status": self.record["status"],
            "Ends": moment_text(shop, schedule.makespan_ticks),
            "Late orders": f"{len(late):,} of {shop.jobs:,}",
            "Lateness in all": length_text(shop, sum(late), in_days=True),
        }
        if shop.changeovers is not None:
            facts["Changeovers"] = length_text(shop, sum(schedule.changeovers.tolist()))
        if self.record["moved"] is not None:
            facts["Operations moved"] = f"{self.record['moved']:,}"
        return facts

    def orders(self, unit: str | None) -> dict[str, Order]:
        """By name, with their ends in this unit."""
        shop = self.shop
        tick = Fraction(1, shop.resolution)
        zero = Fraction(0)
        if unit and shop.unit and unit != shop.unit:
            tick *= SECONDS[shop.unit] / SECONDS[unit]
        if unit and shop.time_zero:
            zero = between(datetime.min, shop.time_zero, unit)
        columns = (self.schedule.job_ends, shop.due, self.schedule.tardiness)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return {
            job_name(shop, job): Order(
                end=zero + end * tick,
                ends=moment_text(shop, end),
                due="" if due == NEVER else due_text(shop, due),
                late_by=length_text(shop, late, in_days=True) if late else "",
                details=", ".join(self._details(job)),
            )
            for job, (end, due, late) in enumerate(rows)
        }

    def _details(self, job: int) -> Iterator[str]:
        for detail in self.shop.details:
            if detail.jobs and detail.jobs[job] != "":
                yield f"{detail.heading}: {detail.jobs[job]}"


@dataclass(frozen=True)
class Comparison:
    """From plan `a` to plan `b`. Orders are matched by name, and times by date if they have any."""

    a: Plan
    b: Plan

    def __post_init__(self) -> None:
        first, second = self.a.shop, self.b.shop
        units = {first.unit, second.unit} - {None}
        if (first.time_zero is None) != (second.time_zero is None):
            raise InputError(
                f"Only one of {self.a.title} and {self.b.title} has dates, so their times cannot "
                "be compared. Solve both with the same --start and --unit."
            )
        if len(units) > 1 and not units <= SECONDS.keys():
            raise InputError(f"{self.a.title} and {self.b.title} have different units of time.")

    @property
    def facts(self) -> list[tuple[str, str, str]]:
        a, b = self.a.facts, self.b.facts
        return [(key, a.get(key, "-"), b.get(key, "-")) for key in a | b]

    @property
    def cautions(self) -> Iterator[str]:
        if self.a.objective != self.b.objective:
            yield "The plans have different objectives, so their costs cannot be compared."
        if self.a.shop.freeze and not self.b.shop.freeze:
            yield "Only A has frozen work, so B may gain just by moving it."
        if not any(change.before and change.after for change in self._changes):
            yield "The plans have no order in common. Orders are matched by name."
        for letter, plan in ("A", self.a), ("B", self.b):
            if plan.is_edited:
                yield f"{letter} is the plan as it was made, without the edits in its folder."
            if plan.shop.warnings:
                yield f"{letter} is for its shop as it was read. See the warnings in its report."

    @cached_property
    def groups(self) -> dict[str, list[Change]]:
        """Every order that changes is in one group. The largest shifts come first."""
        titles = ["Become late", "Become on time", "End later", "End earlier"]
        groups: dict[str, list[Change]] = {key: [] for key in ("Only in B", *titles, "Only in A")}
        for change in sorted(self._changes, key=_size, reverse=True):
            if title := _title(change):
                groups[title].append(change)
        return {title: changes for title, changes in groups.items() if changes}

    @property
    def unchanged(self) -> int:
        return len(self._changes) - sum(map(len, self.groups.values()))

    @cached_property
    def _changes(self) -> list[Change]:
        unit = self.b.shop.unit or self.a.shop.unit
        a, b = self.a.orders(unit), self.b.orders(unit)
        changes = []
        for name in a | b:
            text = ""
            if name in a and name in b and (shift := b[name].end - a[name].end):
                length = span_text(self.b.shop, abs(shift), in_days=True)
                text = f"{length} {'later' if shift > 0 else 'earlier'}"
            changes.append(Change(name, a.get(name), b.get(name), text))
        return changes


def _size(change: Change) -> Fraction:
    return (
        abs(change.after.end - change.before.end) if change.before and change.after else Fraction()
    )


def _title(change: Change) -> str | None:
    before, after = change.before, change.after
    if before is None or after is None:
        return "Only in A" if before else "Only in B"
    if bool(before.late_by) != bool(after.late_by):
        return "Become late" if after.late_by else "Become on time"
    if before.end != after.end:
        return "End later" if after.end > before.end else "End earlier"
    return None
