"""The values behind `auto`, fitted to the shop and the budget."""

from math import ceil
from typing import NamedTuple

from swarmshop.solver.checks import Auto
from swarmshop.solver.stop import Stop


class Sizes(NamedTuple):
    particles: int
    moves: int  # of tabu search, for each decoded schedule


def most_particles(operations: int) -> int:
    return 12 if operations <= 2000 else 2


def sizes(operations: int, stop: Stop, cores: float, particles: Auto) -> Sizes:
    """For one island that has this many cores."""
    return Sizes(most_particles(operations), 30_000)


def island_count(stop: Stop, cores: int, cores_per_island: int, at_least: int) -> int:
    """As many as keep every core busy; one if the result must not depend on the cores."""
    return 1 if stop.is_counted else max(ceil(cores / cores_per_island), at_least)
