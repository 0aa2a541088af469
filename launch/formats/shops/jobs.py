"""A shop's jobs: from the table of jobs, or from its columns among the operations."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from swarmshop.formats.cells.lists import split_list
from swarmshop.formats.cells.names import by_name, folded, tidied
from swarmshop.formats.errors import at, flag, listed_in_full, nearest, quoted
from swarmshop.formats.shops.routes import Route
from swarmshop.formats.tables.recognition import is_bill
from swarmshop.formats.tables.values import Values

_LINKS = ("after", "parent")


class Cell(NamedTuple):
    values: Values
    role: str
    row: int

    @property
    def value(self) -> Any:
        return self.values.get(self.role, self.row)

    @property
    def place(self) -> str:
        return self.values.place(self.row)


@dataclass
class Job:
    name: str
    cells: dict[str, Cell] = field(default_factory=dict)  # by role
    links: list[Cell] = field(default_factory=list)  # `after` and `parent`
    route: Route = Route("", False, [])  # noqa: RUF009

    def __getitem__(self, role: str) -> Any:
        return self.cells[role].value if role in self.cells else None


def ordered_products(tables: Sequence[Values]) -> set[str]:
    return {folded(cell) for values in tables for cell in set(values["product"]) if cell}


def read_jobs(operations: Values, tables: Sequence[Values], routes: list[Route]) -> list[Job]:
    """Jobs with rows of their own come in the order of the operations, and the rest as listed."""
    own = {folded(route.name): route for route in routes if not route.is_product}
    routings = {folded(route.name): route for route in routes if route.is_product}
    if not any("product" in values for values in tables if not _is_bill(values)):
        own, routings = routings | own, {}
    listed: dict[str, Job] = {}
    for values in sorted(tables, key=_is_bill):
        _check_fits(values, {*own, *routings, *listed})
        _add_rows(values, listed)
    jobs = {key: listed.get(key) or Job(route.name) for key, route in own.items()}
    for key, job in jobs.items():
        job.name, job.route = own[key].name, own[key]
    for key, job in listed.items():
        if key not in jobs and (route := _routing(job, routings, routes)):
            job.route, jobs[key] = route, job
    used = {id(job.route) for job in jobs.values()}
    if spare := [route.name for route in routings.values() if id(route) not in used]:
        operations.notes.append(f"products that no job names: {listed_in_full(spare)}.")
    if not all(map(_is_bill, tables)) and (new := [own[k].name for k in own if k not in listed]):
        operations.notes.append(
            f"jobs that are planned, but are not in the {tables[0].table.sheet.label}: "
            f"{listed_in_full(new)}."
        )
    uneven = [job.name for job in jobs.values() if _add_columns(job, operations)]
    if uneven:
        operations.notes.append(
            f"of several due dates, the latest is that of the job: {listed_in_full(uneven)}."
        )
    return list(jobs.values())


def _is_bill(values: Values) -> bool:
    return is_bill(values.table.sheet)


def _names(values: Values) -> tuple[str, list[str]]:
    role = "job" if "job" in values or "product" not in values else "product"
    return role, values.required(role)


def _check_fits(values: Values, known: set[str]) -> None:
    role, names = _names(values)
    if _is_bill(values):
        parents = [name for cell in values["parent"] if cell for name in split_list(cell)]
        if not parents or not known.issuperset(map(folded, [*names, *parents])):
            raise values.misfit("its rows do not each name a job and its parent job.")
    named = map(folded, {*names, *filter(None, values["product"])})
    if min(len(set(names)), len(known)) > 1 and known.isdisjoint(named):
        raise values.misfit(f"the operations have no {role} of this table.")


def _add_rows(values: Values, jobs: dict[str, Job]) -> None:
    role, names = _names(values)
    by_name(names, values.place, role)  # refuses `#REF!` and the like
    seen: dict[str, int] = {}
    for row, name in enumerate(names):
        job = jobs.setdefault(key := folded(name), Job(tidied(name)))
        above = seen.setdefault(key, row)
        if above != row and all(values.get(r, row) == values.get(r, above) for r in _LINKS):
            message = f"the job {quoted(name)} is on {values.place(above)} too. Keep one row."
            raise values.unclear(row, None, message)
        job.cells.setdefault("job", Cell(values, role, row))
        for each in values.columns:
            if (cell := Cell(values, each, row)).value is None or each == "job":
                continue
            if each in _LINKS:
                job.links.append(cell)
            elif not _is_bill(values):
                _agree(job, cell)


def _agree(job: Job, cell: Cell) -> None:
    if (first := job.cells.setdefault(cell.role, cell)).value != cell.value:
        what = cell.values.kind.column(cell.role).called
        message = f"the job {quoted(job.name)} has another {what} on {first.place}. Keep one."
        raise cell.values.unclear(cell.row, cell.role, message)


def _routing(job: Job, routings: dict[str, Route], routes: list[Route]) -> Route | None:
    if route := routings.get(folded(job["product"] or job.name)):
        return route
    if job["status"] and job["status"].is_over:
        return None
    cell = job.cells["product" if job["product"] and routings else "job"]
    hint = nearest(cell.value, [route.name for route in routes])
    raise at(
        cell.place,
        f"there are no operations for the {cell.role} {quoted(cell.value)}.{hint} Add them, or "
        f"remove this row. {flag('ignore', 'jobs')} leaves the whole table out.",
    )


def _add_columns(job: Job, operations: Values) -> bool:
    """What the operations say about the whole job. True if they have several due dates."""
    rows = job.route.rows

    def filled(role: str) -> list[Cell]:
        column = operations.columns.get(role)
        return [Cell(operations, role, r) for r in rows if column[r] is not None] if column else []

    job.links += {cell.value: cell for cell in filled("parent")}.values()
    for cell in filled("weight") if "weight" not in job.cells else ():
        _agree(job, cell)
    for role in ("product", "quantity"):
        for cell in filled(role)[:1]:
            job.cells.setdefault(role, cell)
    if "due" in job.cells or not (dues := filled("due")):
        return False
    job.cells["due"] = max(dues, key=lambda cell: cell.value)
    return len({cell.value for cell in dues}) > 1
