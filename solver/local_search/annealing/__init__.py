"""Simulated annealing with exact costs, for shops whose moves heads and tails cannot rank."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from swarmshop.solver.checks import Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import goal_of
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.annealer import Annealer
from swarmshop.solver.local_search.annealing.phases import Phase, as_searched, cost_phase, tie_phase
from swarmshop.solver.local_search.method import Refined, Request, draw_seed
from swarmshop.solver.local_search.nearly_plain import is_nearly_plain


@dataclass(frozen=True)
class Annealing:
    moves: Auto
    name = "annealing"
    setting = "tabu.moves"

    def objection(self, shop: Shop) -> str | None:
        if shop.is_permutation:
            return "lets jobs overtake, which --permutation forbids"
        if shop.plant is not None:
            return None
        return (
            "needs changeovers, calendars that do more than stop the clock, fixed starts, "
            "started work or another objective than the makespan"
        )

    def weight(self, shop: Shop) -> float:
        """A nearly plain plant is left to `relaxed`, which ends with annealing of its own."""
        return 0.0 if is_nearly_plain(shop) else 1.0

    def moves_a_second(self, shop: Shop) -> float:
        return tuning.UPDATES_A_SECOND / (len(shop.job) + tuning.MOVE_OVERHEAD)

    def depth(self, shop: Shop, total_moves: float) -> float:
        """Its moves are blind, so it takes many more than a tabu search."""
        return sqrt(total_moves) * len(shop.job) * tuning.DEPTH

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        """A blend must break no more than the moves can mend."""
        size = max(len(shop.job), 1)
        needed = tuning.MOVES_TO_MEND * size * max(size / tuning.SMALL, 1) ** 3
        return min(moves / needed, 1.0) ** 2

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        """First for the cost, until that meets its bound; then for what decides between ties."""

        def annealed(
            start: Refined, searched: Shop, phase: Phase, budget: int, goal: int
        ) -> Refined:
            if start.fitness <= goal or budget <= 0 or clock.is_up:
                return start
            annealer = Annealer(searched, start.order, phase, draw_seed(random))
            tried = annealer.cool(budget, goal, clock)
            return start.or_better(Refined.of(shop, annealer.best_order(), tried))

        has_ties = goal_of(shop, 0) > 0
        tie_moves = int(moves * tuning.TIE_SHARE) if has_ties else 0
        cost_goal = max(request.goal, goal_of(shop, request.cost_bound))
        best = Refined.of(shop, request.order)
        searched = as_searched(shop, request.order, request.spent)
        phase = cost_phase(searched, request.spent)
        best = annealed(best, searched, phase, moves - tie_moves, cost_goal)
        if has_ties:
            best = annealed(best, shop, tie_phase(shop), moves - best.moves, request.goal)
        return best
