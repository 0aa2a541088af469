"""The method `jobs`: annealing a line under any objective, with exchanges of blocks of jobs."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.cooling import Cooling
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.exchanges import Conditions, State, anneal, new_state
from swarmshop.solver.local_search.jobs.insertions import Insertions
from swarmshop.solver.local_search.jobs.line import has_changeovers, is_gapless
from swarmshop.solver.local_search.jobs.method import OnLine, Start, annealing_depth, size
from swarmshop.solver.local_search.method import Refined, draw_seed, seconds_left
from swarmshop.solver.local_search.slices import slices


@dataclass(frozen=True)
class Jobs(OnLine):
    name = "jobs"

    def objection(self, shop: Shop) -> str | None:
        """Under permutation it is the method of last resort, even with no job left to move."""
        return None if shop.is_permutation else super().objection(shop)

    def weight(self, shop: Shop) -> float:
        if shop.plant is not None and shop.plant.costs.rates.moved and not shop.is_permutation:
            return 0.0  # It is blind to what moves.
        quicker = Insertions(self.moves)
        if not quicker.objection(shop) and quicker.weight(shop):
            return 0.0
        is_small = size(shop).jobs <= tuning.MOST_JOBS
        weight = tuning.WEIGHT if size(shop).machines > 1 else tuning.WEIGHT_ON_ONE_MACHINE
        return weight if is_small or shop.is_permutation else 0.0

    def moves_a_second(self, shop: Shop) -> float:
        jobs, machines = size(shop)
        if is_gapless(shop):
            return tuning.GAPLESS_MOVES_A_SECOND / (1 + jobs / 100)
        return tuning.EXCHANGE_TIMINGS_A_SECOND / ((jobs / 5 + 2) * (machines + 5))

    def depth(self, shop: Shop, total_moves: float) -> float:
        return annealing_depth(shop, total_moves, _tuned(shop).depth)

    def search(
        self, start: Start, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        shop = start.shop
        request = start.request
        state = new_state(start.line, start.sequence, draw_seed(random))
        tuned = _tuned(shop)
        conditions = Conditions(0, _first_temperature(shop), tuned.longest_block, tuned.scales)
        anneal(start.line, shop.plant, state, conditions)  # With no moves, it only times them.
        factor = _uphill_factor(shop, state, random)
        uphill = Cooling(
            factor * tuned.initial_uphill.geometric(request.spent),
            factor * tuned.final_uphill.geometric(request.spent),
        )
        slice_size = min(4 * tuning.SLICE // len(shop.job), moves // tuning.LEAST_SLICES) + 1
        made = 0
        for part in slices(moves, slice_size, clock, seconds_left(request, clock)):
            best_before = state.best_energy[0]
            anneal(start.line, shop.plant, state, conditions._replace(moves=part.moves))
            made += part.moves
            if state.best_energy[0] < best_before and start.is_enough(state.best):
                break
            wanted = uphill.geometric(part.progress) * part.moves
            temperature = _steered(conditions.temperature, wanted, state.uphill_moves[0])
            if part.progress >= tuning.QUENCH_FROM:
                temperature = conditions.temperature * tuning.QUENCH_FACTOR
            conditions = conditions._replace(temperature=temperature)
            state.uphill_moves[0] = 0
        return start.refined(state.best, made)


def _tuned(shop: Shop) -> tuning.Exchanges:
    if has_changeovers(shop):
        return tuning.WITH_CHANGEOVERS
    return tuning.ONE_MACHINE if size(shop).machines == 1 else tuning.FLOW_SHOP


def _uphill_factor(shop: Shop, state: State, random: np.random.Generator) -> float:
    """By how much this search changes the share of its moves that go uphill."""
    if size(shop).machines > 1 or not has_changeovers(shop):
        return 1.0
    late_share = np.count_nonzero(np.diff(state.marginals[:, 0])) / size(shop).jobs
    drawn = tuning.LEAST_UPHILL_FACTOR ** random.random()
    return float(drawn * (1 + tuning.UPHILL_IF_LATE * late_share**2))


def _first_temperature(shop: Shop) -> float:
    """A low guess, so that a good sequence is not lost while the temperature finds its level."""
    rate = 1 if shop.plant is None else max(shop.plant.costs.rates)
    return 0.05 * rate * max(float(shop.duration.mean()), 1.0)


def _steered(temperature: float, wanted: float, accepted: float) -> float:
    """Warmer if fewer moves went uphill than were wanted, and colder if more did."""
    factor = np.clip(sqrt((wanted + 0.5) / (accepted + 0.5)), 0.5, 2)
    return float(min(temperature * factor, 1e30))
