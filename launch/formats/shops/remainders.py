"""What is left of work that is partly done: `quantity_done` and `remaining`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from swarmshop.formats.cells.amounts import Number, simplest
from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.operations import Alternative, Operation, lot_of
from swarmshop.formats.tables.values import Values

ROLES = ("quantity_done", "remaining")
# A share that would need finer ticks than this is rounded up to the shop's ticks.
_FINEST = 3600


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
    setup, once, per_piece, total = (
        values.get(role, row) or 0 for role in ("setup", "duration", "per_piece", "total")
    )
    lot = lot_of(values, row, job)
    run = max(total - setup, 0) if total else once + per_piece * lot
    # The machine may be slower or faster than the row's times.
    pace = Fraction(each.length, setup + run) if setup + run else 0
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


def remaining_times(
    values: Values, jobs: Sequence[Job], operations: Sequence[Operation]
) -> Iterator[Number]:
    """Those that the shop's ticks should hold exactly."""
    for operation in operations if any(role in values for role in ROLES) else ():
        for each in operation.alternatives:
            rest = remainder_of(values, jobs[operation.job], each)
            if rest and rest.is_less and _FINEST % rest.time.denominator == 0:
                yield rest.time
