"""Telling the user that the wait is for the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from swarmshop.solver.compiled.cache import on_miss

_NOTICE = "Compiling the solver. Each machine does this once for each kind of shop and search."
_say_once: ContextVar[Callable[[], object]] = ContextVar("say_once", default=lambda: None)


@contextmanager
def announced(say: Callable[[str], object]) -> Iterator[None]:
    """If this thread comes to compile inside the block, or has a node do so, say it once."""
    token = _say_once.set(cache(lambda: say(_NOTICE)))
    try:
        with on_miss(lambda _: announce()):
            yield
    finally:
        _say_once.reset(token)


def announce() -> None:
    _say_once.get()()
