"""Turning linked priority lists into schedules, and keeping the best of them."""

from dataclasses import dataclass, field

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.batch import Batch
from swarmshop.solver.clock import Clock
from swarmshop.solver.kernels.shop import NEVER, Shop
from swarmshop.solver.outcome import Improvement
from swarmshop.solver.recipe import Recipe
from swarmshop.solver.refinement import Job, Refiner

_SLICE = 200_000  # operations decoded between looks at the clock


@dataclass
class Tally:
    """An island's counters."""

    iterations: int = 0
    evaluations: int = 0
    tabu_iterations: int = 0
    messages: int = 0
    message_bytes: int = 0
    best: int = NEVER
    best_iteration: int = 0


@dataclass
class Evaluator:
    shop: Shop
    recipe: Recipe
    refiner: Refiner
    seed: int
    island: int
    goal: int
    tally: Tally = field(default_factory=Tally)
    clock: Clock = field(default_factory=Clock)
    improvements: list[Improvement] = field(default_factory=list)
    best_order: Indices | None = None

    def __call__(self, lists: Indices, given: Batch | None = None) -> Batch:
        """Decode and refine. Schedules that are `given` take the place of the first rows."""
        first = self.tally.evaluations
        batch = self._decode(lists)
        if given is not None:
            batch.put(slice(len(given.makespans)), given, ...)
        self._keep_best(batch)
        if self.recipe.tabu.moves:
            self._refine(batch, first)
            self._keep_best(batch)
        return batch

    def _decode(self, lists: Indices) -> Batch:
        rows = max(_SLICE // lists.shape[1], 1)
        batch = self._decode_slice(lists[:rows])
        if len(lists) <= rows:
            return batch
        batch = batch.take(np.arange(len(lists)) % rows)  # repeats stand in if time runs out
        for first in range(rows, len(lists), rows):
            if self.clock.is_up:
                break
            some = slice(first, first + rows)
            batch.put(some, self._decode_slice(lists[some]), ...)
        return batch

    def _decode_slice(self, lists: Indices) -> Batch:
        self.tally.evaluations += len(lists)
        decoder, edges = self.recipe.decoder, self.recipe.edges(self.shop)
        return Batch(lists, *decoder.decode(self.shop, edges, lists, self.tally.iterations))

    def _refine(self, batch: Batch, first: int) -> None:
        where = (self.seed, self.island, self.tally.iterations)
        jobs = [
            Job(order, self.recipe.tabu, self.goal, (*where, first + row))
            for row, order in enumerate(batch.orders)
        ]
        for row, refined in enumerate(self.refiner(jobs, self.clock)):
            if refined is not None:
                batch.orders[row], batch.makespans[row] = refined.order, refined.makespan
                self.tally.tabu_iterations += refined.moves

    def _keep_best(self, batch: Batch) -> None:
        tally, row = self.tally, batch.makespans.argmin()
        if (makespan := int(batch.makespans[row])) >= tally.best:
            return
        tally.best, tally.best_iteration = makespan, tally.iterations
        self.best_order = batch.orders[row].copy()
        self.improvements.append(
            Improvement(
                self.clock.elapsed, tally.iterations, tally.evaluations, self.island, makespan
            )
        )
