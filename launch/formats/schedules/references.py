"""How a schedule may refer to a job or machine: by name, by index from 0, or by number from 1."""

from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache

from swarmshop.formats.cells.escaping import NOT_IN_XML, from_cell
from swarmshop.formats.cells.names import folded, serial
from swarmshop.formats.cells.numbers import read_numbers
from swarmshop.solver.errors import InputError

Lookup = Callable[[str], int | None]


def lookups(names: tuple[str, ...] | None, count: int) -> list[Lookup]:
    """The ways to read a column of references, the preferred one first."""
    counted = [_counting(first, count, lettered=names is None) for first in (0, 1)]
    return [_naming(names), *counted] if names else counted


def best_lookup(options: list[Lookup], cells: Iterable[str]) -> Lookup:
    """One way serves the whole column: the one that finds the most."""
    counts = Counter(cells)
    return max(options, key=lambda find: sum(n for c, n in counts.items() if find(c) is not None))


def _counting(first: int, count: int, *, lettered: bool) -> Lookup:
    """Where the shop has no names, `J3` and `Machine 3` count as 3."""
    prefixes = ("", "j", "job", "m", "machine", "o", "op") if lettered else ("",)

    @cache
    def find(cell: str) -> int | None:
        prefix, number = serial(cell) or ("?", 0)
        return number - first if prefix in prefixes and 0 <= number - first < count else None

    return find


def _naming(names: tuple[str, ...]) -> Lookup:
    """By the exact name, or else by what a spreadsheet leaves of it, as `7` of `007`."""
    exact = {name: index for index, name in enumerate(names)}

    @cache
    def by(key: Callable[[str], object]) -> dict[object, int]:
        keys = list(map(key, names))
        counts = Counter(keys)
        return {k: index for index, k in enumerate(keys) if counts[k] == 1}

    @cache
    def find(cell: str) -> int | None:
        spellings = (from_cell(cell), cell)
        for name in spellings:
            if name in exact:
                return exact[name]
        for key in (folded, _as_number, _without_controls):
            for name in spellings:
                if key(name) in by(key):
                    return by(key)[key(name)]
        return None

    return find


def _without_controls(name: str) -> str:
    """A workbook may have dropped a character that XML cannot hold, or have a mark for it."""
    return NOT_IN_XML.sub("", name).replace("\ufffd", "")


def _as_number(name: str) -> int | Decimal | str:
    try:
        return read_numbers([name], str, "name", signed=True)[0]
    except InputError:
        return name
