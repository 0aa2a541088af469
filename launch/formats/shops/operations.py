"""Each job's operations, with their machines and lengths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Number, simplest
from swarmshop.formats.errors import at, flag, listed_in_full, quoted
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.routes import Step
from swarmshop.formats.shops.timeline import LENGTHS
from swarmshop.formats.tables.meanings import is_lot_size
from swarmshop.formats.tables.unread import places_of
from swarmshop.formats.tables.values import Values
from swarmshop.solver.model.limits import check_size


class Alternative(NamedTuple):
    machine: int
    row: int
    length: Number


@dataclass(slots=True)
class Operation:
    job: int
    step: Step
    alternatives: list[Alternative]
    release: Number = 0
    # In ticks. `progress.py` fills them in.
    span: tuple[int, int] | None = None  # of work that has started
    is_gone: bool = False  # it needs no machine and has no place in the plan
    is_done: bool = False
    has_ended: bool = False  # it is gone, but its end is known
    is_open: bool = False  # the tables say that it is still to do, whatever was planned
    ready: int = 0  # what work that is gone still makes it wait for


def read_operations(values: Values, jobs: Sequence[Job], machines: Machines) -> list[Operation]:
    _check_times(values)
    values.required("machine")
    by_row = _by_row(values, machines)
    routes = {id(job.route): job.route for job in jobs}
    choices = {
        key: [_choices(values, step, by_row) for step in route.steps]
        for key, route in routes.items()
    }
    sizes = {key: sum(map(len, steps)) for key, steps in choices.items()}
    check_size(
        operations=sum(len(job.route.steps) for job in jobs),
        alternatives=sum(sizes[id(job.route)] for job in jobs),
    )
    pairs = zip(values["per_piece"], values["total"], strict=True)
    per_piece = [time if total is None else None for time, total in pairs]
    depends_on_quantity = any(per_piece)
    operations: list[Operation] = []
    for index, job in enumerate(jobs):
        for step, alternatives in zip(job.route.steps, choices[id(job.route)], strict=True):
            if depends_on_quantity:
                alternatives = [
                    Alternative(
                        m, row, simplest(time + (per_piece[row] or 0) * lot_of(values, row, job))
                    )
                    for m, row, time in alternatives
                ]
            operations.append(Operation(index, step, alternatives))
        if "release" in values:
            _add_releases(values, operations[-len(job.route.steps) :])
    values.notes += _doubts(values, jobs, per_piece)
    if 0 in values["duration"] or 0 in per_piece:
        values.notes += _free_choices(values, operations)
    return operations


def _check_times(values: Values) -> None:
    runs = zip(values["duration"], values["per_piece"], values["total"], strict=True)
    idle = [row for row, times in enumerate(runs) if times == (None, None, None)]
    for row in idle:
        if values.get("setup", row) is None:
            raise at(values.place(row), values.table.missing(row, "duration"))
    if idle and "per_piece" not in values:
        rows = places_of(values.table.sheet, [values.table.rows[row] for row in idle])
        values.notes.append(f"{rows}: there is no duration, so only the set-up time counts.")


def _by_row(values: Values, machines: Machines) -> list[list[Alternative]]:
    """Each row's alternatives, without the time that depends on the quantity."""
    setups = [time or 0 for time in values["setup"]]
    lengths = [
        setup + (time or 0) if total is None else total
        for setup, time, total in zip(setups, values["duration"], values["total"], strict=True)
    ]
    chosen = machines.in_column(values, "machine")
    check_size(alternatives=sum(map(len, chosen)))
    rows = [[Alternative(m, row, lengths[row]) for m in each] for row, each in enumerate(chosen)]
    if "other_machine" in values:
        for row, others in enumerate(machines.in_column(values, "other_machine")):
            time = values.get("other_duration", row)
            length = lengths[row] if time is None else setups[row] + time
            rows[row] += [Alternative(m, row, length) for m in others if m not in chosen[row]]
    return rows


def _choices(values: Values, step: Step, by_row: list[list[Alternative]]) -> list[Alternative]:
    """Where rows overlap, one that names a machine beats one that names its group."""
    every = [each for row in step.rows for each in by_row[row]]
    if not every:
        group = quoted(values.get("machine", step.rows[0]))
        raise at(values.place(step.rows[0]), f"the group {group} has no machines: its count is 0.")
    if len(step.rows) == 1 or len({each[0] for each in every}) == len(every):
        return every
    found: dict[int, Alternative] = {}
    for each in every:
        rival = found.setdefault(each.machine, each)
        size, other = len(by_row[each.row]), len(by_row[rival.row])
        if size < other:
            found[each.machine] = each
        elif rival is not each and size == other and (size == 1 or rival.length != each.length):
            twice = f"step {quoted(step.label)} on this machine on {values.place(rival.row)} too"
            cure = "Remove or renumber one."
            if values.get("operation", each.row) != values.get("operation", rival.row):
                cure += " If both are needed, in either order, pass --same-step parallel."
            raise values.unclear(each.row, "step", f"this job has {twice}. {cure}")
    return list(found.values())


def lot_of(values: Values, row: int, job: Job) -> Number:
    """A row's own quantity holds for it, unless it is a lot size or is in a product's routing."""
    own, whole = values.get("quantity", row), job["quantity"]
    is_general = job.route.name != job.name or _has_lots(values)
    first, second = (whole, own) if is_general else (own, whole)
    quantity: Number = next(each for each in (first, second, 1) if each is not None)
    return quantity


def _has_lots(values: Values) -> bool:
    is_read = "quantity" in values and values.source.edition > 2
    return is_read and is_lot_size(values.table.heading("quantity"))


def _add_releases(values: Values, operations: list[Operation]) -> None:
    """A job's only release is the whole job's. With several, each belongs to its operation."""
    column = values["release"]
    given = [[column[r] for r in each.step.rows if column[r] is not None] for each in operations]
    distinct = {time for times in given for time in times}
    for operation, times in zip(operations, given, strict=True):
        operation.release = max(distinct if len(distinct) == 1 else times, default=0)


def _free_choices(values: Values, operations: Sequence[Operation]) -> Iterator[str]:
    """Many tables write 0 for a machine that cannot do the work. It would always be chosen."""
    times, pieces = values["duration"], values["per_piece"]
    free = []
    for operation in operations:
        rows = [each.row for each in operation.alternatives]
        idle = [row for row in rows if not (times[row] or pieces[row])]
        free += idle if len(idle) < len(rows) else []
    if free:
        places = places_of(values.table.sheet, [values.table.rows[row] for row in free])
        yield (
            f"{places}: a machine does in no time what takes time on another. If 0 means that it "
            "cannot do the work, leave that machine or its time out."
        )


def _doubts(
    values: Values, jobs: Sequence[Job], per_piece: Sequence[Number | None]
) -> Iterator[str]:
    heading, roles = values.table.heading, values.columns.keys() & values.table.roles.keys()
    if "total" in values:
        if parts := [heading(role) for role in ("setup", "per_piece", "rate") if role in roles]:
            yield f"{quoted(heading('total'))} is taken to include {listed_in_full(parts)}."
    elif "per_piece" not in values and any(job["quantity"] not in (None, 1) for job in jobs):
        time = heading(next(role for role in LENGTHS if role in values))
        cure = f" If {quoted(time)} is for one piece, pass {flag('column', f'per_piece={time}')}."
        # A matrix has no such heading, and a set-up is not for one piece.
        is_column = "duration" in roles and any(
            time in row.cells for row in values.table.sheet.rows[:20]
        )
        yield f"the quantities change nothing, as there is no time per piece.{cure * is_column}"
    if _has_lots(values) and any(
        values.get("quantity", row) not in (None, job["quantity"])
        for job in jobs
        if job["quantity"] and job.cells["quantity"].values is not values
        for row in job.route.rows
    ):
        yield (
            f"{quoted(heading('quantity'))} looks like work in batches, which is not modelled. "
            "Each job's own quantity counts."
        )
    if any(per_piece) and (
        single := [
            job.name
            for job in jobs
            if job["quantity"] is None and any(per_piece[row] for row in job.route.rows)
        ]
    ):
        yield f"jobs with a time per piece but no quantity are one piece: {listed_in_full(single)}."
