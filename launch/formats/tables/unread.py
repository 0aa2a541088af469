"""What a file holds and the model does not: it is refused or named, never dropped in silence."""

import re
from collections.abc import Iterable, Iterator, Sequence

from swarmshop.formats.cells.names import folded
from swarmshop.formats.cells.numbers import Places
from swarmshop.formats.errors import FLEXIBLE, at, listed, quoted
from swarmshop.formats.tables.headings import is_remark, unmodelled
from swarmshop.formats.tables.table import Table

_OR = re.compile(r"[|/,;+&]| or ")


def unread_columns(table: Table) -> Iterator[str]:
    read = {column for columns in table.roles.values() for column in columns}
    unread = [
        heading or f"no. {column + 1}"
        for column, heading in enumerate(table.header.cells)
        if column not in read and (heading or column > min(read)) and any(table.cells(column))
    ]
    yield from unread_parts("column", unread)
    if others := [name for name in unread if not unmodelled(name) and not is_remark(name)]:
        yield f"columns that are not used: {listed(others)}."


def unread_parts(kind: str, names: Iterable[str]) -> Iterator[str]:
    """A warning for each column, sheet or key whose name shows that it would matter."""
    for name in names:
        if feature := unmodelled(name):
            why = f"swarmshop does not model {feature}"
            if feature == "release times":
                why = "release times are read from one column 'release' beside the operations"
            yield f"the {kind} {quoted(name)} is ignored: {why}."


def choices_of_machines(cells: Sequence[str], places: Places) -> Iterator[str]:
    """Refuse a cell like `M1|M2`. If it could be one machine's name, warn."""
    machines = {folded(cell): cell for cell in dict.fromkeys(cells)}
    doubtful = []
    for name, cell in machines.items():
        parts = [part.strip(" []()'\"") for part in _OR.split(name)]
        if len(parts) < 2 or not all(parts):
            continue
        known = [part in machines for part in parts]
        if all(known):
            raise at(places(cells.index(cell)), f"{quoted(cell)} is several machines. {FLEXIBLE}")
        if any(known) or re.search(r"\|| or ", name) or all(p[-1].isdigit() for p in parts):
            doubtful.append(cell)
    if doubtful:
        yield f"{listed(doubtful)} taken as one machine each: a choice of machines is not modelled."
