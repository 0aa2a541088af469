"""The values behind `auto`, fitted to the shop and the budget. docs/method.md gives the reasons."""

from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from swarmshop.solver.checks import AUTO, Auto
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.islands.stop import Stop
from swarmshop.solver.local_search.annealing.cooling import MELTING
from swarmshop.solver.local_search.refinement import Tabu

_COUNTED_SECONDS = 10  # a counted budget is sized like this long on one core, whatever the cores
_MOST_PARTICLES = 32
_LEAST_ROUNDS = 8
_LONGEST_ROUND = 8  # seconds; snapshots and migrations wait for the end of a round
_VISITS = 3.8e7  # of a sweep to an operation, in a second on one ordinary core
_SWEPT = ((400, 800, 2500), (0.0, 0.7, 0.9))  # operations, and the share of the time for sweeps
_CROWDED = 6  # the busiest machine's work, in longest jobs
_BLEND_SWEPT = 0.6  # the share of a blend that sweeps replace, were all the time theirs
_MENDING = 600  # moves of annealing for each operation, after a whole blend


class Sizes(NamedTuple):
    particles: int
    moves: int  # of tabu search, for each decoded schedule


def sizes(shop: Shop, stop: Stop, cores: float, particles: Auto = AUTO) -> Sizes:
    """For one island that has this many cores, or this share of one. Sweeps count as moves."""
    seconds = stop.time_limit
    if stop.is_counted or seconds is None:
        seconds, cores = _COUNTED_SECONDS, 1
    speed = cores * _moves_a_second(shop)
    moves = sqrt(speed * seconds) * len(shop.job) / (70 if shop.plant is None else 4)
    if particles == AUTO:
        # About three times as many rounds as particles, and no core idle at the end of a round.
        wanted = min(max(round(sqrt(speed * seconds / moves / 3)), 2), _MOST_PARTICLES)
        particles = wanted - wanted % ceil(cores) or wanted
    round_seconds = min(seconds / _LEAST_ROUNDS, _LONGEST_ROUND)
    return Sizes(int(particles), ceil(min(moves, speed * round_seconds / int(particles))))


def island_count(shop: Shop, stop: Stop, cores: int, particles: Auto, at_least: int) -> int:
    """The fewest whose particles keep every core busy; one if the cores must not matter."""
    if stop.is_counted:
        return 1
    for count in range(at_least, cores):
        if count * sizes(shop, stop, cores / count, particles).particles >= cores:
            return count
    return max(cores, at_least)


def swept_share(shop: Shop) -> float:
    """Of a local search's time. Small shops gain nothing, and sweeps choose no machines."""
    if shop.plant is not None or is_flexible(shop) or _is_crowded(shop):
        return 0.0
    return float(np.interp(np.log(max(len(shop.job), 1)), np.log(_SWEPT[0]), _SWEPT[1]))


def sweeps_beside(shop: Shop, moves: int) -> int:
    """How many sweeps have their share of the time, if tabu search makes so many moves."""
    share = swept_share(shop)
    return round(moves / _moves_a_second(shop) * share / (1 - share) * _VISITS / len(shop.nodes))


def blend_reach(shop: Shop, moves: int, swept: float) -> float:
    """The share of a blend that the local search can mend, and does not make for itself."""
    if shop.plant is None:
        return 1 - swept * _BLEND_SWEPT
    size = max(len(shop.job), 1)
    needed = _MENDING * size * max(size / MELTING, 1) ** 3
    return min(moves / needed, 1.0) ** 2


def _is_crowded(shop: Shop) -> bool:
    """So many jobs that the busiest machine is easily kept busy, which tabu search does soonest."""
    load, longest = (
        np.bincount(by, shop.duration).max(initial=0) for by in (shop.machine, shop.job)
    )
    return bool(load >= _CROWDED * longest)


def _moves_a_second(shop: Shop) -> float:
    """What one ordinary core does. It is not measured, so that sizes are the same everywhere."""
    if shop.plant is not None:
        return 9e8 / (len(shop.job) + 1200)
    return 3.7e8 / (min(len(shop.job), Tabu.window) + 100) / (2 if is_flexible(shop) else 1)
