"""Messages from swarm to swarm, as a mode writes and reads them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from swarmshop.solver.arrays import Floats, Ints
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.messages import Array
from swarmshop.solver.swarms.view import ShopView

_TALK = 5  # the purpose of a swarm's random stream


class Letter(NamedTuple):
    sender: int
    columns: slice  # the sender's, among the shop's
    age: int  # rounds since it was written, from 1
    values: Array


@dataclass
class Swarm:
    """One swarm alone, so that what it says cannot depend on which others live with it."""

    number: int
    columns: slice  # its own, among the shop's
    shop: ShopView
    iteration: int
    position: Floats  # [particles, own columns], as are the next two
    velocity: Floats
    pbest: Floats
    pbest_costs: Ints
    leader: int
    _seed: int
    _island: int

    @cached_property
    def random(self) -> np.random.Generator:
        return stream(self._seed, self._island, self.iteration, self.number, _TALK)


@runtime_checkable
class Talker(Protocol):
    """A mode in which swarms write to each other. Both halves run after the swarm's move."""

    def hear(self, swarm: Swarm, letters: Sequence[Letter]) -> None:
        """It runs first, if any letter has come."""

    def tell(self, swarm: Swarm) -> Array | None:
        """The values of a letter to the swarm's neighbours."""


@contextmanager
def assignable(swarm: Swarm) -> Iterator[None]:
    """The swarm's arrays are views, so what a plug-in assigns in their place is copied in."""
    views = {name: getattr(swarm, name) for name in ("position", "velocity", "pbest")}
    yield
    for name, view in views.items():
        assigned = getattr(swarm, name)
        if np.shape(assigned) != view.shape:
            raise ValueError(f"swarm.{name} has shape {np.shape(assigned)}, not {view.shape}.")
        view[:] = assigned
        setattr(swarm, name, view)


def checked_values(told: object) -> Array | None:
    """Of a plug-in's letter. Only numbers can travel, and be saved."""
    if told is None:
        return None
    values = np.asarray(told)
    if values.dtype.kind not in "biuf":
        raise TypeError("`tell` must return an array of numbers, or None.")
    return values
