"""Annealing the makespan in sweeps through the whole schedule, to settle its outline."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.local_search.cooling import by_size
from swarmshop.solver.local_search.graph import objection_to_heads_and_tails
from swarmshop.solver.local_search.method import Refined, Request, draw_seed, seconds_left
from swarmshop.solver.local_search.sweeps.annealer import anneal
from swarmshop.solver.local_search.windows import gather, lay_out, new_graph, spread

_TIME_SHARE = {400: 0.0, 800: 0.7, 2500: 0.9}  # beside tabu search, by the number of operations
_CROWDED = 6  # the busiest machine's work, in longest jobs
_VISITS_A_SECOND = 3.8e7  # of a sweep to a node
_BLEND_REPLACED = 0.6  # the share of a blend that sweeps would replace, were all the time theirs


@dataclass(frozen=True)
class Sweeps:
    """Here a move is a whole sweep. A result does not count it among its moves."""

    moves: Auto
    name = "sweeps"
    setting = "tabu.sweeps"

    def objection(self, shop: Shop) -> str | None:
        return objection_to_heads_and_tails(shop)

    def weight(self, shop: Shop) -> float:
        """Small shops gain nothing from sweeps, and sweeps choose no machines."""
        if is_flexible(shop) or _is_crowded(shop):
            return 0.0
        share = by_size(shop, _TIME_SHARE)
        return share / (1 - share)

    def moves_a_second(self, shop: Shop) -> float:
        return _VISITS_A_SECOND / len(shop.nodes)

    def depth(self, shop: Shop, total_moves: float) -> None:
        return None

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        """Sweeps stir a schedule as a blend does."""
        return 1 - time_share * _BLEND_REPLACED

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        order, task = spread(shop, request.order)
        graph = new_graph(shop, lay_out(shop, order, task), 0, len(order))
        anneal(graph, moves, request.spent, draw_seed(random), clock, seconds_left(request, clock))
        return Refined.of(shop, gather(graph.source[graph.order], task))


def _is_crowded(shop: Shop) -> bool:
    """So many jobs that the busiest machine is easily kept busy, which tabu search does soonest."""
    greatest_load = np.bincount(shop.machine, shop.duration).max(initial=0)
    longest_job = np.bincount(shop.job, shop.duration).max(initial=0)
    return bool(greatest_load >= _CROWDED * longest_job)
