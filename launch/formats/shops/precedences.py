"""What each operation follows: its job's steps, `after`, `next` and `parent`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain, groupby, pairwise, product, takewhile

from swarmshop.formats.cells.lists import split_further, split_list, split_together
from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import at, flag, nearest, quoted
from swarmshop.formats.shops.jobs import Cell, Job
from swarmshop.formats.shops.operations import Operation
from swarmshop.formats.shops.same_step import follows_machines, machine_keys
from swarmshop.formats.tables.steps import step_key
from swarmshop.formats.tables.values import Values
from swarmshop.solver.model.limits import check_size

Arc = tuple[int, int]  # before and after, as indices of operations
_NOTHING = ("0", "-1", "start", "end")  # unless something is called that


class Precedences:
    def __init__(
        self, values: Values, jobs: Sequence[Job], operations: Sequence[Operation], labelled: bool
    ) -> None:
        self._values, self._jobs, self._operations = values, jobs, operations
        self._labelled = labelled
        self._job_named = {folded(job.name): index for index, job in enumerate(jobs)}
        self._members = [
            list(own) for _, own in groupby(range(len(operations)), lambda o: operations[o].job)
        ]
        self.arcs: list[Arc] = []
        self.firsts: list[list[int]] = []  # each job's operations that follow none of its own
        self._lasts: list[list[int]] = []
        self._to_jobs: list[tuple[int, int, str]] = []  # operation, job and role
        for members in self._members:
            self._link_within(members)
        for operation, job, role in self._to_jobs:
            if role == "after":
                self._join(self._lasts[job], [operation])
            else:
                self._join([operation], self.firsts[job])
        for index, links in enumerate(job.links for job in jobs):
            for cell in links:
                for other in self._jobs_in(cell):
                    before, after = (other, index) if cell.role == "after" else (index, other)
                    self._join(self._lasts[before], self.firsts[after])

    def _join(self, before: list[int], after: list[int]) -> None:
        check_size(arcs=len(self.arcs) + len(before) * len(after))
        self.arcs += product(before, after)

    def _link_within(self, members: list[int]) -> None:
        inner: list[Arc] = []
        own: dict[str, list[int]] | None = None
        stages = self._stages(members)
        keeps_steps = len(stages) < len(members)
        by_machine = "after" in self._values and follows_machines(self._values)
        for operation, cell in self._cells(members):
            own = self._named(members, with_steps=True) if own is None else own
            named = own
            if cell.role == "after" and (by_machine or step_key(cell.value) not in own):
                machines = self._by_machine(stages, operation)
                others = (key for key in machines if by_machine or not self._is_known(key, own))
                named = own | {key: machines[key] for key in others}
            for name in self._names_in(cell, named):
                key = step_key(name)
                if not (found := named.get(key) or self._unique(name)):
                    self._to_jobs.append((operation, self._job_named[folded(name)], cell.role))
                    continue
                keeps_steps |= named.get(key) is not own.get(key)
                if found[1:] and not any(set(found) <= set(stage) for stage in stages):
                    raise at(cell.place, f"this job has several steps {quoted(name)}. Number them.")
                for other in found:
                    arc = (other, operation) if cell.role == "after" else (operation, other)
                    (inner if members[0] <= other <= members[-1] else self.arcs).append(arc)
        if keeps_steps:  # What names no predecessor follows the whole step before it.
            placed = {after for _, after in inner}
            for before, stage in pairwise(stages):
                check_size(arcs=len(self.arcs) + len(inner) + len(before) * len(stage))
                inner += product(before, [o for o in stage if o not in placed])
        if inner or keeps_steps:
            befores, afters = ({arc[end] for arc in inner} for end in (0, 1))
            self.firsts.append([o for o in members if o not in afters] or members)
            self._lasts.append([o for o in members if o not in befores] or members)
        else:
            self.firsts.append(members[:1])
            self._lasts.append(members[-1:])
        self.arcs += inner if inner or keeps_steps else pairwise(members)

    def _stages(self, members: list[int]) -> list[list[int]]:
        """A job's operations, with those that run side by side together."""
        return [
            [*each] for _, each in groupby(members, lambda o: self._operations[o].step.stage or o)
        ]

    def _by_machine(self, stages: list[list[int]], operation: int) -> dict[str, list[int]]:
        """The job's last operation on each machine, of the steps before this one's."""
        earlier = chain(*takewhile(lambda stage: operation not in stage, stages))
        rows = {other: self._operations[other].step.rows for other in earlier}
        return {key: [other] for other in rows for key in machine_keys(self._values, rows[other])}

    def _cells(self, members: list[int]) -> Iterator[tuple[int, Cell]]:
        for role in ("after", "next"):
            if column := self._values.columns.get(role):
                for operation in members:
                    for row in self._operations[operation].step.rows:
                        if column[row] is not None:
                            yield operation, Cell(self._values, role, row)

    def _named(self, members: Sequence[int], *, with_steps: bool) -> dict[str, list[int]]:
        """Operations by name and by id. A step beats either."""
        names: dict[str, list[int]] = {}
        steps: dict[str, list[int]] = {}
        for operation in members:
            step = self._operations[operation].step
            cells = (self._values.get(role, r) for role in ("operation", "id") for r in step.rows)
            keys = {step_key(cell) for cell in cells if cell}
            if self._labelled and with_steps:
                steps.setdefault(step_key(step.stage or step.label), []).append(operation)
            elif self._labelled and not step.label.isdecimal():
                keys.add(step_key(step.label))
            for key in keys:
                names.setdefault(key, []).append(operation)
        return names | steps

    @cached_property
    def _everywhere(self) -> dict[str, list[int]]:
        return self._named(range(len(self._operations)), with_steps=False)

    def _unique(self, name: str) -> list[int]:
        found = self._everywhere.get(step_key(name), [])
        return found if len(found) == 1 else []

    def _is_known(self, name: str, own: Mapping[str, list[int]] | None) -> bool:
        is_operation = own is not None and (step_key(name) in own or self._unique(name))
        return bool(is_operation) or folded(name) in self._job_named

    def _names_in(self, cell: Cell, own: Mapping[str, list[int]] | None) -> Iterator[str]:
        """Without `own`, only jobs can be named."""
        is_known = partial(self._is_known, own=own)
        for name in [cell.value] if is_known(cell.value) else split_list(cell.value):
            if is_known(name):
                yield name
            elif parts := split_further(name, is_known) or split_together(name, is_known):
                yield from parts
            elif folded(name) not in _NOTHING:
                raise self._unknown(cell, name, own)

    def _jobs_in(self, cell: Cell) -> list[int]:
        return [self._job_named[folded(name)] for name in self._names_in(cell, None)]

    def _unknown(self, cell: Cell, name: str, own: Mapping[str, list[int]] | None) -> Exception:
        heading = cell.values.table.heading(cell.role)
        if own is not None and step_key(name) in self._everywhere:
            problem = "is an operation of several other jobs. Name the job, or give it an id."
        else:
            what = "no job" if own is None else "no step of this job, no operation and no job"
            hint = nearest(name, [job.name for job in self._jobs])
            problem = f"is {what}.{hint}"
            if cell.role == "next":  # which may as well be the next machine
                return cell.values.unclear(cell.row, cell.role, f"{quoted(name)} {problem}")
            problem += f" If the column is about something else, pass {flag('ignore', heading)}."
        return at(cell.place, f"{quoted(name)} in {quoted(heading)} {problem}")


def without_gone(arcs: Sequence[Arc], operations: Sequence[Operation]) -> list[Arc]:
    """The neighbours of work that is gone are joined, and work that is done passes on its wait."""
    before: dict[int, list[int]] = {}
    for first, second in arcs:
        before.setdefault(second, []).append(first)
    kept: list[Arc] = []
    for index, operation in enumerate(operations):
        pending = [] if operation.is_gone else [(o, False) for o in before.get(index, ())]
        seen = set(pending)
        while pending:
            other, is_past = pending.pop()
            if not (earlier := operations[other]).is_gone:
                # What lies behind done work has been waited for.
                kept += [] if is_past and earlier.span else [(other, index)]
                continue
            operation.ready = max(operation.ready, 0 if is_past else earlier.ready)
            new = {(o, is_past or earlier.is_done) for o in before.get(other, ())} - seen
            seen |= new
            pending += new
        check_size(arcs=len(kept))
    return kept
