"""The account of a search over all its islands."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.batch import Batch
from swarmshop.solver.evaluator import Tally
from swarmshop.solver.island import Report
from swarmshop.solver.kernels.shop import NEVER
from swarmshop.solver.migration import Migrants
from swarmshop.solver.outcome import Diversity, Improvement, Migration


@dataclass
class Ledger:
    tallies: list[Tally]
    mail: list[list[Migrants]]  # migrants on their way to each island
    seconds: float = 0.0
    best_order: Indices | None = None
    trace: list[Improvement] = field(default_factory=list)
    migrations: list[Migration] = field(default_factory=list)
    diversity: list[Diversity] = field(default_factory=list)

    @classmethod
    def blank(cls, islands: int) -> "Ledger":
        return cls([Tally() for _ in range(islands)], [[] for _ in range(islands)])

    @property
    def best(self) -> int:
        return self.trace[-1].makespan if self.trace else NEVER

    @property
    def iterations(self) -> int:
        return max(tally.iterations for tally in self.tallies)

    def total(self, counter: str) -> int:
        return sum(getattr(tally, counter) for tally in self.tallies)

    def enter(self, reports: Mapping[int, Report]) -> None:
        """Of equal makespans, the one from the lowest (iteration, island) counts."""
        for island, report in sorted(reports.items()):
            self.tallies[island] = report.tally
            self.migrations += report.migrations
            self.diversity += report.diversity
        found = [step for report in reports.values() for step in report.improvements]
        for step in sorted(found, key=lambda step: (step.iteration, step.island)):
            if step.makespan < self.best:
                self.trace.append(self._for_all_islands(step))
                self.best_order = np.array(reports[step.island].best_order)

    def _for_all_islands(self, step: Improvement) -> Improvement:
        """An island counts its own evaluations; the others have done as many at their own rates."""
        evaluations = step.evaluations + sum(
            tally.evaluations * min(step.iteration, tally.iterations) // max(tally.iterations, 1)
            for island, tally in enumerate(self.tallies)
            if island != step.island
        )
        seconds = max(step.seconds, self.trace[-1].seconds if self.trace else 0)
        return step._replace(seconds=seconds, evaluations=evaluations)

    def save(self) -> dict[str, Any]:
        """As nested dicts and lists of arrays and plain values."""
        return {
            "tallies": [vars(replace(tally)) for tally in self.tallies],
            "mail": [[[m.source, m.positions, *m.schedules] for m in box] for box in self.mail],
            "seconds": self.seconds,
            "best_order": self.best_order,
            "trace": list(self.trace),
            "migrations": list(self.migrations),
            "diversity": list(self.diversity),
        }

    @classmethod
    def load(cls, state: Mapping[str, Any]) -> "Ledger":
        return cls(
            [Tally(**tally) for tally in state["tallies"]],
            [[Migrants(s, p, Batch(*batch)) for s, p, *batch in box] for box in state["mail"]],
            state["seconds"],
            None if state["best_order"] is None else np.array(state["best_order"]),
            [Improvement(*row) for row in state["trace"]],
            [Migration(*row) for row in state["migrations"]],
            [Diversity(*row) for row in state["diversity"]],
        )
