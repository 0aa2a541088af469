"""One iteration as the communication modes see it, at the coordinator."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.messages import Array
from swarmshop.solver.swarms.batch import Batch
from swarmshop.solver.swarms.recording import Entry, checked_name, plain_value


@dataclass
class Round:
    shop: Shop
    edges: Indices  # [swarms + 1] where each swarm's columns begin
    seed: int
    island: int
    iteration: int  # from 1
    spent: float  # the share of the budget that is used
    current: Batch  # this round's linked sets
    pbests: Batch  # the coordinator's copy of what the swarms remember
    memory: dict[str, Array]  # for a mode's own use; it lasts, and is saved in snapshots
    evaluate: Callable[[Indices], Batch]  # decodes and refines further lists, and counts them
    recorded: list[Entry] = field(default_factory=list)
    _remembered: bool = False

    @property
    def swarms(self) -> int:
        return len(self.edges) - 1

    @property
    def leader(self) -> int:
        """The row whose pBest is the gBest."""
        return int(self.pbests.fitness.argmin())

    @cached_property
    def random(self) -> np.random.Generator:
        return stream(self.seed, self.island, self.iteration)

    def record(self, name: str, value: Any) -> None:
        """Keep a number or a short array for the result's `records`."""
        name = checked_name(name)
        self.recorded.append(Entry(self.iteration, self.island, name, plain_value(name, value)))

    def remember(self, keep: Ints | None = None) -> None:
        """The twin of `Swarms.remember`. A mode that calls one calls the other alike."""
        if self._remembered:
            return
        self._remembered = True
        if keep is not None:
            self.pbests.put(..., self.pbests.followed_by(self.current), keep)
            return
        for row in (self.current.fitness < self.pbests.fitness).nonzero()[0]:
            self.pbests.put(row, self.current, row)
