"""The exchange between the islands and an exact solver that works beside them."""

from typing import Protocol

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.scores import fitness_of, on_the_clock, order_of, schedule_of, score
from swarmshop.solver.compiled.shop import NEVER, is_flexible
from swarmshop.solver.islands.history import History
from swarmshop.solver.islands.search import Search
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.swarms.batch import Batch, Migrants
from swarmshop.solver.swarms.evaluator import Find
from swarmshop.solver.swarms.positions import positions_of, priority_lists

PROVER = -1  # in place of an island's number


class Prover(Protocol):
    """Neither method waits."""

    def offer(self, schedule: Schedule) -> None: ...

    def poll(self) -> tuple[int, Schedule | None]:
        """A bound in cost ticks, and a schedule if it has found a cheaper one."""


class Proving:
    def __init__(self, instance: Instance, search: Search, prover: Prover) -> None:
        self.instance = instance
        self.search = search
        self.prover = prover
        self.cost_bound = search.cost_bound
        # The best on either side. It is kept here, as a history may be rolled back.
        self._fitness = NEVER
        self._order = np.zeros(0, np.uint32)

    def exchange(self, history: History, seconds: float) -> None:
        shop = self.search.shop
        if history.best < self._fitness and history.best_order is not None:
            self._fitness = history.best
            self._order = history.best_order
            if history.is_feasible:
                self.prover.offer(
                    schedule_of(self.instance, shop, self._order, self.search.calendar)
                )
        bound, found = self.prover.poll()
        self.cost_bound = max(bound, self.search.cost_bound)
        if found is not None:
            order = order_of(found, shop)
            fitness = int(fitness_of(self._score(order)))
            if fitness < self._fitness:
                self._fitness = fitness
                self._order = order
        if self._fitness < history.best:
            self._hand_in(self._order, history, seconds)

    def ends(self, history: History) -> bool:
        """At a proof, unless ties are the point: at no cost at all, or in a plan made again."""
        if self.instance.progress and self.instance.progress.replans:
            return False
        return history.is_feasible and 0 < history.trace[-1].cost <= self.cost_bound

    def _score(self, order: Indices) -> Ints:
        return on_the_clock(self.search.calendar, score(self.search.shop, order))

    def _hand_in(self, order: Indices, history: History, seconds: float) -> None:
        """As the best so far, and as a migrant to every island."""
        shop = self.search.shop
        orders = order[None]
        positions = positions_of(shop, orders, 0.5)
        lists = priority_lists(positions, self.search.algorithms[0].edges(shop), is_flexible(shop))
        batch = Batch(lists, orders, self._score(order)[None])
        find = Find(
            seconds=seconds,
            iteration=history.iterations,
            evaluations=0,
            island=PROVER,
            makespan=batch.makespans.item(),
            cost=batch.costs.item(),
            fitness=batch.fitness.item(),
        )
        history.offer(find, order)
        for box in history.mail:
            box[:] = [each for each in box if each.source != PROVER]
            box.append(Migrants(PROVER, positions, batch))
