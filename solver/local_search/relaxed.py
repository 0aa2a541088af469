"""For a nearly plain plant: the search of a plain shop, and then annealing with exact costs."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from swarmshop.solver.checks import AUTO, Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import costs_of
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.annealing import Annealing
from swarmshop.solver.local_search.chain import Chain, Stage
from swarmshop.solver.local_search.method import Refined, Request
from swarmshop.solver.local_search.nearly_plain import is_nearly_plain, stand_in
from swarmshop.solver.local_search.sweeps import Sweeps
from swarmshop.solver.local_search.tabu import TabuSearch

_ANNEALING_SHARE = 0.25  # of the time


@dataclass(frozen=True)
class Relaxed:
    """Its moves are those of its tabu search, which size the other two parts."""

    sweeps: Sweeps
    tabu: TabuSearch
    annealing: Annealing
    name = "relaxed"
    setting = "tabu.moves"

    @property
    def moves(self) -> Auto:
        return self.tabu.moves

    def objection(self, shop: Shop) -> str | None:
        if shop.is_permutation:
            return "lets jobs overtake, which --permutation forbids"
        if is_nearly_plain(shop):
            return None
        return (
            "only makes the makespan small, in a shop with short breaks, small changeovers or "
            "started work, and no fixed starts"
        )

    def weight(self, shop: Shop) -> float:
        return 1.0

    def moves_a_second(self, shop: Shop) -> float:
        return self.tabu.moves_a_second(shop) * self._tabu_share(shop)

    def depth(self, shop: Shop, total_moves: float) -> float:
        """All three parts together take as long as a search of the plain shop."""
        share = self._tabu_share(shop)
        return self.tabu.depth(shop, total_moves / share) * share

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        weight = self._sweeps_weight(shop)
        return self.sweeps.blend_factor(shop, moves, time_share * weight / (1 + weight))

    def plain_chain(self, shop: Shop, moves: int) -> Chain:
        """What searches the plain shop that stands in for this one."""
        seconds = moves / self.tabu.moves_a_second(shop) * self._sweeps_weight(shop)
        fitting = round(seconds * self.sweeps.moves_a_second(shop))
        sweeps = fitting if self.sweeps.moves == AUTO else int(self.sweeps.moves)
        stages = (Stage(self.sweeps, sweeps), Stage(self.tabu, moves))
        return Chain(tuple(stage for stage in stages if stage.moves))

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        assert shop.plant is not None
        costs = shop.plant.costs
        # The plain shop's fitness is the makespan itself.
        bound = request.cost_bound // costs.rates.makespan
        goal = request.goal // (costs.moved_base * costs.makespan_base * costs.rates.makespan)
        plain_request = request._replace(goal=max(goal, bound), cost_bound=bound)
        plain = stand_in(shop, request.order)
        rough = self.plain_chain(shop, moves).refine(plain, plain_request, clock)
        start = Refined.of(shop, rough.order, rough.moves)
        if costs.moved_base > 1:
            # The plain search is blind to what moves, so only a shorter makespan justifies it.
            given = Refined.of(shop, request.order, rough.moves)
            start = start if costs_of(start.scores) < costs_of(given.scores) else given

        # The annealing is as cold as at the end of a run, so that it keeps what it is given.
        cold = request._replace(order=start.order, spent=1.0)
        seconds = moves / self.moves_a_second(shop) * _ANNEALING_SHARE
        blind_moves = ceil(seconds * self.annealing.moves_a_second(shop))
        return start.or_better(self.annealing.refine(shop, cold, blind_moves, random, clock))

    def _sweeps_weight(self, shop: Shop) -> float:
        """Sweeps that the user has counted come on top."""
        return self.sweeps.weight(shop) if self.sweeps.moves == AUTO else 0.0

    def _tabu_share(self, shop: Shop) -> float:
        return (1 - _ANNEALING_SHARE) / (1 + self._sweeps_weight(shop))
