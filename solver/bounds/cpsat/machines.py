"""Machines do one thing at a time, and change over between neighbours."""

from itertools import permutations

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr, LiteralT

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.cpsat.operations import Operations, Task
from swarmshop.solver.bounds.groups import cells
from swarmshop.solver.bounds.started import StartedWork
from swarmshop.solver.errors import NoScheduleError
from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.limits import UNSET

MOST_PAIRS = 1_000_000  # CP-SAT needs some kilobytes for each


class Machines:
    def __init__(self, operations: Operations) -> None:
        self.operations = operations
        self.model = operations.model
        self.shop = operations.shop
        self.started = StartedWork(self.shop)
        # Who may follow whom, as alternatives; UNSET stands before a machine's first.
        self.neighbours: list[tuple[int, int, IntVar]] = []
        self._times: list[int] = []  # the changeover between each of them
        for machine, tasks in enumerate(operations.tasks):
            self._one_at_a_time(tasks, int(self.started.until[machine]))
        self._share_cells()
        if (table := self.shop.changeovers) is not None:
            for machine in self._changing(table):
                self._sequence(machine, table)

    @property
    def changeover(self) -> LinearExpr:
        follows = [literal for _, _, literal in self.neighbours]
        return LinearExpr.weighted_sum(follows, self._times) + self.started.changeover

    def turns(self, values: Ints) -> Ints | None:
        """[operations] Their places on their machines, from the values of all variables."""
        if not self.neighbours:
            return None
        pairs = [(a, b) for a, b, literal in self.neighbours if values[literal.index]]
        turns = np.arange(self.shop.operations)
        following = dict(pairs)
        for each in (b for a, b in pairs if a == UNSET):
            for turn in range(self.shop.operations):
                turns[self.shop.owner[each]] = turn
                if (each := following.get(each, UNSET)) == UNSET:
                    break
        return turns

    def _one_at_a_time(self, tasks: list[Task], free: int) -> None:
        # No-overlap puts its intervals in a sequence, so one of size zero takes its turn too.
        self.model.add_no_overlap(
            self.model.new_optional_fixed_size_interval_var(t.clock, t.duration, t.present, "")
            for t in tasks
        )
        if tasks and tasks[0].clock is not tasks[0].start:  # redundant, but it speaks of real time
            ops = self.operations
            owners = self.shop.owner[[t.alternative for t in tasks]].tolist()
            self.model.add_no_overlap(
                self.model.new_optional_interval_var(
                    t.start, ops.lengths[op], ops.ends[op], t.present, ""
                )
                for op, t in zip(owners, tasks, strict=True)
            )
        for task in tasks if free else ():
            self.model.add(task.start >= free).only_enforce_if(task.present)

    def _share_cells(self) -> None:
        """Redundant, but it shows that a cell is full before its machines are chosen."""
        for cell in cells(self.shop):
            spans = [
                s
                for op in cell.operations.tolist()
                if (s := self.operations.spans.get(op)) is not None
            ]
            if 1 < len(cell.machines) < len(spans):
                self.model.add_cumulative(spans, [1] * len(spans), len(cell.machines))

    def _changing(self, table: Changeovers) -> list[int]:
        changes = table.matrices.max(axis=(1, 2))[table.matrix_of]
        tasks = self.operations.tasks
        machines = [m for m in np.flatnonzero(changes).tolist() if tasks[m]]
        if (pairs := sum(len(tasks[m]) ** 2 for m in machines)) > MOST_PAIRS:
            raise NoScheduleError(
                f"{self.shop.name} is too large for CP-SAT: its changeovers lie between {pairs:,} "
                f"pairs of operations, and the limit is {MOST_PAIRS:,}."
            )
        return machines

    def _sequence(self, machine: int, table: Changeovers) -> None:
        """A circuit through the machine's tasks, as only neighbours need a changeover."""
        model = self.model
        tasks = self.operations.tasks[machine]
        family = table.family[[task.alternative for task in tasks]]
        here = np.array(machine)
        between = table.between(here, family[:, None], family).tolist()
        opening = table.between(here, self.started.family[here], family).tolist()
        idle = len(tasks)  # the node at which the circuit begins and ends
        unused = model.new_bool_var("")
        arcs: list[tuple[int, int, LiteralT]] = [(idle, idle, unused)]
        for node, (task, time) in enumerate(zip(tasks, opening, strict=True)):
            first = self._neighbour(UNSET, task.alternative, time)
            model.add(task.start >= self._set_up(machine, task, time)).only_enforce_if(first)
            model.add_implication(task.present, ~unused)
            arcs += [(idle, node, first), (node, idle, model.new_bool_var(""))]
            arcs.append((node, node, ~task.present))
        for (a, one), (b, other) in permutations(enumerate(tasks), 2):
            follows = self._neighbour(one.alternative, other.alternative, between[a][b])
            model.add(other.clock >= one.clock + one.duration + between[a][b]).only_enforce_if(
                follows
            )
            if one.clock is not one.start:  # within a break, the clock cannot tell the order
                end = self.operations.ends[self.shop.owner[one.alternative]]
                model.add(other.start >= end + between[a][b]).only_enforce_if(follows)
            arcs.append((a, b, follows))
        model.add_circuit(arcs)

    def _neighbour(self, before: int, after: int, time: int) -> IntVar:
        self.neighbours.append((before, after, literal := self.model.new_bool_var("")))
        self._times.append(time)
        return literal

    def _set_up(self, machine: int, task: Task, time: int) -> int:
        """When the changeover ends, if the task is the machine's next."""
        shop = self.shop
        free = int(self.started.last_end[machine])
        if progress := shop.progress:
            op = shop.owner[task.alternative]
            has_begun = progress.prepared[op] and progress.previous_machine[op] == machine
            free = max(free, int(progress.prepared_since[op]) if has_begun else progress.now)
        return shop.machine_calendars[machine].finish(free, time)
