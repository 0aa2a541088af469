"""The values behind `auto`, fitted to the shop and the budget. docs/method.md gives the reasons."""

from math import ceil, inf, sqrt
from typing import NamedTuple

from swarmshop.solver.checks import AUTO, Auto
from swarmshop.solver.islands.stop import Stop
from swarmshop.solver.local_search.portfolio import Portfolio

_COUNTED_SECONDS = 10  # a counted budget is sized like this long on one core, whatever the cores
_ROUNDS_FOR_A_PARTICLE = 3
_LEAST_PARTICLES = 2
_MOST_PARTICLES = 32
_LEAST_ROUNDS = 8
_LONGEST_ROUND = 8  # seconds; snapshots and migrations wait for the end of a round


class Sizes(NamedTuple):
    particles: int
    moves: int  # of the last local search, for each decoded schedule


def sizes(portfolio: Portfolio, stop: Stop, cores: float, particles: Auto = AUTO) -> Sizes:
    """For one island that has this many cores, or this share of one."""
    seconds = stop.time_limit
    if stop.is_counted or seconds is None:
        seconds = _COUNTED_SECONDS
        cores = 1
    # The whole chain's time is counted in moves of its leading method.
    leader = portfolio.leader
    leader_speed = leader.moves_a_second(portfolio.shop)
    speed = cores * leader_speed
    depth = leader.depth(portfolio.shop, speed * seconds) or inf
    count = _particles(speed * seconds / depth, cores) if particles == AUTO else int(particles)
    round_seconds = min(seconds / _LEAST_ROUNDS, _LONGEST_ROUND)
    moves = ceil(min(depth, speed * round_seconds / count))
    exchange_rate = portfolio.last.moves_a_second(portfolio.shop) / leader_speed
    return Sizes(count, ceil(moves * exchange_rate * portfolio.time_shares[-1]))


def island_count(
    portfolio: Portfolio, stop: Stop, cores: int, particles: Auto, at_least: int
) -> int:
    """The fewest whose particles keep every core busy; one if the cores must not matter."""
    if stop.is_counted:
        return 1
    for count in range(at_least, cores):
        if count * sizes(portfolio, stop, cores / count, particles).particles >= cores:
            return count
    return max(cores, at_least)


def _particles(searches: float, cores: float) -> int:
    """For so many local searches in all. A multiple of the cores leaves none idle in a round."""
    wanted = round(sqrt(searches / _ROUNDS_FOR_A_PARTICLE))
    wanted = min(max(wanted, _LEAST_PARTICLES), _MOST_PARTICLES)
    return wanted - wanted % ceil(cores) or wanted
