"""The directions in which a line can be decoded, and a search in one of them."""

from math import inf
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices, indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import tails, times
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.local_search.cooling import Cooling
from swarmshop.solver.local_search.slices import slices
from swarmshop.solver.local_search.stages.decoding import decode, new_plan, order_of
from swarmshop.solver.local_search.stages.line import line_of
from swarmshop.solver.local_search.stages.sequencing import Walk, anneal_sequence, insert_last

_SLICE = 10_000_000  # alternatives × moves between looks at the clock: about 20 ms
_LEAST_SLICES = 24
_PIVOTS = 2


class Direction(NamedTuple):
    is_backward: bool
    pivot: int  # counted from the shop's first stage


def directions(shop: Shop) -> list[Direction]:
    """Both ways from each of the stages that have the most work for each machine."""
    line = line_of(shop)
    load = line.shortest.sum(axis=1) / line.width
    busiest = np.argsort(-load, kind="stable")[:_PIVOTS].tolist()
    return [Direction(is_backward, pivot) for pivot in busiest for is_backward in (False, True)]


class Annealer:
    def __init__(self, shop: Shop, direction: Direction, seed: int) -> None:
        self.shop = shop
        self.direction = direction
        self.line = line_of(shop, direction.is_backward)
        stages, jobs = self.line.shortest.shape
        pivot = stages - 1 - direction.pivot if direction.is_backward else direction.pivot
        self.plan = new_plan(self.line, pivot)
        self.walk = Walk(
            sequence=indices(range(jobs)),
            best=indices(range(jobs)),
            best_makespan=np.full(1, NEVER),
            random=np.full(1, seed, np.uint64),
        )

    @property
    def makespan(self) -> int:
        return int(self.walk.best_makespan[0])

    def read(self, order: Indices) -> None:
        """Go on from the sequence in which the pivot takes the jobs in this order's schedule."""
        start, end = times(self.shop, order)
        if self.direction.is_backward:
            start = tails(self.shop, order) - (end - start)
        at_pivot = start[self.direction.pivot :: len(self.line.width)]
        self.walk.sequence[:] = np.argsort(at_pivot, kind="stable")

    def build(self, moves: int, clock: Clock) -> None:
        """Go on from the sequence of NEH, or from the order of release if that is better."""
        self._build_by_insertion(moves, clock)
        release = self.shop.release[self.shop.job_start[:-1]]
        if release.any():
            sign = -1 if self.direction.is_backward else 1
            by_release = indices(np.argsort(sign * release, kind="stable"))
            self.walk.sequence[:] = min(self.walk.sequence, by_release, key=self._length)

    def _length(self, sequence: Indices) -> float:
        _, length = decode(self.line, self.plan, sequence)
        return length

    def _build_by_insertion(self, moves: int, clock: Clock) -> None:
        """NEH inserts the jobs one by one, the longest first.

        It tries as many places for each as take about as long as so many moves.
        """
        sequence = self.walk.sequence
        sequence[:] = np.argsort(-self.line.shortest.sum(axis=0), kind="stable")
        places = 2 * moves // len(sequence)
        for count in range(2, len(sequence) + 1):
            if places == 0 or clock.is_up:
                return
            insert_last(self.line, self.plan, sequence[:count], places)

    def cool(
        self, moves: int, cooling: Cooling, goal: int, clock: Clock, seconds: float = inf
    ) -> None:
        """The temperatures are in mean durations."""
        unit = float(self.line.shortest.mean())
        size = max(min(_SLICE // len(self.shop.owner), moves // _LEAST_SLICES), 1)
        for part in slices(moves, size, clock, seconds):
            if self.makespan <= goal:
                return
            temperature = unit * cooling.geometric(part.progress)
            anneal_sequence(self.line, self.plan, self.walk, part.moves, temperature)

    def best_order(self) -> Indices:
        order = order_of(self.line, self.plan, self.walk.best)
        return order[::-1].copy() if self.direction.is_backward else order
