"""The columns that are carried through to the work lists: product, quantity and `--show`."""

from collections.abc import Callable, Iterator, Sequence

from swarmshop.formats.cells.amounts import Number
from swarmshop.formats.cells.names import folded
from swarmshop.formats.errors import flag, listed, nearest
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.operations import Alternative, Operation, lot_of
from swarmshop.formats.tables.columns import JOBS, MACHINES, OPERATIONS
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.details import Detail, Entry

_Cells = Callable[[Job, Alternative], Entry]


def shown_columns(values: Values, names: Sequence[str]) -> list[int]:
    """The columns that these names mean, each alone or as `table.heading`."""
    wanted = set(map(folded, names))
    return [
        column
        for column, heading in enumerate(values.table.header.cells)
        if values.kind in (OPERATIONS, JOBS, MACHINES) and heading
        if wanted & {folded(heading), folded(f"{values.kind.name}.{heading}")}
    ]


def read_details(
    tables: Sequence[Values],
    jobs: Sequence[Job],
    operations: Sequence[Operation],
    machines: Machines,
    show: Sequence[str],
) -> Iterator[Detail]:
    """`operations` are those that stay in the shop, and so are the jobs that have any."""
    kept = [jobs[job] for job in dict.fromkeys(operation.job for operation in operations)]

    def of_operations(cells: _Cells) -> tuple[Entry | dict[int, Entry], ...]:
        entries = ({a.machine: cells(jobs[o.job], a) for a in o.alternatives} for o in operations)
        return tuple(
            each if len({*each.values()}) > 1 else next(iter(each.values())) for each in entries
        )

    if any(products := tuple(map(_product, kept))):
        yield Detail("Product", products)
    if any(job["quantity"] is not None for job in kept):
        lots = None
        if "quantity" in tables[0]:
            lots = of_operations(lambda job, each: _number(lot_of(tables[0], each.row, job)))
        yield Detail("Quantity", tuple(_number(job["quantity"]) for job in kept), lots)
    for name in {folded(name): name for name in show}.values():
        heading, cells = _column(tables, machines, name)
        entries = of_operations(cells)
        by_job = dict(zip((operation.job for operation in operations), entries, strict=True))
        pairs = zip(operations, entries, strict=True)
        whole = tuple(each for each in by_job.values() if not isinstance(each, dict))
        if len(whole) == len(kept) and all(by_job[o.job] == entry for o, entry in pairs):
            yield Detail(heading, jobs=whole, is_shown=True)
        else:
            yield Detail(heading, operations=entries, is_shown=True)


def _product(job: Job) -> str:
    product: str = job["product"] or (job.route.name if job.route.name != job.name else "")
    return product


def _number(quantity: Number | None) -> Entry:
    if quantity is None:
        return ""
    return int(quantity) if quantity.denominator == 1 else float(quantity)


def _column(tables: Sequence[Values], machines: Machines, name: str) -> tuple[str, _Cells]:
    """Its heading and its cells. Of several columns with this heading, the first filled counts."""
    found = [(values, column) for values in tables for column in shown_columns(values, [name])]
    if not found:
        usable = (each for each in tables if each.kind in (OPERATIONS, JOBS, MACHINES))
        headings = [*dict.fromkeys(h for each in usable for h in each.table.header.cells if h)]
        raise InputError(
            f"{flag('show', name)} names no column of the operations, jobs or machines."
            f"{nearest(name, headings) or f' They have {listed(headings, 20)}.'}"
        )
    sources = [_cells(values, column, machines) for values, column in found]
    values, column = found[0]

    def first_filled(job: Job, each: Alternative) -> Entry:
        return next(filter(None, (cells(job, each) for cells in sources)), "")

    return values.table.header.cells[column], first_filled


def _cells(values: Values, column: int, machines: Machines) -> _Cells:
    texts = list(map(str, values.table.cells(column)))
    if values.kind is OPERATIONS:
        return lambda _, each: texts[each.row]
    if values.kind is MACHINES:
        own = {m: texts[row] for m, (table, row) in enumerate(machines.rows) if table is values}
        return lambda _, each: own.get(each.machine, "")
    rows = zip(values["job" if "job" in values else "product"], texts, strict=True)
    by_job = {folded(name): text for name, text in rows if name and text}
    return lambda job, _: by_job.get(folded(job.name), "")
