"""Linked sets as the coordinator sees them."""

from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices, Ints


class Batch(NamedTuple):
    """One row for each linked set."""

    lists: Indices  # [sets, columns] each operation's rank in its swarm's priority list
    orders: Indices  # [sets, operations] the schedule that came of them; see kernels/orders.py
    makespans: Ints  # [sets]

    def take(self, rows: Ints) -> "Batch":
        return Batch(self.lists[rows], self.orders[rows], self.makespans[rows])

    def put(self, rows: Any, source: "Batch", source_rows: Any) -> None:
        for mine, theirs in zip(self, source, strict=True):
            mine[rows] = theirs[source_rows]  # type: ignore[index]

    def followed_by(self, other: "Batch") -> "Batch":
        return Batch(
            np.concatenate([self.lists, other.lists]),
            np.concatenate([self.orders, other.orders]),
            np.concatenate([self.makespans, other.makespans]),
        )
