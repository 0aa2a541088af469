"""The order that the labels of steps give: `10, 20`, `1.2, 1.10`, `a, b` or `Op9, Op10`."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from swarmshop.formats.cells.names import folded, serial, step_number
from swarmshop.formats.cells.numbers import Places, Stored, is_number, read_numbers

_OUTLINE = re.compile(r"(?:\d{1,9}(?:\.\d{1,9})*|\d{1,2}-\d{1,3})[a-z]?")


def ranks_of(
    cells: list[str], jobs: Sequence[Hashable], places: Places, role: str, mark: str
) -> Sequence[Any] | None:
    """What to sort by, if the cells are more than just names."""
    distinct = dict.fromkeys(cells)
    if all(_OUTLINE.fullmatch(cell.lower()) for cell in distinct):
        parts = {cell: _parts(cell) for cell in distinct}
        if not all(map(is_number, distinct)) or _is_outline(cells, jobs, parts):
            return [parts[cell] for cell in cells]
    if are_numbers(cells):
        return read_numbers(cells, places, role, mark=mark, signed=True)
    return counted(cells, jobs, are_steps=role == "step")


def are_numbers(cells: Sequence[str]) -> bool:
    """Whether most are, so that the others are mistakes."""
    counts = Counter(filter(None, cells))
    return 2 * sum(count for cell, count in counts.items() if is_number(cell)) >= counts.total()


def counted(cells: list[str], jobs: Sequence[Hashable], *, are_steps: bool) -> list[int] | None:
    """The numbers of labels like `b` or `Op10`."""
    distinct = set(cells)
    if are_steps and all(len(cell) == 1 and cell.isalpha() for cell in distinct):
        return [ord(cell.lower()[0]) for cell in cells]
    serials = {cell: number for cell in distinct if (number := serial(cell))}
    if len(serials) < len(distinct):
        return None
    # As the name of an operation, `Drill 8` need not come after `Drill 5`.
    if not are_steps and None in map(step_number, distinct):
        return None
    prefixes = {(job, serials[cell][0]) for job, cell in zip(jobs, cells, strict=True)}
    return [serials[cell][1] for cell in cells] if len(prefixes) == len(set(jobs)) else None


def step_key(label: str) -> str:
    """Equal for `10`, `010` and `10.0`."""
    return re.sub(r"^0+(?=\d+$)", "", folded(label))


def _parts(cell: str) -> tuple[int, ...]:
    parts = re.findall(r"\d+|[a-z]", cell.lower())
    return tuple(int(part) if part.isdigit() else ord(part) for part in parts)


def _is_outline(
    cells: list[str], jobs: Sequence[Hashable], parts: dict[str, tuple[int, ...]]
) -> bool:
    """Whether 1.10 is the tenth step of 1. If no trailing 0 tells, the order of the rows does."""
    tails = {cell: cell.partition(".")[2] for cell in parts if "." in cell}
    if len(set(map(len, tails.values()))) < 2 or any(t[0] == "0" != t for t in tails.values()):
        return False
    if any(
        tail.endswith("0") and tail != "0" and type(c) is not Stored for c, tail in tails.items()
    ):
        return True
    last: dict[Hashable, str] = {}
    votes = 0
    for job, cell in zip(jobs, cells, strict=True):
        above, last[job] = last.get(job, cell), cell
        votes += (parts[above] < parts[cell]) - (float(above) < float(cell))
    return votes > 0
