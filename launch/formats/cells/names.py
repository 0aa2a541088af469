"""The names and numbers that people give to jobs and machines."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.numbers import Places, is_number, read_numbers
from swarmshop.formats.errors import at, check_calculated, listed_in_full, quoted

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_COUNTING = re.compile(r"(o|op|operation|s|step|t|task|[jo]\w*\d[\W_]\D*)[\W_]*")
_UNSEEN = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_WHOLE = re.compile(r"([0-9]+)\.0+")
NO_VALUE = re.compile(r"#(n/a|[a-z/0]+[!?]|formula never calculated)|n/a|nan|-|\?", re.IGNORECASE)


class Numbering(NamedTuple):
    indices: list[int]  # one for each cell
    size: int
    names: tuple[str, ...] | None  # None where they would be just 0, 1, 2...
    notes: tuple[str, ...] = ()


def tidied(name: str) -> str:
    """A name without what software adds to it: colour codes, hard spaces, `7.0` for `7`."""
    if name.isascii() and name.isalnum():
        return str(name)
    text = normalize("NFC", _COLOUR.sub("", name)).replace("\xa0", " ").strip()
    return match[1] if (match := _WHOLE.fullmatch(text)) else text


def folded(name: str) -> str:
    """A name without the differences that nobody means: case, spacing, a full stop."""
    if name.isascii() and name.isalnum():
        return name.lower()
    # Text that was pasted from a web page brings marks along that cannot be seen.
    name = name if name.isascii() or is_earlier() else name.translate(_UNSEEN)
    return " ".join(normalize("NFKC", tidied(name)).casefold().split()).removesuffix(".")


def serial(name: str) -> tuple[str, int] | None:
    """`M12` as ("m", 12)."""
    text = folded(name)
    prefix = text.rstrip("0123456789")
    digits = text[len(prefix) :]
    return (prefix.strip(), int(digits)) if 0 < len(digits) < 19 else None


def are_numbered(names: Sequence[str]) -> bool:
    """Whether they are like `M1` and `M2`."""
    numbers = [serial(name) for name in names]
    return all(numbers) and len({number[0] for number in numbers if number}) == 1


def step_number(label: str) -> int | None:
    """The number in a label that counts steps, such as `Op10`, `Step 2` or `J1-2`."""
    number = serial(label[:100])
    return number[1] if number and _COUNTING.fullmatch(number[0]) else None


def by_name(cells: Sequence[str], places: Places, what: str) -> Numbering:
    """Number names in order of appearance, or in their own order if they are like M1, M2, M10."""
    check_calculated(cells, places, what)
    first: dict[str, str] = {}
    spelling = {cell: first.setdefault(folded(cell), tidied(cell)) for cell in dict.fromkeys(cells)}
    for cell, name in spelling.items():
        if not name or NO_VALUE.fullmatch(name):
            raise at(places(cells.index(cell)), f"the {what} is missing: it says {quoted(cell)}.")
    names = list(first.values())
    serials = {name: number for name in names if (number := serial(name))}
    if len(serials) == len(names) and len({prefix for prefix, _ in serials.values()}) == 1:
        names.sort(key=serials.__getitem__)
    index = {name: position for position, name in enumerate(names)}
    notes: tuple[str, ...] = ()
    if merged := [cell for cell, name in spelling.items() if tidied(cell) != name]:
        same = listed_in_full(spelling[cell] for cell in merged)
        notes = (f"{listed_in_full(merged)} taken to be the same as {same}.",)
    plain = all(name == str(position) for name, position in index.items())
    indices = [index[spelling[cell]] for cell in cells]
    return Numbering(indices, len(names), None if plain else tuple(names), notes)


def machine_numbers(cells: Sequence[str], machines: int | None, places: Places) -> Numbering:
    """`machines` is their count, if the file states it."""
    if machines is not None and all(map(is_number, set(cells))):
        return by_number(cells, machines, places)
    return by_name(cells, places, "machine")


def by_number(cells: Sequence[str], machines: int, places: Places) -> Numbering:
    """Machines numbered from 0 or from 1. In the second case their numbers become their names."""
    numbers = read_numbers(cells, places, "machine")
    used = dict.fromkeys(numbers)
    first = 1 if machines in used and 0 not in used else 0
    for number in used:
        if not isinstance(number, int) or number >= machines + first:
            cell = numbers.index(number)
            raise at(
                places(cell),
                f"there is no machine {quoted(cells[cell])} in a shop of {machines} machines. "
                f"Number them from 0 to {machines - 1}, or from 1 to {machines}.",
            )
    names = tuple(str(number + 1) for number in range(machines)) if first else None
    return Numbering([int(number) - first for number in numbers], machines, names)
