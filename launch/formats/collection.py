"""What a reader finds in a file: one shop, or several to choose from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance


class Part(NamedTuple):
    """How a sheet was read."""

    label: str
    table: str | None  # None if it was not
    rows: int
    columns: tuple[tuple[str, str | None, str], ...]  # heading, role and first value


class Found(NamedTuple):
    instance: Instance
    name: str | None = None  # what the file calls it, for FILE:NAME
    notes: tuple[str, ...] = ()  # warnings, given only if this shop is the one chosen
    parts: tuple[Part, ...] = ()


class Faulty(NamedTuple):
    """A shop that cannot be read. The others of its collection still can."""

    error: InputError  # raised only if this shop is the one chosen
    name: str | None
    parts: tuple[Part, ...] = ()


Shops = Sequence[Found | Faulty]


def attempt(name: str | None, read: Callable[[], Found | Faulty]) -> Found | Faulty:
    try:
        return read()._replace(name=name)
    except InputError as error:
        return Faulty(error, name)


def noting(shops: Shops, notes: Sequence[str]) -> Shops:
    return [s._replace(notes=(*s.notes, *notes)) if isinstance(s, Found) else s for s in shops]
