"""Rows that say the same again, as in an export with a row for each component of an operation."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import groupby

from swarmshop.formats.errors import at
from swarmshop.formats.tables.unread import places_of, spare_cells
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import counted

_COMPONENT = r"(components?|materials?|ingredient|komponente)( (id|no|number|name|item))?"
CURE = "If they stand for the same work, pass --repeats merge to take each once."


def repeated_rows(values: Values, order: Sequence[int], owner: Sequence[int]) -> list[int]:
    """`order` has the rows route by route, and `owner` the route of each row.

    A job may come back to a machine. So a row repeats only its neighbour or a row with its step,
    unless it is for another component, or the whole route is there several times.
    """
    # These may be the component's, and then do not bear on the work.
    aside = {"product"} if "job" in values else set()
    aside |= set() if "per_piece" in values or "rate" in values else {"quantity"}
    columns = [column for role, column in values.columns.items() if role not in aside]
    keys: list[Hashable] = list(zip(owner, *columns, strict=True))
    counts = Counter(keys)
    if len(counts) == len(keys):
        return []
    found, lines = [], values.table.rows
    parts = list(zip(values["product"], spare_cells(values.table, _COMPONENT), strict=True))
    for _, members in groupby(order, owner.__getitem__):
        rows, first, above = list(members), dict[Hashable, int](), -1
        is_copied = all(counts[keys[row]] > 1 for row in rows)
        for row in rows:
            like = first.setdefault(keys[row], row)
            is_near = keys[row] == keys[above] or _in_step(values, row, above)
            is_for_other = parts[row] != parts[like] and all(map(any, (parts[row], parts[like])))
            if lines[like].number != lines[row].number and (is_copied or is_near or is_for_other):
                found.append(row)
            above = row
    return found


def count_of(values: Values, repeats: Sequence[int]) -> str:
    """The start of a message about them."""
    lines = {values.table.rows[row].number: values.table.rows[row] for row in repeats}
    places = places_of(values.table.sheet, [*lines.values()][:20]) + ", ..." * (len(lines) > 20)
    verb = "repeats" if len(lines) == 1 else "repeat"
    return f"{places}: {counted(len(lines), 'row')} {verb} an earlier row of the same job"


def refusal(values: Values, repeats: Sequence[int]) -> Exception:
    place, _, count = count_of(values, repeats).rpartition(": ")
    return at(place, f"{count}, with its step and machine. Remove or renumber one. {CURE}")


def _in_step(values: Values, row: int, above: int) -> bool:
    step = values.get("step", row)
    return step is not None and step == values.get("step", above)
