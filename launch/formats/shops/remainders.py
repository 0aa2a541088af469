"""What is left of work that is partly done: `quantity_done` and `remaining`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Number, simplest
from swarmshop.formats.errors import quoted
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.operations import Alternative, Operation, lot_of
from swarmshop.formats.tables.values import Values

ROLES = ("quantity_done", "remaining")
# A share that would need finer ticks than this is rounded up to the shop's ticks.
_FINEST = 3600
_OF_PIECES_TOO = ("completed", "finished", "remaining")


class Remainder(NamedTuple):
    time: Number  # without a set-up
    setup: Number
    is_less: bool  # than the whole run
    has_pieces: bool  # some are made, which proves that the work has begun


def remainder_of(values: Values, job: Job, each: Alternative) -> Remainder | None:
    """None if the row does not tell. Beside a count of pieces, 0 only says that hours ran out."""
    row = each.row
    made, remaining = values.get("quantity_done", row), values.get("remaining", row)
    if made is None and remaining is None:
        return None
    (setup, run, pace), lot = _parts(values, job, each), lot_of(values, row, job)
    per_piece, total = values.get("per_piece", row), values.get("total", row)
    if remaining or made is None:
        time = remaining
    elif not made:
        time = run * pace
    elif job["quantity"] is None and values.get("quantity", row) is None:
        return None
    elif made >= lot:
        time = 0
    elif per_piece and not total:
        time = (run - per_piece * made) * pace
    else:
        time = run * Fraction(lot - made, lot) * pace
    return Remainder(simplest(time), simplest(setup * pace), time < run * pace, bool(made))


def length_of(share: Fraction, values: Values, job: Job, each: Alternative) -> Number:
    """That share of the run, after a whole set-up."""
    setup, run, pace = _parts(values, job, each)
    return simplest((setup + run * share) * pace)


def _parts(values: Values, job: Job, each: Alternative) -> tuple[Number, Number, Fraction]:
    """The row's set-up and run, and how many times as long they take on this machine."""
    setup, once, per_piece, total = (
        values.get(role, each.row) or 0 for role in ("setup", "duration", "per_piece", "total")
    )
    run = max(total - setup, 0) if total else once + per_piece * lot_of(values, each.row, job)
    return setup, run, Fraction(each.length, setup + run or 1)


def doubts(values: Values, jobs: Sequence[Job]) -> Iterator[str]:
    """Beside quantities, plain numbers under a bare `Completed` or `Remaining` may be pieces."""
    if all(job["quantity"] in (None, 1) for job in jobs) or "quantity_done" in values:
        return
    for role in sorted(values.table.roles.keys() & {"finished", "remaining"}):
        heading, cells = values.table.heading(role), values.table.column(role) or ()
        are_counts = all(cell.isdecimal() and len(cell) < 5 for cell in cells if cell)
        if role in values and are_counts and heading.lower() in _OF_PIECES_TOO:
            yield (
                f"the numbers in {quoted(heading)} are taken as times. If they count pieces, give "
                "the pieces made as 'quantity_done' instead. If not, give the heading a unit."
            )


def remaining_times(
    values: Values, jobs: Sequence[Job], operations: Sequence[Operation]
) -> Iterator[Number]:
    """Those that the shop's ticks should hold exactly."""
    for operation in operations if any(role in values for role in ROLES) else ():
        for each in operation.alternatives:
            rest = remainder_of(values, jobs[operation.job], each)
            if rest and rest.is_less and _FINEST % rest.time.denominator == 0:
                yield rest.time
