"""The account of a search over all its islands."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.costs import OVERRUN
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.islands.island import Report
from swarmshop.solver.islands.measures import Measures
from swarmshop.solver.islands.outcome import Diversity, Improvement, Migration
from swarmshop.solver.islands.records import Recording
from swarmshop.solver.swarms.batch import Batch, Migrants
from swarmshop.solver.swarms.evaluator import Counters, Find


@dataclass
class History:
    island_counters: list[Counters]
    mail: list[list[Migrants]]  # migrants on their way to each island
    measures: Measures
    seconds: float = 0.0
    best_order: Indices | None = None
    trace: list[Improvement] = field(default_factory=list)
    migrations: list[Migration] = field(default_factory=list)
    diversity: list[Diversity] = field(default_factory=list)
    best: int = NEVER  # the fitness of `best_order`

    @classmethod
    def blank(cls, islands: int) -> "History":
        counters = [Counters() for _ in range(islands)]
        return cls(counters, [[] for _ in range(islands)], Measures(islands))

    @property
    def is_feasible(self) -> bool:
        """Is there a schedule that meets every fixed start?"""
        return self.best < OVERRUN

    @property
    def iterations(self) -> int:
        return max(counters.iterations for counters in self.island_counters)

    @property
    def emulated_seconds(self) -> float:
        """0 unless the run is emulated."""
        return max(counters.emulated_seconds for counters in self.island_counters)

    def total(self, counter: str) -> int:
        return sum(getattr(counters, counter) for counters in self.island_counters)

    def enter(self, reports: Mapping[int, Report], recording: Recording) -> None:
        """Of equally fit schedules, the one from the lowest (iteration, island) counts."""
        for island, report in sorted(reports.items()):
            self.island_counters[island] = report.counters
            self.migrations += report.migrations
            self.diversity += report.diversity
        self.measures.enter([report.measured for report in reports.values()], recording)
        found = [step for report in reports.values() for step in report.improvements]
        for step in sorted(found, key=lambda step: (step.iteration, step.island)):
            self.offer(step, reports[step.island].best_order)

    def offer(self, step: Find, order: Indices | None) -> None:
        if step.fitness < self.best:
            if not self.is_feasible:
                self.trace = []
            self.trace.append(self._for_all_islands(step))
            self.best = step.fitness
            self.best_order = np.array(order)

    def _for_all_islands(self, step: Find) -> Improvement:
        """An island counts its own evaluations; the others have done as many at their own rates."""
        evaluations = step.evaluations + sum(
            counters.evaluations
            * min(step.iteration, counters.iterations)
            // max(counters.iterations, 1)
            for island, counters in enumerate(self.island_counters)
            if island != step.island
        )
        seconds = max(step.seconds, self.trace[-1].seconds if self.trace else 0)
        return Improvement(
            seconds, step.iteration, evaluations, step.island, step.makespan, step.cost
        )

    def save(self) -> dict[str, Any]:
        """As nested dicts and lists of arrays and plain values."""
        return {
            "island_counters": [vars(replace(counters)) for counters in self.island_counters],
            "mail": [
                [[m.source, m.positions, *m.schedules, m.due] for m in box] for box in self.mail
            ],
            "seconds": self.seconds,
            "best_order": self.best_order,
            "trace": list(self.trace),
            "migrations": list(self.migrations),
            "diversity": list(self.diversity),
            "measures": self.measures.save(),
            "best": self.best,
        }

    @classmethod
    def load(cls, state: Mapping[str, Any]) -> "History":
        mail = [[_migrants(*row) for row in box] for box in state["mail"]]
        measures = Measures(len(mail))
        if "measures" in state:  # Checkpoints of formats 1 and 2 have none.
            measures.load(state["measures"])
        return cls(
            island_counters=[Counters(**counters) for counters in state["island_counters"]],
            mail=mail,
            measures=measures,
            seconds=state["seconds"],
            best_order=None if state["best_order"] is None else np.array(state["best_order"]),
            trace=[Improvement(*row) for row in state["trace"]],
            migrations=[Migration(*row) for row in state["migrations"]],
            diversity=[Diversity(*row) for row in state["diversity"]],
            best=state["best"],
        )


def _migrants(
    source: int, positions: Floats, lists: Indices, orders: Indices, scores: Ints, due: int = 0
) -> Migrants:
    """Checkpoints of formats 1 and 2 have no `due`."""
    return Migrants(source, positions, Batch(lists, orders, scores), due)
