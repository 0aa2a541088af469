"""The operations table as routes: the steps of each job or product, with their alternatives."""

from collections.abc import Sequence, Set
from itertools import groupby, islice, pairwise
from typing import Any, NamedTuple

from swarmshop.formats.cells.names import by_name, folded, tidied
from swarmshop.formats.cells.numbers import Stored
from swarmshop.formats.errors import at, flag, quoted
from swarmshop.formats.shops import repeats
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.same_step import SameStep
from swarmshop.formats.tables.headings import is_numbered
from swarmshop.formats.tables.options import Options
from swarmshop.formats.tables.steps import ranks_of
from swarmshop.formats.tables.unread import places_of
from swarmshop.formats.tables.values import UnclearError, Values
from swarmshop.solver.errors import InputError, counted


class Step(NamedTuple):
    rows: list[int]  # its alternatives
    label: str  # its step as written, or else its place in the route, from 0
    name: str  # its operation, or else its label
    stage: str | None = None  # its step as written, if other operations run beside it there


class Route(NamedTuple):
    name: str
    is_product: bool
    steps: list[Step]
    repeats: Sequence[int] = ()  # rows that say the same as an earlier one, and are planned too
    merged: Sequence[int] = ()  # such rows that are not

    @property
    def rows(self) -> list[int]:
        return [row for step in self.steps for row in step.rows]


def read_routes(
    operations: Values, ordered: Set[str], known: Machines, options: Options
) -> tuple[list[Route], bool]:
    """The routes, and whether steps have labels. `ordered` has the products that jobs name."""
    owner, routes = _owners(operations, ordered)
    texts = {
        role: [cell or "" for cell in operations[role]]
        for role in ("step", "operation")
        if role in operations
    }
    role, ranks = _ranks(operations, texts, owner)
    if role is None and texts:
        role = next(iter(texts))
        role = role if role == "step" or is_numbered(operations.table.heading(role)) else None
    written = texts[role] if role else [""] * len(owner)
    called = texts.get("operation", written)
    tidy = {cell: tidied(cell) for cell in {*written, *called}}
    order = sorted(range(len(owner)), key=list(zip(owner, ranks or owner, strict=True)).__getitem__)
    is_old = options.edition < 3 and not options.repeats
    again = [] if is_old else repeats.repeated_rows(operations, order, owner)
    merged = set(again) if options.repeats else _in_one_step(operations, again, known, ranks)
    order = [row for row in order if row not in merged]
    lines, machines, above = operations.table.rows, operations["machine"], -1
    for row in order:
        steps = routes[owner[row]].steps
        if steps and ranks:
            is_same = ranks[row] == ranks[above]
        else:
            # Names like `Check` give no order, so they may come again later in a route.
            is_same = bool(steps and written[row]) and written[row] == written[above]
            is_same = is_same and called[row] in ("", called[above])
            is_same = is_same and all(machines[row] != machines[r] for r in steps[-1].rows)
        if is_same or (lines[row].number == lines[above].number and steps):
            steps[-1].rows.append(row)
        else:
            label = tidy[written[row]] or str(len(steps))
            steps.append(Step([row], label, tidy[called[row]] or label))
        above = row
    for index, rows in groupby(again, owner.__getitem__):
        route, own = routes[index], [*rows]
        routes[index] = route._replace(merged=own) if merged else route._replace(repeats=own)
    if again and not merged:
        operations.notes.append(
            f"{repeats.count_of(operations, again)}. All are planned, in turn. {repeats.CURE}"
        )
    same = SameStep(operations, known, options.same_step, options.edition < 3, role == "operation")
    if role and ranks:
        _check_lost_zeros(operations, routes, written, role)
    for route in routes:
        if same.mixed_lists or any(step.rows[1:] for step in route.steps):
            route.steps[:] = _side_by_side(operations, route.steps, same)
    operations.notes += (doubts := [*same.notes()])
    if "operation" in texts and role is None:
        _note_names(operations, routes, same, set(again))
    elif role == "step" and not (ranks or doubts or options.same_step):
        _note_choices(operations, routes)
    return routes, role is not None


def _in_one_step(
    operations: Values, again: list[int], machines: Machines, ranks: Sequence[Any] | None
) -> set[int]:
    """With numbered steps, a repeat cannot follow its like. One of a group adds no choice."""
    if not ranks:
        return set()
    for row in again:
        if operations.get("machine", row) and not machines.in_cell(operations, "machine", row)[1:]:
            raise repeats.refusal(operations, again)
    return set(again)


def _side_by_side(operations: Values, steps: list[Step], same: SameStep) -> list[Step]:
    """Operations that share a step get labels of their own, by which schedules know them."""
    found = []
    for place, step in enumerate(steps):
        later = (row for each in islice(steps, place + 1, None) for row in each.rows)
        parts = same.parts(step.rows, later)
        if len(parts) == 1:
            found.append(step)
            continue
        names = [tidied(same.names[part[0]]) for part in parts]
        machines = [tidied(operations.get("machine", part[0]) or "") for part in parts]
        choices = (names, machines, [str(number + 1) for number in range(len(parts))])
        marks = next(each for each in choices if len({*each} - {""}) == len(parts))
        for part, name, mark in zip(parts, names, marks, strict=True):
            label = f"{step.label} ({mark})"
            found.append(Step(part, label, name or label, step.label))
    return found


def _owners(operations: Values, ordered: Set[str]) -> tuple[list[int], list[Route]]:
    """The route of each row."""
    role = "job" if "job" in operations else "product"
    cells, products = list(operations[role]), operations["product"]
    general = set[int]()
    if None in cells:
        lines = (row.number for row in operations.table.rows)  # alternatives may share one
        named = [cell for _, cell in dict.fromkeys(zip(lines, cells, strict=True)) if cell]
        named_once, above = len(set(named)) == len(named), None
        for row, (cell, product) in enumerate(zip(cells, products, strict=True)):
            # Where each job is named only once, its name holds for the rows below.
            continues = above is not None and product in (None, products[above])
            if cell is not None:
                above = row
            elif above is not None and named_once and continues:
                cells[row] = cells[above]
            elif product is not None and ordered:
                above = None
                general.add(row)
            elif above is not None and named_once:
                cells[row] = cells[above]
            else:
                role = "job" if "job" in operations.table.roles else role
                raise operations.unclear(row, role, operations.table.missing(row, role))
    owner, routes = [0] * len(cells), list[Route]()
    for is_product, rows, column in [
        (role == "product", [r for r in range(len(cells)) if r not in general], cells),
        (True, sorted(general), products),
    ]:
        names = [column[row] for row in rows]
        numbering = by_name(names, lambda i, rows=rows: operations.place(rows[i]), role)  # type: ignore[misc]
        operations.notes += numbering.notes
        for row, index in zip(rows, numbering.indices, strict=True):
            owner[row] = len(routes) + index
        called = numbering.names or map(str, range(numbering.size))
        routes += [Route(name, is_product, []) for name in called]
    return owner, routes


def _ranks(
    operations: Values, texts: dict[str, list[str]], owner: list[int]
) -> tuple[str | None, Sequence[Any] | None]:
    for role, cells in texts.items():
        try:
            if ranks := ranks_of(cells, owner, operations.place, role, operations.table.sheet.mark):
                return role, ranks
        except InputError as error:
            raise UnclearError(str(error), operations.source, role) from None
    return None, None


def _note_names(operations: Values, routes: list[Route], same: SameStep, again: Set[int]) -> None:
    """Without steps, neighbours with one name may be meant as one operation."""
    pairs = [
        (above, step)
        for route in routes
        for above, step in pairwise(route.steps)
        if folded(above.name) == folded(step.name) and step.rows[0] not in again
    ]
    if not pairs:
        return
    rows = [[above.rows[0], step.rows[0]] for above, step in pairs]
    are_apart = all(len({operations.get("machine", row) for row in both}) > 1 for both in rows)
    cure = ""
    if are_apart and not same.need_each_other(rows[0]):
        heading = operations.table.heading("operation")
        cure = f" For a choice of machines, pass {flag('column', f'step={heading}')}."
    more = f", and so it is with {counted(len(pairs) - 1, 'more row')}" * (len(pairs) > 1)
    operations.notes.append(
        f"{operations.place(rows[0][1])} repeats the operation {quoted(pairs[0][1].name)}. "
        f"Both are scheduled, in turn{more}.{cure}"
    )


def _note_choices(operations: Values, routes: list[Route]) -> None:
    lines = operations.table.rows
    steps = (step for route in routes for step in route.steps)
    if rows := [lines[row] for step in steps if step.rows[1:] for row in step.rows]:
        operations.notes.append(
            f"{places_of(operations.table.sheet, rows)}: neighbours with the same step are taken "
            "as a choice of machines. If each is needed, give it a step of its own."
        )


def _check_lost_zeros(operations: Values, routes: list[Route], cells: list[str], role: str) -> None:
    """A spreadsheet keeps the step 1.10 as the number 1.1."""
    for route in routes if any(type(cell) is Stored for cell in cells) else ():
        for step in route.steps:
            is_double = step.rows[1:] and step.label.endswith(".1")
            if is_double and any(other.label == f"{step.label[:-1]}9" for other in route.steps):
                raise at(
                    operations.place(step.rows[1]),
                    f"the {role} {step.label} may be {step.label}0, stored as a number. "
                    "Store the steps as text, or number them 10, 20, 30.",
                )
