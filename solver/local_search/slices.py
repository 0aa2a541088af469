"""Cutting a search into slices, between which it looks at the clock and may cool."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from swarmshop.solver.clock import Clock


class Slice(NamedTuple):
    number: int  # from 0
    moves: int
    progress: float  # from 0 at the start of the search toward 1 at its end


def slices(moves: int, size: int, clock: Clock, seconds: float = inf) -> Iterator[Slice]:
    """Slices of `size` moves, until all are made or the time is up.

    A search that must end within `seconds` progresses by the clock where that is quicker.
    """
    began = clock.elapsed
    for number, made in enumerate(range(0, moves, size)):
        if clock.is_up:
            return
        progress = max(made / moves, (clock.elapsed - began) / seconds)
        if progress >= 1:
            return
        yield Slice(number, min(size, moves - made), progress)
