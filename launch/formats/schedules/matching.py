"""Which operation each row of a schedule stands for."""

from collections import defaultdict

import numpy as np

from swarmshop.formats.errors import quoted
from swarmshop.formats.schedules.references import Lookup, best_lookup, lookups
from swarmshop.formats.tables.table import Table
from swarmshop.solver.model.instance import Instance


def match_rows(
    table: Table, shop: Instance, called: Instance, by_time: list[tuple[int, int]]
) -> tuple[dict[int, int], list[str]]:
    """The row of each operation, and what is wrong with the rows that do not fit."""
    job_cells = table.required("job")
    job_of = best_lookup(lookups(called.names.jobs, shop.jobs), job_cells)
    jobs = [job_of(cell) for cell in job_cells]
    machine_cells = table.column("machine")
    machines = _machines(machine_cells, jobs, called)
    labels, steps = _steps(table, called, jobs)
    machine = shop.machine.tolist()
    # Operations that share a label, or have none, go to the rows in order of time.
    waiting: defaultdict[tuple[int | None, ...], list[int]] = defaultdict(list)
    for operation, job in reversed(list(enumerate(shop.job.tolist()))):
        waiting[job, labels[operation]].append(operation)
        waiting[job, labels[operation], machine[operation]].append(operation)
    row_of: dict[int, int] = {}
    faults: dict[int, str] = {}
    for row in sorted(range(len(jobs)), key=by_time.__getitem__):
        key = (jobs[row], steps[row])
        if jobs[row] is None or key not in waiting:
            what = "job" if jobs[row] is None else "such operation in job"
            faults[row] = f"the shop has no {what} {quoted(job_cells[row])}."
            continue
        operation = _next_free(waiting.get((*key, machines[row]), waiting[key]), row_of)
        if operation in row_of:
            faults[row] = f"{shop.describe(operation)} is on {table.place(row_of[operation])} too."
            continue
        row_of[operation] = row
        if machine_cells and machines[row] != machine[operation]:
            wrong = quoted(machine_cells[row])
            faults[row] = f"{shop.describe(operation)} is put on the wrong machine, {wrong}."
    return row_of, [f"{table.place(row)}: {faults[row]}" for row in sorted(faults)]


def _next_free(operations: list[int], taken: dict[int, int]) -> int:
    while len(operations) > 1 and operations[-1] in taken:
        operations.pop()
    return operations[-1]


def _machines(cells: list[str] | None, jobs: list[int | None], shop: Instance) -> list[int | None]:
    if cells is None:
        return [None] * len(jobs)
    visits = set(zip(shop.job.tolist(), shop.machine.tolist(), strict=True))
    readings = (list(map(lookup, cells)) for lookup in lookups(shop.names.machines, shop.machines))
    return max(readings, key=lambda m: sum(v in visits for v in zip(jobs, m, strict=True)))


def _steps(
    table: Table, shop: Instance, jobs: list[int | None]
) -> tuple[list[int], list[int | None]]:
    """A number for the label of each operation, and the same for each row."""
    cells = table.column("operation")
    if cells is None:
        return [-1] * shop.operations, [-1] * len(jobs)
    positions = (np.arange(shop.operations) - shop.job_start[shop.job]).tolist()
    options: list[tuple[list[int], Lookup]] = []
    if names := shop.names.operations:
        index = {name: number for number, name in enumerate(dict.fromkeys(names))}
        options.append(([index[name] for name in names], lookups(tuple(index), len(index))[0]))
    options += [(positions, lookup) for lookup in lookups(None, shop.operations)]

    def hits(option: tuple[list[int], Lookup]) -> int:
        known = set(zip(shop.job.tolist(), option[0], strict=True))
        return sum(step in known for step in zip(jobs, map(option[1], cells), strict=True))

    labels, lookup = max(options, key=hits)
    return labels, list(map(lookup, cells))
