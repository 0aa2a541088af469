"""Linked sets as the coordinator sees them."""

from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Indices, Ints
from swarmshop.solver.compiled.scores import costs_of, fitness_of, makespans_of
from swarmshop.solver.compiled.shop import NEVER


class Batch(NamedTuple):
    """One row for each linked set."""

    lists: Indices  # [sets, columns] each operation's rank in its swarm's priority list
    orders: Indices  # [sets, operations] the schedule that came of them; see compiled/orders.py
    scores: Ints  # see compiled/scores.py

    @property
    def fitness(self) -> Ints:
        return fitness_of(self.scores)

    @property
    def costs(self) -> Ints:
        return costs_of(self.scores)

    @property
    def makespans(self) -> Ints:
        return makespans_of(self.scores)

    @property
    def is_scored(self) -> Flags:
        return self.fitness < NEVER

    def take(self, rows: Ints) -> "Batch":
        return Batch(self.lists[rows], self.orders[rows], self.scores[rows])

    def put(self, rows: Any, source: "Batch", source_rows: Any) -> None:
        for mine, theirs in zip(self, source, strict=True):
            mine[rows] = theirs[source_rows]  # type: ignore[index]

    def followed_by(self, other: "Batch") -> "Batch":
        return Batch(
            np.concatenate([self.lists, other.lists]),
            np.concatenate([self.orders, other.orders]),
            np.concatenate([self.scores, other.scores]),
        )


class Migrants(NamedTuple):
    """Whole linked sets: a pBest from every swarm, with the schedule that they make."""

    source: int
    positions: Floats  # [sets, columns]
    schedules: Batch
    due: int = 0  # the iteration of their destination after which they arrive

    @property
    def nbytes(self) -> int:
        return self.positions.nbytes + sum(array.nbytes for array in self.schedules)
