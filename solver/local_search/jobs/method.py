"""What the methods on whole jobs share: the way from a schedule to a sequence and back."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.checks import Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import goal_of
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.line import (
    Line,
    is_line,
    movable_jobs,
    new_line,
    order_of_sequence,
    sequence_of,
)
from swarmshop.solver.local_search.method import Refined, Request


class Start(NamedTuple):
    """Where a search of a line begins."""

    shop: Shop
    line: Line
    sequence: Indices
    request: Request

    def refined(self, sequence: Indices, moves: int = 0) -> Refined:
        return Refined.of(self.shop, order_of_sequence(self.shop, self.line, sequence), moves)

    def is_enough(self, sequence: Indices) -> bool:
        """Does it meet the goal, or the bound on the cost?"""
        goal = max(self.request.goal, goal_of(self.shop, self.request.cost_bound))
        return self.refined(sequence).fitness <= goal


@dataclass(frozen=True)
class OnLine(ABC):
    moves: Auto
    setting = "tabu.moves"

    def objection(self, shop: Shop) -> str | None:
        if is_line(shop):
            return None
        return "needs all jobs to pass the same machines in turn, with no choice among them"

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        return tuning.BLEND

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        if len(movable_jobs(shop)) < 2:
            return Refined.of(shop, request.order)
        line = new_line(shop)
        start = Start(shop, line, sequence_of(shop, line, request.order), request)
        return self.search(start, moves, random, clock)

    @abstractmethod
    def search(
        self, start: Start, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined: ...


def has_only(shop: Shop, objective: str) -> bool:
    """Is the cost this one objective?"""
    if shop.plant is None:
        return objective == "makespan"
    rates = shop.plant.costs.rates
    return bool(getattr(rates, objective) == sum(rates))


class Size(NamedTuple):
    jobs: int  # that may move, and at least one
    machines: int


def size(shop: Shop) -> Size:
    return Size(jobs=max(len(movable_jobs(shop)), 1), machines=len(shop.machine_start) - 1)


def annealing_depth(shop: Shop, total_moves: float, factor: float) -> float:
    """The length of one search grows with the jobs, and with the root of the budget."""
    jobs = size(shop).jobs
    return min(sqrt(total_moves) * jobs * factor, tuning.MOST_DEPTH * jobs**3)
