"""The table of changeovers as the model's rules."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from swarmshop.formats.cells.lists import split_further, split_list
from swarmshop.formats.cells.names import folded, tidied
from swarmshop.formats.errors import at, listed_in_full
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.timeline import Ticks
from swarmshop.formats.tables.values import Values
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.limits import UNSET

_ANY = ("*", "any", "all", "other", "others")
_NOTHING = ("start", "initial", "empty", "idle")


def read_changeovers(
    tables: Sequence[Values], families: Sequence[str], machines: Machines, ticks: Ticks
) -> Changeovers:
    """`families` has that of each alternative."""
    first = [values.get("family", row) for values, row in machines.rows] or [None] * machines.size
    names: dict[str, str] = {}
    keys = {name: folded(name) for name in dict.fromkeys([*families, *filter(None, first)])}
    for name, key in keys.items():
        names.setdefault(key, tidied(name))
    index = {key: position for position, key in enumerate(names)}
    rules = [rule for values in tables for rule in _rules(values, index, machines, ticks)]
    family = np.array([index[keys[name]] for name in families], np.int64)
    initial = np.array([index[keys[name]] if name else UNSET for name in first], np.int64)
    try:
        return Changeovers.from_rules(rules, family, initial, list(names.values()))
    except InputError as error:
        raise at(tables[0].table.sheet.label, str(error)) from None


def _rules(values: Values, index: dict[str, int], machines: Machines, ticks: Ticks) -> list[Rule]:
    """Of two rules that are alike, the later wins. So those of large groups come first."""
    afters, times = values.required("to"), values.required("duration")
    strangers: dict[str, None] = {}
    meant = {
        cell: [UNSET] if cell is None else list(_families(cell, index, strangers))
        for cell in dict.fromkeys([*values["from"], *afters])
    }
    titled = _machines_in_title(values, machines)
    rows: dict[tuple[int, int, int, int], int] = {}
    for row, (before, after) in enumerate(zip(values["from"], afters, strict=True)):
        chosen = machines.chosen(values, row)
        chosen = titled if chosen is None else chosen
        if UNSET in meant[after]:
            raise values.unclear(row, None, "a changeover must lead to a family, or to *.")
        for key in product([-len(chosen)], chosen, meant[before], meant[after]):
            if times[above := rows.setdefault(key, row)] != times[row]:
                message = f"this changeover has another time on {values.place(above)}. Keep one."
                raise values.unclear(row, None, message)
    # If every family has its rules, the others are just not ordered now, and no misspellings.
    if strangers and set(index.values()).difference(*meant.values()):
        values.notes.append(
            f"families in the {values.table.sheet.label} that no operation has: "
            f"{listed_in_full(strangers)}."
        )
    return [Rule(*key[1:], ticks(times[row])) for key, row in sorted(rows.items())]


def _families(cell: str, index: dict[str, int], strangers: dict[str, None]) -> Iterator[int]:
    for part in [cell] if folded(cell) in index else split_list(cell):
        parts = None if folded(part) in index else split_further(part, lambda p: folded(p) in index)
        for name in parts or [part]:
            if (key := folded(name)) in index:
                yield index[key]
            elif key in (*_ANY, *_NOTHING):
                yield ANY if key in _ANY else UNSET
            else:
                strangers[name] = None


def _machines_in_title(values: Values, machines: Machines) -> tuple[int, ...]:
    """A table with no column for them may name its machines in its title or its corner."""
    table = values.table
    title = re.sub(r"(?i)change.?overs?|set.?ups?|times?|matrix", "", table.sheet.title)
    for name in () if "machine" in values else (title.strip(" -_:()"), table.heading("from")):
        if machines.knows(name):
            return machines.members[folded(name)]
    return (UNSET,)
