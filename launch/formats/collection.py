"""What a reader finds in a file."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance


class Found(NamedTuple):
    instance: Instance
    name: str | None = None  # what the file calls it, for FILE:NAME
    notes: tuple[str, ...] = ()  # warnings, given only if this shop is the one chosen


class Faulty(NamedTuple):
    """A shop that cannot be read. The others of its collection still can."""

    error: InputError  # raised only if this shop is the one chosen
    name: str | None


Shops = Sequence[Found | Faulty]


def attempt(name: str | None, read: Callable[[], Found]) -> Found | Faulty:
    try:
        return read()._replace(name=name)
    except InputError as error:
        return Faulty(error, name)


def noting(shops: Shops, notes: Sequence[str]) -> Shops:
    return [s._replace(notes=(*s.notes, *notes)) if isinstance(s, Found) else s for s in shops]
