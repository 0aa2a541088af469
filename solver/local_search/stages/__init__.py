"""Annealing the sequence of whole jobs, in a flow shop with parallel machines at its stages."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.checks import Auto
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.local_search.cooling import Cooling, by_size
from swarmshop.solver.local_search.method import Refined, Request, draw_seed, seconds_left
from swarmshop.solver.local_search.stages.annealer import Annealer, directions
from swarmshop.solver.local_search.stages.line import fits_tickets, has_stages

_STEPS_A_SECOND = 5e8  # a move looks at every alternative once
_MOVE_OVERHEAD = 50  # the rest of a move, in such steps
_DEPTH = 100  # the moves of a search, for each pair of jobs
_WEIGHT = {50: 0.5, 200: 9.0}  # beside tabu search, by the number of operations
_UNRELATED = 0.1  # the mean share of a duration that its machine's speed does not explain
_BLEND = 0.1  # of a blend's usual length, as a hot start stirs the sequence anyway
_RACE_SHARE = 0.2  # of a search's moves

# These are in mean durations. Both temperatures fall from the run's first round to its last.
_INITIAL_TEMPERATURE = Cooling(0.08, 0.02)
_FINAL_TEMPERATURE = Cooling(0.015, 0.005)


@dataclass(frozen=True)
class Stages:
    """A result does not count its moves."""

    moves: Auto
    name = "stages"
    setting = "tabu.moves"

    def objection(self, shop: Shop) -> str | None:
        if shop.plant is not None:
            return "only makes the makespan small, with no changeovers, calendars or fixed work"
        if not has_stages(shop):
            return "needs jobs that all pass the same stages, with a choice of machines at some"
        if not fits_tickets(shop):
            return "cannot hold times so long, or stages so wide"
        return None

    def weight(self, shop: Shop) -> float:
        """Where jobs differ in which machine is quickest, that choice decides, not the sequence."""
        return 0.0 if _has_unrelated_machines(shop) else by_size(shop, _WEIGHT)

    def moves_a_second(self, shop: Shop) -> float:
        return _STEPS_A_SECOND / (len(shop.owner) + _MOVE_OVERHEAD)

    def depth(self, shop: Shop, total_moves: float) -> float:
        return _DEPTH * (len(shop.job_start) - 1) ** 2

    def blend_factor(self, shop: Shop, moves: int, time_share: float) -> float:
        return _BLEND

    def refine(
        self, shop: Shop, request: Request, moves: int, random: np.random.Generator, clock: Clock
    ) -> Refined:
        """A short race between the directions of decoding picks the one to go on with."""
        rivals = [Annealer(shop, each, draw_seed(random)) for each in directions(shop)]
        share = max(int(moves * _RACE_SHARE / len(rivals)), 1)
        cooling = Cooling(
            _INITIAL_TEMPERATURE.geometric(request.spent),
            _FINAL_TEMPERATURE.geometric(request.spent),
        )
        for rival in rivals:
            rival.read(request.order)
            if request.is_first:
                rival.build(share, clock)
            rival.cool(share, cooling, request.goal, clock)
        winner = min(rivals, key=lambda rival: rival.makespan)
        seconds = seconds_left(request, clock)
        winner.cool(moves - share * len(rivals), cooling, request.goal, clock, seconds)
        return Refined.of(shop, winner.best_order())


def _has_unrelated_machines(shop: Shop) -> bool:
    """Do the durations differ by more than a speed for each machine would make them?"""
    usual = np.bincount(shop.owner, shop.duration) / np.diff(shop.alternative_start)
    relative = (shop.duration + 1) / (usual[shop.owner] + 1)
    slowness = np.bincount(shop.machine, relative) / np.diff(shop.machine_start)
    return bool(np.abs(relative - slowness[shop.machine]).mean() > _UNRELATED)
