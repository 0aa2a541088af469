"""Turning linked priority lists into schedules, and keeping the best of them."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import on_the_clock
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.effort import decoding_seconds
from swarmshop.solver.local_search.chain import Refiner
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.model.calendar import ALWAYS, Calendar
from swarmshop.solver.swarms.algorithm import Algorithm
from swarmshop.solver.swarms.batch import Batch

_SLICE = 50_000  # operations decoded between looks at the clock
_ROUND_SECONDS = 0.0002  # on an ordinary core, whatever the size of the shop


@dataclass
class Counters:
    """An island's counters."""

    iterations: int = 0
    evaluations: int = 0
    tabu_iterations: int = 0
    messages: int = 0
    message_bytes: int = 0
    migrant_bytes: int = 0
    migrants_accepted: int = 0
    mode_bytes: dict[str, int] = field(default_factory=dict)  # each mode's share of those
    best: int = NEVER  # a fitness
    best_iteration: int = 0
    leader_cost: int = NEVER  # the gBest's, at the end of the last epoch
    emulated_seconds: float = 0.0
    is_initial_outdone: bool = False  # A constructed schedule beat the one that was given.


class Find(NamedTuple):
    """An island's new best schedule, and the work done when it was found."""

    seconds: float
    iteration: int
    evaluations: int
    island: int
    makespan: int
    cost: int
    fitness: int


@dataclass
class Evaluator:
    shop: Shop
    algorithm: Algorithm
    refiner: Refiner
    seed: int
    island: int
    goal: int
    cost_bound: int = 0
    head_start: float = 0.0  # the share of the annealing that a given schedule stands for
    is_timed: bool = False
    calendar: Calendar = ALWAYS  # the shop is in its working time, but goals and scores are not
    spent: float = 0.0
    counters: Counters = field(default_factory=Counters)
    clock: Clock = field(default_factory=Clock)
    improvements: list[Find] = field(default_factory=list)
    best_order: Indices | None = None

    def begin_epoch(self, clock: Clock) -> None:
        self.clock = clock
        self.improvements = []
        self.best_order = None

    def begin_round(self, spent: float) -> None:
        self.counters.iterations += 1
        self.clock.charge(_ROUND_SECONDS)
        head_start = 0.0 if self.counters.is_initial_outdone else self.head_start
        self.spent = head_start + (1 - head_start) * spent

    def __call__(self, lists: Indices, given: Batch | None = None) -> Batch:
        """Decode and refine. Schedules that are `given` take the place of the first rows."""
        first = self.counters.evaluations
        if given is not None and self.clock.is_up:
            self.counters.evaluations += len(given.scores)
            batch = given.take(np.arange(len(lists)) % len(given.scores))
        else:
            batch = self._decode(lists)
        if given is not None:
            batch.put(slice(len(given.scores)), given, ...)
        self._keep_best(batch)
        if self.algorithm.local_search:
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
        self.counters.evaluations += len(lists)
        self.clock.charge(len(lists) * decoding_seconds(self.shop))
        decoder = self.algorithm.decoder
        edges = self.algorithm.edges(self.shop)
        orders, scores = decoder.decode(self.shop, edges, lists, self.counters.iterations)
        return Batch(lists, orders, on_the_clock(self.calendar, scores))

    def _refine(self, batch: Batch, first: int) -> None:
        iteration = self.counters.iterations
        requests = [
            Request(
                order=order,
                goal=self.calendar.worked(self.goal),
                stream=(self.seed, self.island, iteration, first + row),
                spent=self.spent,
                cost_bound=self.calendar.worked(self.cost_bound),
                is_first=iteration == 1,
                is_timed=self.is_timed,
            )
            for row, order in enumerate(batch.orders)
        ]
        results = self.refiner(self.algorithm.local_search, requests, self.clock)
        for row, refined in enumerate(results):
            if refined is not None:
                batch.orders[row] = refined.order
                batch.scores[row] = on_the_clock(self.calendar, refined.scores)
                self.counters.tabu_iterations += refined.moves

    def _keep_best(self, batch: Batch) -> None:
        counters = self.counters
        row = batch.fitness.argmin()
        if batch.fitness[row] >= counters.best:
            return
        counters.best = int(batch.fitness[row])
        counters.best_iteration = counters.iterations
        self.best_order = batch.orders[row].copy()
        find = Find(
            seconds=self.clock.elapsed,
            iteration=counters.iterations,
            evaluations=counters.evaluations,
            island=self.island,
            makespan=int(batch.makespans[row]),
            cost=int(batch.costs[row]),
            fitness=counters.best,
        )
        self.improvements.append(find)
