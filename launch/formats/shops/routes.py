"""The operations table as routes: the steps of each job or product, with their alternatives."""

from collections.abc import Sequence, Set
from typing import Any, NamedTuple

from swarmshop.formats.cells.names import by_name, folded, tidied
from swarmshop.formats.cells.numbers import Stored
from swarmshop.formats.errors import at, flag, quoted
from swarmshop.formats.tables.headings import is_numbered
from swarmshop.formats.tables.steps import ranks_of
from swarmshop.formats.tables.unread import places_of
from swarmshop.formats.tables.values import UnclearError, Values
from swarmshop.solver.errors import InputError


class Step(NamedTuple):
    rows: list[int]  # its alternatives
    label: str  # its step as written, or else its place in the route, from 0
    name: str  # its operation, or else its label


class Route(NamedTuple):
    name: str
    is_product: bool
    steps: list[Step]

    @property
    def rows(self) -> list[int]:
        return [row for step in self.steps for row in step.rows]


def read_routes(operations: Values, ordered: Set[str]) -> tuple[list[Route], bool]:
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
    if role and ranks:
        _check_lost_zeros(operations, routes, written, role)
    elif "operation" in texts and role is None:
        _note_repeats(operations, routes)
    elif role == "step":
        _note_choices(operations, routes)
    return routes, role is not None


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


def _note_repeats(operations: Values, routes: list[Route]) -> None:
    for route in routes:
        for above, step in zip(route.steps, route.steps[1:], strict=False):
            if folded(above.name) == folded(step.name):
                cure = flag("column", f"step={operations.table.heading('operation')}")
                operations.notes.append(
                    f"{operations.place(step.rows[0])} repeats the operation {quoted(step.name)}. "
                    f"Both are scheduled, in turn. For a choice of machines, pass {cure}."
                )
                return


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
