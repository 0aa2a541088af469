"""Tabu search on the critical path. A large shop is searched a window at a time."""

from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.checks import Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.local_search.graph import Graph, objection_to_heads_and_tails
from swarmshop.solver.local_search.method import Refined, Request, draw_seed
from swarmshop.solver.local_search.options import new_options
from swarmshop.solver.local_search.slices import slices
from swarmshop.solver.local_search.tabu.search import MOVES, Limits, new_memory, search
from swarmshop.solver.local_search.tabu.settings import Tabu as Tabu
from swarmshop.solver.local_search.windows import Layout, gather, lay_out, new_graph, spread

_SLICE = 10_000_000  # operations × moves between looks at the clock: about 20 ms
_UNCHARGED = 3  # one in so many searches of a whole shop takes no account of added work
_UPDATES_A_SECOND = 3.7e8  # a move updates the heads and tails of the whole window
_MOVE_OVERHEAD = 100  # the rest of a move, in such updates


class _Best(NamedTuple):
    """The best that a graph has been, and how many moves were made on it."""

    order: Indices
    task: Indices
    moves: int


@dataclass(frozen=True)
class TabuSearch:
    settings: Tabu
    name = "tabu"
    setting = "tabu.moves"

    @property
    def moves(self) -> Auto:
        return self.settings.moves

    def objection(self, shop: Shop) -> str | None:
        return objection_to_heads_and_tails(shop)

    def weight(self, shop: Shop) -> float:
        return 1.0

    def moves_a_second(self, shop: Shop) -> float:
        speed = _UPDATES_A_SECOND / (min(len(shop.job), Tabu.window) + _MOVE_OVERHEAD)
        return speed / 2 if is_flexible(shop) else speed

    def depth(self, shop: Shop, total_moves: float) -> float:
        """More time is best split between deeper searches and more. Large shops need depth."""
        return sqrt(total_moves) * len(shop.job) / 70

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        return 1.0

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        order, task = spread(shop, request.order)
        has_windows = len(task) > self.settings.window
        layout = lay_out(shop, order, task)
        made = 0
        for part in slices(moves, self.settings.window_moves if has_windows else moves, clock):
            if layout.end.max() <= request.goal:
                break
            window = self._window(layout, random) if has_windows else slice(0, len(order))
            graph = new_graph(shop, layout, window.start, window.stop)
            best = self._search(shop, graph, part.moves, request.goal, draw_seed(random), clock)
            order[window] = graph.source[best.order]
            task[graph.source[: len(best.task)]] = best.task
            layout = lay_out(shop, order, task)
            made += best.moves
        return Refined(gather(order, task), layout.end.max(keepdims=True), made)

    def _window(self, layout: Layout, random: np.random.Generator) -> slice:
        """Sort the layout's order by time, and pick a stretch of it around a critical node."""
        order = layout.order
        order[:] = order[np.argsort((layout.end - layout.tail)[order], kind="stable")]
        size = self.settings.window * len(order) // len(layout.task)
        is_critical = layout.end - layout.duration + layout.tail == layout.end.max()
        centre = int(random.choice(np.flatnonzero(is_critical[order])))
        first = min(max(centre - size // 2, 0), len(order) - size)
        return slice(first, first + size)

    def _search(
        self, shop: Shop, graph: Graph, moves: int, goal: int, seed: int, clock: Clock
    ) -> _Best:
        # If the quickest machines are the busiest, only a search that adds work can spread it.
        charges_work = seed % _UNCHARGED > 0 or len(graph.task) < len(shop.job)
        options = new_options(shop, graph, charges_work=charges_work) if is_flexible(shop) else None
        memory = new_memory(graph, shop.machine[graph.task], is_flexible(shop), seed)
        for part in slices(moves, _SLICE // len(graph.order) + 1, clock):
            limits = Limits(
                part.moves, goal, self.settings.tenure, float(self.settings.tenure_spread)
            )
            if not search(graph, options, memory, limits):
                break
        task = graph.task if options is None else options.best
        return _Best(memory.best_order, task, int(memory.counts[MOVES]))
