"""The method `beam`: fresh sequences by beam search, early in a run."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import makespans_of
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.beam_search import Guide, beam_search
from swarmshop.solver.local_search.jobs.line import has_changeovers, is_simple, with_sentinels
from swarmshop.solver.local_search.jobs.method import OnLine, Start, has_only, size
from swarmshop.solver.local_search.method import Refined


@dataclass(frozen=True)
class Beam(OnLine):
    """Here the moves are the beam's width. A result does not count them."""

    name = "beam"

    def objection(self, shop: Shop) -> str | None:
        if objection := super().objection(shop):
            return objection
        if not (has_only(shop, "makespan") or has_only(shop, "flow_time")):
            return "knows only the makespan and the flow time"
        return None

    def weight(self, shop: Shop) -> float:
        """It sees nothing but the durations."""
        is_plain = is_simple(shop) and not has_changeovers(shop)
        return tuning.BEAM_WEIGHT if is_plain and size(shop).machines > 1 else 0.0

    def moves_a_second(self, shop: Shop) -> float:
        jobs, machines = size(shop)
        return tuning.BEAM_RATINGS_A_SECOND / (jobs * (jobs + 30) * (machines + 5))

    def depth(self, shop: Shop, total_moves: float) -> None:
        return None

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        return 1.0

    def search(
        self, start: Start, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        given = start.refined(start.sequence)
        if start.request.spent > tuning.BEAM_UNTIL:
            return given
        jobs = len(start.line.jobs)
        deviation = random.uniform(-1, 1)
        if has_only(start.shop, "makespan"):
            weight = tuning.IDLE_FOR_MAKESPAN / jobs**2.5
            weight *= tuning.IDLE_FOR_MAKESPAN_SPREAD**deviation
            guide = Guide(weight, cutoff=float(makespans_of(given.scores)), by_flow_time=False)
        else:
            weight = tuning.IDLE_FOR_FLOW_TIME * tuning.IDLE_FOR_FLOW_TIME_SPREAD**deviation
            guide = Guide(weight, cutoff=np.inf, by_flow_time=True)
        width = min(moves, tuning.BEAM_CELLS // jobs + 1)
        rows = beam_search(start.line.duration[:jobs], guide, width, clock)
        return given if rows is None else given.or_better(start.refined(with_sentinels(rows)))
