"""The method `insertions`: annealing a line's makespan with Taillard's insertions, after NEH."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.cooling import Cooling
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.line import Line, is_simple, with_sentinels
from swarmshop.solver.local_search.jobs.method import OnLine, Start, annealing_depth, has_only, size
from swarmshop.solver.local_search.jobs.taillard import Conditions, new_state, reinsert
from swarmshop.solver.local_search.method import Refined, draw_seed, seconds_left
from swarmshop.solver.local_search.slices import slices


@dataclass(frozen=True)
class Insertions(OnLine):
    name = "insertions"

    def objection(self, shop: Shop) -> str | None:
        if objection := super().objection(shop):
            return objection
        if not (has_only(shop, "makespan") and is_simple(shop)):
            return "only makes the makespan small, and knows no waits, calendars or fixed starts"
        return None

    def weight(self, shop: Shop) -> float:
        """On one machine the changeovers decide, and blocks must move."""
        return tuning.WEIGHT if size(shop).machines > 1 else 0.0

    def moves_a_second(self, shop: Shop) -> float:
        jobs, machines = size(shop)
        places = min(jobs, 2 * tuning.REACH)
        return tuning.INSERTION_TIMINGS_A_SECOND / (places * (machines + 5))

    def depth(self, shop: Shop, total_moves: float) -> float:
        return annealing_depth(shop, total_moves, tuning.INSERTION_DEPTH)

    def search(
        self, start: Start, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        line = start.line
        request = start.request
        sequence = start.sequence
        if request.is_first:
            built = neh(line, draw_seed(random), clock)
            if start.refined(built).fitness < start.refined(sequence).fitness:
                sequence = built
        state = new_state(line, sequence, draw_seed(random))
        mean_duration = float(start.shop.duration.mean())
        cooling = Cooling(
            tuning.INITIAL_TEMPERATURE.geometric(request.spent),
            tuning.FINAL_TEMPERATURE.geometric(request.spent),
        )
        most = tuning.SLICE // (2 * tuning.REACH * len(line.free))
        slice_size = min(most, moves // tuning.LEAST_SLICES) + 1
        made = 0
        for part in slices(moves, slice_size, clock, seconds_left(request, clock)):
            temperature = mean_duration * cooling.geometric(part.progress)
            best_before = state.best_makespan[0]
            reinsert(line, state, Conditions(part.moves, tuning.REACH, temperature))
            made += part.moves
            if state.best_makespan[0] < best_before and start.is_enough(state.best):
                break
        return start.refined(state.best, made)


def neh(line: Line, seed: int, clock: Clock) -> Indices:
    """Nawaz, Enscore and Ham (1983): the longest job first, each into its best place."""
    jobs = len(line.jobs)
    by_work = np.argsort(-line.duration[:jobs].sum(axis=1), kind="stable")
    state = new_state(line, with_sentinels(by_work), seed)
    for part in slices(jobs, tuning.SLICE // line.duration.size + 1, clock):
        reinsert(line, state, Conditions(part.moves, jobs, temperature=0.0, constructs=True))
    return state.sequence
