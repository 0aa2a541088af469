"""Every number by which the searches on whole jobs are tuned.

A `Cooling` here goes from the run's first round to its last.
"""

from typing import NamedTuple

from swarmshop.solver.local_search.cooling import Cooling

WEIGHT = 8.0  # beside a search that lets jobs overtake
WEIGHT_ON_ONE_MACHINE = 40.0  # where that search has only ties to break
BLEND = 0.3  # of the swarms' usual blend
SLICE = 4_000_000  # operations timed between looks at the clock, at most: about 10 ms
MOST_DEPTH = 50  # moves in one search, over the cube of the jobs; a few jobs need no more
LEAST_SLICES = 100

# Beam search.
BEAM_WEIGHT = 8.0
BEAM_UNTIL = 0.35  # the share of the run's budget after which it seldom wins
BEAM_CELLS = 4_000_000  # its width × jobs, at most, which bounds its memory
BEAM_RATINGS_A_SECOND = 1.2e9  # of a job on a machine
IDLE_FOR_MAKESPAN = 400  # the weight of idle time, times the jobs to the power of 2.5
IDLE_FOR_MAKESPAN_SPREAD = 4.0  # each search draws its own, up to this factor away
IDLE_FOR_FLOW_TIME = 0.2
IDLE_FOR_FLOW_TIME_SPREAD = 1.5

# Insertions. Temperatures are in mean durations.
REACH = 25  # places, to either side
INSERTION_TIMINGS_A_SECOND = 4e8  # of a job on a machine
INSERTION_DEPTH = 6  # one search's moves for each job, over the root of all moves
INITIAL_TEMPERATURE = Cooling(0.07, 0.04)
FINAL_TEMPERATURE = Cooling(0.03, 0.015)

# Exchanges of blocks.
EXCHANGE_TIMINGS_A_SECOND = 4e8
GAPLESS_MOVES_A_SECOND = 3e7  # with few jobs
SWAPS = 3  # one random exchange in so many swaps two blocks, and the others move one
NEIGHBOURS = 16  # of a job, from which cheap changeovers are drawn
RANDOM_EXCHANGES = 3  # with changeovers, one move in so many does not seek cheap ones
SIDEWAYS = 16  # on one machine, one in so many exchanges that change no cost is made
# On one machine with changeovers, loose due dates need fewer moves uphill than tight ones. So
# each search draws a factor for their share, from this up to 1.
LEAST_UPHILL_FACTOR = 0.2
# That factor grows by this, times the squared share of the jobs that are late.
UPHILL_IF_LATE = 3.0
# Jobs that are much alike still trade places when all else is frozen, so a search ends in a quench.
QUENCH_FROM = 0.9  # of its moves
QUENCH_FACTOR = 0.5  # on the temperature, after each slice
MOST_JOBS = 3000  # beyond which `auto` leaves a shop to the annealing of operations


class Exchanges(NamedTuple):
    """The temperature is steered by the share of the moves that go uphill."""

    initial_uphill: Cooling
    final_uphill: Cooling
    longest_block: int
    scales: int  # of a move's reach: all the sequence, a half, and so on
    depth: float  # one search's moves for each job, over the root of all moves


WITH_CHANGEOVERS = Exchanges(
    Cooling(0.005, 0.003), Cooling(0.0005, 0.0003), longest_block=12, scales=1, depth=6
)
ONE_MACHINE = Exchanges(
    Cooling(0.08, 0.05), Cooling(0.0007, 0.0002), longest_block=1, scales=3, depth=1.5
)
FLOW_SHOP = Exchanges(
    Cooling(0.06, 0.01), Cooling(0.003, 0.0004), longest_block=4, scales=6, depth=6
)
