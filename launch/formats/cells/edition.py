"""Whether cells are read as an earlier version read them, to open what that version stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IS_EARLIER = ContextVar("is_earlier", default=False)


def is_earlier() -> bool:
    return _IS_EARLIER.get()


@contextmanager
def cells_of_edition(edition: int) -> Iterator[None]:
    """Every reader of a cell obeys it, so that none has to pass the edition on."""
    token = _IS_EARLIER.set(edition < 3)
    try:
        yield
    finally:
        _IS_EARLIER.reset(token)
