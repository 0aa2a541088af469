"""One iteration as the communication modes see it, at the coordinator."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.messages import Array
from swarmshop.solver.swarms.batch import Batch
from swarmshop.solver.swarms.positions import priority_lists
from swarmshop.solver.swarms.recording import Entry, checked_name, plain_value
from swarmshop.solver.swarms.view import Schedules, ShopView


class Change(NamedTuple):
    """What a message does to the swarms. The coordinator's copy follows when it arrives."""

    replaced: tuple[int, Batch] | None = None  # a row of the current sets, and what it becomes
    rewritten: Batch | None = None  # all current sets
    keep: Ints | None = None
    forgotten: Ints | None = None

    @property
    def is_urgent(self) -> bool:
        """It names positions that the next move ends, so the swarms cannot use it late."""
        return self.replaced is not None or self.keep is not None


NO_CHANGE = Change()


@dataclass
class Round:
    shop: ShopView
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
    is_remembered: bool = False  # the pBests have been updated
    change: Change = NO_CHANGE  # by the message that is being written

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

    def schedules(self, sets: Batch) -> Schedules:
        return Schedules(self.shop, sets.orders)

    def rewrite(self, positions: ArrayLike) -> None:
        """The swarms will take these positions for the current sets."""
        lists, orders, scores = self.current
        exact = np.ascontiguousarray(positions, np.float64)
        if exact.shape != lists.shape:
            raise ValueError(f"`rewrite` got shape {exact.shape}, but needs {lists.shape}.")
        lists = priority_lists(exact, self.edges, self.shop.has_choices)
        self.change = self.change._replace(rewritten=Batch(lists, orders, scores))

    def replace(self, row: int, sets: Batch, source: int) -> None:
        """The swarms will make this row of the current sets into that row of `sets`."""
        (row,) = self._rows([row])
        self.change = self.change._replace(replaced=(row, sets.take(np.array([source]))))

    def forget(self, rows: ArrayLike) -> None:
        """The twin of `Swarms.forget`."""
        self.change = self.change._replace(forgotten=self._rows(rows))

    def remember(self, keep: ArrayLike | None = None) -> None:
        """Update the pBests if better, as the swarms will. With `keep`, the twin of their call."""
        if keep is not None:
            self.change = self.change._replace(keep=self._rows(keep, pools=2))
            if np.shape(keep) != self.pbests.fitness.shape:
                raise ValueError("`remember` needs one row for each particle.")
        elif not self.is_remembered:
            self.is_remembered = True
            for row in (self.current.fitness < self.pbests.fitness).nonzero()[0]:
                self.pbests.put(row, self.current, row)

    def follow(self, change: Change) -> None:
        """A message has arrived. Once the pBests are updated, the current sets no longer count."""
        if not self.is_remembered:
            if change.replaced is not None:
                self.current.put(*change.replaced, 0)
            if change.rewritten is not None:
                self.current.put(..., change.rewritten, ...)
            if change.keep is not None:
                self.is_remembered = True
                self.pbests.put(..., self.pbests.followed_by(self.current), change.keep)
        if change.forgotten is not None:
            self.pbests.scores[change.forgotten] = NEVER

    def _rows(self, rows: ArrayLike, pools: int = 1) -> Ints:
        """A row that is not there raises here, where its mode gets the blame."""
        named = np.asarray(rows, None if np.size(rows) else np.int64)
        checked: Ints = np.arange(pools * len(self.pbests.scores))[named]
        return checked
