"""Who leaves an island, and whose place a newcomer takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.checks import Auto, one_of_or_own, within, within_or_auto
from swarmshop.solver.swarms.batch import Batch

SELECTIONS = ("best", "random")
REPLACEMENTS = ("worst", "random")


class Policy(Protocol):
    """The settings below are one, and a plug-in may stand in for either half."""

    def select(self, residents: Batch, random: np.random.Generator) -> Ints: ...

    def replace(
        self, residents: Batch, newcomers: Batch, random: np.random.Generator
    ) -> Sequence[tuple[int, int]]: ...


@dataclass
class Islands:
    count: Auto = 1
    topology: str = "ring"
    interval: int = 50  # iterations between migrations
    migrants: int = 1  # from each island to each of its destinations
    selection: str = "best"  # or `random`
    replacement: str = "worst"  # if the newcomer is better; or `random`: any but the best, always
    delay: int = 0  # iterations that migrants are on their way
    loss: float = 0.0  # the chance that they never arrive
    asynchronous: bool = False  # islands do not wait for each other; not repeatable
    overrides: list[dict[str, Any]] = field(default_factory=list)  # dealt to the islands in turn

    def __post_init__(self) -> None:
        within_or_auto("islands.count", self.count, 1, 10_000)
        within("islands.interval", self.interval, 1)
        within("islands.migrants", self.migrants, 1)
        within("islands.delay", self.delay, 0, 10_000)
        within("islands.loss", self.loss, 0, 1)
        one_of_or_own("islands.selection", self.selection, SELECTIONS)
        one_of_or_own("islands.replacement", self.replacement, REPLACEMENTS)

    def select(self, residents: Batch, random: np.random.Generator) -> Ints:
        """The rows that emigrate."""
        if self.selection == "random":
            return random.permutation(len(residents.lists))[: self.migrants]
        return np.argsort(residents.fitness, kind="stable")[: self.migrants]

    def replace(
        self, residents: Batch, newcomers: Batch, random: np.random.Generator
    ) -> Sequence[tuple[int, int]]:
        """Pairs of (resident's row, newcomer's row). A newcomer that is already here stays out."""
        leaving = np.argsort(residents.fitness, kind="stable")[::-1]
        if self.replacement == "random":
            leaving = random.permutation(leaving[:-1])
        here = {lists.tobytes() for lists in residents.lists}
        pairs: list[tuple[int, int]] = []
        for newcomer in np.argsort(newcomers.fitness, kind="stable"):
            if len(pairs) == len(leaving) or newcomers.lists[newcomer].tobytes() in here:
                continue
            row = leaving[len(pairs)]
            if self.replacement == "random" or newcomers.fitness[newcomer] < residents.fitness[row]:
                pairs.append((int(row), int(newcomer)))
                here.add(newcomers.lists[newcomer].tobytes())
        return pairs
