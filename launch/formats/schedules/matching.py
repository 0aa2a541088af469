"""Which operation and which machine each row of a timetable stands for."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import quoted
from swarmshop.formats.schedules.references import Lookup, best_lookup, lookups
from swarmshop.formats.schedules.timetable import Timetable
from swarmshop.formats.tables.steps import step_key
from swarmshop.solver.model.instance import Instance

_UNLABELLED = -1

Column = list[int | None]


class Match(NamedTuple):
    row_of: dict[int, int]  # by operation
    machines: Column  # [rows]
    strangers: dict[int, str]  # why a row stands for no operation
    doubles: dict[int, str]  # rows whose operation has another row


class _Reading(NamedTuple):
    """One way to tell a job's operations apart."""

    labels: list[int]  # [operations]
    steps: Column  # [rows]


def match_rows(table: Timetable, shop: Instance, *, changed: bool = False) -> Match:
    """In a shop that has `changed`, a name that is gone must not pass for a number."""
    matcher = _Matcher(table, shop, changed)
    jobs, machines = matcher.jobs, matcher.machines()
    labels, steps = reading = matcher.steps()
    if changed:
        matcher.follow_relabelled(reading, machines)
    # Operations that share a label, or have none, go to the rows in order of time.
    waiting: defaultdict[tuple[int | None, ...], list[int]] = defaultdict(list)
    job, owner = shop.job.tolist(), shop.owner.tolist()
    for operation in reversed(range(shop.operations)):
        waiting[job[operation], labels[operation]].append(operation)
    for operation, machine in zip(owner[::-1], shop.machine[::-1].tolist(), strict=True):
        waiting[job[operation], labels[operation], machine].append(operation)
    match, starts = Match({}, machines, {}, {}), table.times["start"]
    by_time = list(zip(starts.values, table.times.get("end", starts).values, strict=True))
    for row in sorted(range(len(jobs)), key=by_time.__getitem__):
        key = (jobs[row], steps[row])
        by_machine = changed and steps[row] == _UNLABELLED and matcher.cells("machine")
        options = waiting.get((*key, machines[row]), None if by_machine else waiting.get(key))
        if not options:
            what = "job" if jobs[row] is None else "such operation in job"
            match.strangers[row] = f"the shop has no {what} {quoted(matcher.cells('job')[row])}."
            continue
        while len(options) > 1 and options[-1] in match.row_of:
            options.pop()
        if (first := match.row_of.setdefault(options[-1], row)) != row and not by_machine:
            match.doubles[row] = f"{shop.describe(options[-1])} is on {table.places[first]} too."
    return match


def _or_first_of_several(find: Lookup, cell: str) -> int | None:
    """The machine `Mill` becomes `Mill 1` when its `count` is raised, and the other way round."""
    found = map(find, (cell, f"{cell} 1", cell.removesuffix(" 1")))
    return next((machine for machine in found if machine is not None), None)


def _stage(label: str) -> str:
    """A step without the mark that tells it from those beside it."""
    return step_key(label.partition(" (")[0])


class _Matcher:
    def __init__(self, table: Timetable, shop: Instance, changed: bool) -> None:
        self.table, self.shop, self.changed = table, shop, changed
        # Indices hold for the very shop that was solved. Names also survive a change of its file.
        self._is_same = not changed and table.run.fingerprint in (None, shop.fingerprint)
        cells = self.cells("job")
        self.jobs = list(map(best_lookup(self._lookups("job", shop.jobs), cells), cells))

    def cells(self, role: str) -> list[str]:
        return (self.table.indices if self._by_index(role) else self.table.names).get(role, [])

    def machines(self) -> Column:
        shop, cells = self.shop, self.cells("machine")
        visits = set(zip(shop.job[shop.owner].tolist(), shop.machine.tolist(), strict=True))
        finders = self._lookups("machine", shop.machines)
        if self.changed and shop.names.machines:
            finders = [partial(_or_first_of_several, find) for find in finders]
        readings = (list(map(find, cells)) for find in finders)
        best = max(
            readings, key=lambda m: sum(v in visits for v in zip(self.jobs, m, strict=False))
        )
        return best or [None] * len(self.jobs)

    def steps(self) -> _Reading:
        job = self.shop.job.tolist()

        def hits(reading: _Reading) -> int:
            known = set(zip(job, reading.labels, strict=True))
            return sum(step in known for step in zip(self.jobs, reading.steps, strict=True))

        named = [] if self._is_same and self.table.indices else list(self._by_label())
        if self.changed and any(map(hits, named)):
            return max(named, key=hits)
        none = _Reading([_UNLABELLED] * len(job), [_UNLABELLED] * len(self.jobs))
        return max([*named, *self._by_place()], key=hits, default=none)

    def follow_relabelled(self, reading: _Reading, machines: Column) -> None:
        """The step `10 (Sew)` is `10` once nothing runs beside it, and the other way round.

        A row whose label is gone goes to the one operation of that step which has no row, can use
        the row's machine and has no other name.
        """
        shop, names, written = self.shop, self.shop.names, self.table.names.get("step")
        if not (written and names.steps and any("(" in s for s in {*written, *names.steps})):
            return
        owners = list(zip(shop.job.tolist(), reading.labels, strict=True))
        known, listed = set(owners), set(zip(self.jobs, reading.steps, strict=True))
        free: defaultdict[tuple[int | None, str], list[int]] = defaultdict(list)
        for operation, owner in enumerate(owners):
            if owner not in listed:
                free[owner[0], _stage(names.steps[operation])].append(operation)
        called = self.table.names.get("operation") or written

        def fits(row: int, operation: int) -> bool:
            both = (called[row], names.operations[operation] if names.operations else written[row])
            own = {folded(name) for name in both if _stage(name) != _stage(written[row])}
            usable = shop.machine[shop.alternatives_of(operation)].tolist()
            return len(own) < 2 and machines[row] in usable

        for row, job in enumerate(self.jobs):
            if (job, reading.steps[row]) not in known:
                others = free[job, _stage(written[row])]
                if len(found := [each for each in others if fits(row, each)]) == 1:
                    others.remove(found[0])
                    reading.steps[row] = reading.labels[found[0]]

    def _by_label(self) -> Iterator[_Reading]:
        names = self.shop.names
        for role, known in [
            ("step", names.steps),
            ("operation", names.operations),
            ("operation", names.steps),
            ("step", names.operations),
        ]:
            if known and (cells := self.table.names.get(role)):
                index = {name: number for number, name in enumerate(dict.fromkeys(known))}
                find = lookups(tuple(index), len(index))[0]
                yield _Reading([index[name] for name in known], list(map(find, cells)))

    def _by_place(self) -> Iterator[_Reading]:
        shop, table = self.shop, self.table
        cells = (table.indices or table.names).get("operation") or table.names.get("step")
        if not cells:
            return
        places = np.arange(shop.operations) - shop.job_start[shop.job]
        # Places shift in a job that has gained or lost a step, so there the machines must tell.
        rows, lengths = Counter(self.jobs), enumerate(np.diff(shop.job_start).tolist())
        shifted = {job for job, length in lengths if self.changed and rows[job] != length}
        labels = np.where(np.isin(shop.job, list(shifted)), _UNLABELLED, places).tolist()
        for find in self._counting(cells, shop.operations + len(cells)):
            steps = zip(self.jobs, map(find, cells), strict=True)
            yield _Reading(labels, [_UNLABELLED if job in shifted else step for job, step in steps])

    def _by_index(self, role: str) -> bool:
        is_named = self.changed or getattr(self.shop.names, f"{role}s")
        return role in self.table.indices and (self._is_same or not is_named)

    def _lookups(self, role: str, count: int) -> list[Lookup]:
        names = None if self._by_index(role) else getattr(self.shop.names, f"{role}s")
        if names is None:
            return self._counting(self.cells(role), count)
        return lookups(names, count)[: 1 if self.changed else None]

    def _counting(self, cells: list[str], count: int) -> list[Lookup]:
        return lookups(None, count)[: 1 if self.changed and "0" in cells else None]
