"""What became of each row of the operations."""

from collections import Counter
from collections.abc import Mapping, Sequence

from swarmshop.formats.shops.jobs import Job
from swarmshop.formats.shops.operations import Operation
from swarmshop.formats.shops.routes import Route
from swarmshop.formats.tables.joins import Joined
from swarmshop.formats.tables.values import Values

# The words for one and for several, by the key under which a result counts them.
_FATES = {
    "operations": ("operation", "operations"),
    "routing_steps": ("step of a routing", "steps of routings"),
    "alternatives": ("alternative", "alternatives"),
    "repeats": ("repeat that is planned too", "repeats that are planned too"),
    "merged": ("merged repeat", "merged repeats"),
    "finished": ("finished", "finished"),
    "cancelled": ("cancelled", "cancelled"),
    "unused": ("that no job uses", "that no job uses"),
    "joined": ("that gives a step its machine or time", "that give steps their machines or times"),
    "skipped": ("total, note or the like", "totals, notes or the like"),
}


def account_of(
    values: Values, routes: Sequence[Route], jobs: Sequence[Job], operations: Sequence[Operation]
) -> dict[str, int]:
    """How many rows met each fate. A routing's row counts as planned if any job has it planned."""
    sheet = values.table.sheet
    lines = [row.number for row in values.table.rows]
    fates = dict.fromkeys((row.number for row in values.source.table.rows), "skipped")
    fates |= dict.fromkeys(lines, "unused")
    for operation in operations:
        if operation.is_done or operation.is_gone:
            over = "finished" if operation.is_done else "cancelled"
            fates |= {lines[row]: over for row in operation.step.rows}
    is_routing = [job.route.is_product and job.route.name != job.name for job in jobs]
    repeats = {row for route in routes for row in route.repeats}
    for operation in operations:
        if not (operation.is_done or operation.is_gone):
            first, *others = operation.step.rows
            for row in others:
                fates[lines[row]] = "alternatives"
            fate = "routing_steps" if is_routing[operation.job] else "operations"
            fates[lines[first]] = "repeats" if first in repeats else fate
    fates |= {lines[row]: "merged" for route in routes for row in route.merged}
    counts = Counter(fates.values()) + Counter(sheet.account if isinstance(sheet, Joined) else {})
    return {fate: counts[fate] for fate in _FATES if counts[fate]}


def account_text(account: Mapping[str, int]) -> str:
    """`4 rows: 3 operations, 1 alternative`."""
    total = sum(account.values())
    parts = (f"{count:,} {_FATES[fate][count != 1]}" for fate, count in account.items())
    return f"{total:,} {'row' if total == 1 else 'rows'}: {', '.join(parts)}"
