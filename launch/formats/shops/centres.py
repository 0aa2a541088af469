"""Operations that have a column `machine` beside their `work centre`."""

from collections import Counter
from collections.abc import Mapping, Sequence

from swarmshop.formats.cells.lists import split_list
from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.words import is_nothing
from swarmshop.formats.errors import listed_in_full
from swarmshop.formats.tables.unread import places_of
from swarmshop.formats.tables.values import Values

_UNASSIGNED = {"any", "all", "*", "?", "tbd", "tba", "unassigned", "not assigned", "beliebig"}


def fill_machines(values: Values, *, are_declared: bool) -> None:
    """A row that names no machine may use any of its work centre.

    Without a table of machines, those are the ones that other rows name beside that centre.
    """
    if "work_centre" not in values:
        cells = () if are_declared else dict.fromkeys(values["machine"])
        if vague := [cell for cell in cells if cell and cell.lower() in _UNASSIGNED]:
            values.notes.append(
                f"{listed_in_full(vague)} taken as the name of a machine. For a choice, list the "
                "machines as A|B, or add a column 'work centre'."
            )
        return
    named = [None if _names_none(cell or "") else cell for cell in values["machine"]]
    pairs = list(zip(named, values["work_centre"], strict=True))
    seen: dict[str, dict[str, None]] = {}
    for machine, centre in () if are_declared else dict.fromkeys(pairs):
        if machine and centre and folded(machine) != folded(centre):
            seen.setdefault(folded(centre), {}).update(dict.fromkeys(split_list(machine)))
    # `1` in two work centres may well be the first machine of each.
    counts = Counter(name for own in seen.values() for name in own)
    if shared := [m for m, count in counts.items() if count > 1 and (m.isdecimal() or not m[1:])]:
        values.notes.append(
            f"machines that stand in several work centres are one each: {listed_in_full(shared)}. "
            "If each centre has its own, give them names that differ."
        )
    used = {
        c: seen[folded(c)] for m, c in dict.fromkeys(pairs) if c and not m and folded(c) in seen
    }
    values.columns["machine"] = [m or "|".join(used.get(c, ())) or c for m, c in pairs]
    if used:
        values.notes.append(
            "work centres that are taken to have only the machines that other rows name with "
            f"them: {listed_in_full(used)}. A table of machines can list all of them."
        )


def _names_none(cell: str) -> bool:
    return is_nothing(cell) or cell.lower() in _UNASSIGNED


def narrow_centres(
    values: Values, members: Mapping[str, Sequence[int]], names: Sequence[str]
) -> None:
    """Of a row's machines, only those of its work centre count, if it has any of them."""
    if "work_centre" not in values:
        return
    cells, strays = values["machine"], []
    for row, (cell, centre) in enumerate(zip(cells, values["work_centre"], strict=True)):
        within = members.get(folded(centre or ""))
        parts = [members.get(folded(part)) for part in split_list(cell)] if within else []
        if within and parts and all(parts):
            own = [machine for part in parts for machine in part or ()]
            if not (both := [names[machine] for machine in own if machine in within]):
                strays.append(values.table.rows[row])
            elif len(both) < len(own):
                cells[row] = "|".join(both)
    if strays:
        places = places_of(values.table.sheet, strays)
        values.notes.append(f"{places}: the machine is not of this work centre, but it counts.")
