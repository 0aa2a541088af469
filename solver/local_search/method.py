"""What a method of local search is given, and what it must offer."""

from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.checks import Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import fitness_of, score
from swarmshop.solver.compiled.shop import Shop

_TIME_LEFT = 0.9  # the most that a method takes of it, as the next one needs the rest


class Request(NamedTuple):
    """One schedule to refine, and how far the run has come."""

    order: Indices
    goal: int  # a fitness at which to stop
    stream: tuple[int, ...]  # the seed, then the path to this request's random numbers
    spent: float = 0.0  # the share of the run's budget that is used
    cost_bound: int = 0
    is_first: bool = False  # it belongs to the first round
    is_timed: bool = False  # the run ends on time, so the clock may steer the search


class Refined(NamedTuple):
    order: Indices
    scores: Ints
    moves: int = 0

    @classmethod
    def of(cls, shop: Shop, order: Indices, moves: int = 0) -> "Refined":
        return cls(order, score(shop, order), moves)

    @property
    def fitness(self) -> int:
        return int(fitness_of(self.scores))

    def or_better(self, later: "Refined") -> "Refined":
        """The better of the two, with the moves of both. A tie goes to the later one."""
        best = later if later.fitness <= self.fitness else self
        return best._replace(moves=self.moves + later.moves)


class Method(Protocol):
    """A local search. Its figures are fixed estimates, so that sizes are the same everywhere."""

    @property
    def name(self) -> str:
        """What the setting `local_search` calls it."""

    @property
    def setting(self) -> str:
        """The key that says how many moves it makes for each schedule."""

    @property
    def moves(self) -> Auto:
        """The value of that key."""

    def objection(self, shop: Shop) -> str | None:
        """Why it cannot search this shop, if it cannot."""

    def weight(self, shop: Shop) -> float:
        """Methods share the time in proportion to their weights. `auto` leaves out one with 0."""

    def moves_a_second(self, shop: Shop) -> float:
        """What one ordinary core does."""

    def depth(self, shop: Shop, total_moves: float) -> float | None:
        """The best length of one search, if there is time for so many moves in all.

        The first method of a chain that gives one sizes the search. None leaves that to the next.
        """

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        """By how much the swarms should shorten their blends for it: from 0 to 1."""

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        """Search from the request's order. The result may be worse; the chain keeps the best."""


def draw_seed(random: np.random.Generator) -> int:
    """A seed for a kernel's own generator."""
    return int(random.integers(2**63))


def seconds_left(request: Request, clock: Clock) -> float:
    """The time within which a search should have cooled, if the clock may steer it."""
    return max(_TIME_LEFT * (clock.limit - clock.elapsed), 1e-9) if request.is_timed else inf
