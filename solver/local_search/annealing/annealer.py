"""One schedule under annealing: its graph, its cooling, and the best that it has been."""

from math import ceil

import numpy as np

from swarmshop.solver.arrays import Floats, Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import relaxed
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.local_search.annealing import tuning
from swarmshop.solver.local_search.annealing.evaluation import CURRENT, new_evaluation
from swarmshop.solver.local_search.annealing.metropolis import Best, Conditions, anneal
from swarmshop.solver.local_search.annealing.phases import Phase, marginal_cost, tuned
from swarmshop.solver.local_search.annealing.steps import new_proposal
from swarmshop.solver.local_search.options import new_options
from swarmshop.solver.local_search.slices import slices
from swarmshop.solver.local_search.windows import gather, lay_out, new_graph, spread


class Annealer:
    def __init__(self, shop: Shop, order: Indices, phase: Phase, seed: int) -> None:
        assert shop.plant is not None
        self.plant = shop.plant
        self.phase = phase
        layout = lay_out(relaxed(shop), *spread(shop, order))
        self.graph = new_graph(relaxed(shop), layout, 0, len(layout.order))
        self.options = new_options(shop, self.graph)
        self.evaluation = new_evaluation(shop, self.graph)
        self.proposal = new_proposal(seed, tuned(shop, tuning.ROUTE_FURTHER), marginal_cost(shop))
        self.best = Best(order=self.graph.order.copy(), fitness=np.full(1, NEVER))
        self.fixed = np.flatnonzero(self.evaluation.nodes["is_fixed"])
        self.set_prices(np.full(len(self.fixed), phase.first_price))

    def cool(self, moves: int, goal: int, clock: Clock) -> int:
        """Go through the phase in equal slices of these moves. Returns how many were tried."""
        count = min(max(ceil(moves / tuning.SLICE), tuning.LEAST_SLICES), moves)
        size = moves // count
        tried = 0
        for part in slices(count * size, size, clock):
            if self.best.fitness[0] <= goal:
                break
            temperature = self.phase.cooling.geometric(part.number / max(count - 1, 1))
            tried += self.run(temperature, part.moves, goal)
            if len(self.fixed):
                is_missed = self.evaluation.nodes["overrun"][self.fixed] > 0
                if_met = tuning.PRICE_IF_MET.linear(part.progress)
                factors = np.where(is_missed, tuning.PRICE_IF_MISSED, if_met)
                self.set_prices(self.prices * factors)
        return tried

    def set_prices(self, prices: Floats) -> None:
        """Price the overrun of each fixed operation, and bring the marginal costs up to date."""
        self.prices = prices.clip(tuning.LEAST_PRICE, tuning.MOST_PRICE)
        self.evaluation.nodes["price"][self.fixed] = self.prices * self.proposal.marginal_cost
        self.run(self.phase.cooling.initial, moves=0, goal=-1)

    def run(self, temperature: float, moves: int, goal: int) -> int:
        """Try so many moves, or with none, time the whole graph. Returns how many were tried."""
        graph = self.graph
        conditions = Conditions(temperature, self.phase.weights, self.phase.pruning, moves, goal)
        tried = anneal(
            graph, self.plant, self.options, self.evaluation, self.proposal, self.best, conditions
        )
        # Moves are quickest while the order follows the time, which an overrun turns back.
        if not self.evaluation.totals[CURRENT]["overrun"]:
            starts = (graph.end - graph.duration)[graph.order]
            graph.order[:] = graph.order[np.argsort(starts, kind="stable")]
            graph.place[graph.order] = np.arange(len(graph.order))
        return tried

    def best_order(self) -> Indices:
        task = np.empty_like(self.options.best)
        task[self.graph.source[: len(task)]] = self.options.best
        return gather(self.graph.source[self.best.order], task)
