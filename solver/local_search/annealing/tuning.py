"""Every number by which the annealing is tuned. They were fitted on made-up plants.

A *usual delay* is what it costs to hold up the usual job by a mean duration. A dict has values
for some numbers of operations; see `by_size`.
"""

from swarmshop.solver.local_search.cooling import Cooling

# Sizes on `auto`.
UPDATES_A_SECOND = 9e8  # a move costs about one update for each operation
MOVE_OVERHEAD = 1200  # and this many more
DEPTH = 1 / 4  # one search's moves for each operation, over the root of all moves
MOVES_TO_MEND = 600  # for each operation of a small shop, to mend what a whole blend breaks

# The temperature, in usual delays. A small shop has the time to lose its schedule and find a
# better one, but a large shop must keep what it has.
SMALL = 300  # operations
FIRST_TEMPERATURE = {SMALL: 2.0, 1000: 0.55, 20_000: 0.5}  # where the run's first search begins
LAST_TEMPERATURE = {SMALL: 0.7, 1000: 0.16, 20_000: 0.1}  # where its last search begins
FALL = {SMALL: 0.35, 1000: 0.7, 20_000: 0.7}  # the factor by which it falls within one search
# With fixed starts a small shop needs more heat, as work must cross them, and then a deeper fall.
FIRST_IF_FIXED = FIRST_TEMPERATURE | {SMALL: 5.0}
LAST_IF_FIXED = LAST_TEMPERATURE | {SMALL: 1.0}
FALL_IF_FIXED = FALL | {SMALL: 0.15}
SLICE = 2048  # moves at one temperature, and between looks at the clock
LEAST_SLICES = 16

# What counts toward a usual delay, besides the sums over the jobs.
CHANGEOVER_SHARE = 0.3  # of a mean changeover
LATE_JOB_CHANCE = 0.3  # that the delay makes the job late
MAXIMUM_CHANCE = 0.15  # that the job is the one that sets a maximum

# Giving up on a move before its cost is known.
UNPRUNED_SHARE = 0.03  # is followed to the end in a small shop with breaks, and less in a large one
LEEWAY = 5  # in usual delays; see `evaluate`

# The last part of a search, in which the cost may not rise. Its energy is far below a cost tick.
TIE_SHARE = 0.05  # of the moves
TIE_ENERGY = 0.01  # of a displaced operation, or in a first plan of a mean duration of makespan
TIE_MAKESPAN_SHARE = 0.1  # of that, for the makespan when planning again
TIE_TEMPERATURE = Cooling(0.1 * TIE_ENERGY, 0.02 * TIE_ENERGY)

# With a price on moves.
# The price holds the plan together, so it takes more heat to find a better one. The temperature
# rises by this many times the price, as a share of a usual delay.
HEAT_FOR_PRICE = {SMALL: 2.0, 1000: 21.0, 20_000: 5.0}
MOST_HEAT = 6.0  # the greatest factor on the temperature, as beyond it the plan is lost
# No heat that a large shop bears overcomes a high price, so early searches there use a lower one.
MOST_EARLY_PRICE = 0.2  # in usual delays
EARLY = 0.85  # the share of the run's budget until which that holds
# With a smaller share of its starts left, a large plan is searched at no price.
LEAST_STAYED = 0.25
SLIP_PRICE = 2.0  # in moves: what the search adds for an operation that has slipped far
SLIP_SCALE = 4.0  # in mean durations: the slip for which it adds half of that

# The last pass of a run; see ties.py.
LAST_PASS_SECONDS = 3.0  # the most, on an ordinary core
LAST_PASS_SHARE = 0.05  # the most of a time limit that the search leaves to it
LAST_FOR_CHANGEOVERS = Cooling(0.3, 0.05)  # in mean changeovers
LAST_FOR_ENDS = Cooling(0.5, 0.05)  # in mean durations

# The price of a tick by which a fixed start is missed, in the usual job's marginal costs. Each
# fixed start has its own, which changes by a factor after each slice.
FIRST_PRICE = 3.0
LEAST_PRICE = 0.5
MOST_PRICE = 1e6  # which also holds while ties are broken
PRICE_IF_MISSED = 1.2
PRICE_IF_MET = Cooling(0.97, 1.02)  # Late in a search it rises too, so that all are met at once.

COPY_INTERVAL = 256  # the best order is copied at most once in nodes / this many moves

# The chances that a move does these things.
RESTORE = 0.5  # It goes back toward the earlier plan, when ties are broken.
ANY_OPERATION = 0.15  # It takes any operation, whether or not that delays a job.
TRANSFER = 0.3  # It changes machines.
SWAP = 0.3  # If so, it swaps with an operation there.
ROUTE = 0.35  # If not, it takes the job's route along.
FURTHER = 0.6  # It goes one place further.
EXCHANGE = 0.3  # The last operation that it passes takes its old place.
ROUTE_FURTHER = {SMALL: 0.7, 1000: 0.85, 20_000: 0.85}  # A move with its route does.
ROUTE_STOP = 0.2  # The rest of the route, from an operation on, does not follow it ahead.
TO_FAMILY = 0.3  # It seeks the operation's family.
WITH_FAMILY = 0.3  # It takes neighbours of that family along.

MOST_STEPS = 16  # operations in one move
PICKS = 100  # tries at finding an operation that matters
FAMILY_REACH = 12  # how many places away a family is looked for
TRANSFER_REACH = 1.2  # a transfer aims up to this share of the way from its ready time to its end

# Placing the rest of a route. Costs are shares of the usual job's marginal cost.
GAPS = 6  # how many are weighed on each machine
LOOK_BACK = 4  # an earlier step is placed from this many of its durations before it is due
PUSH_COST = 0.18  # the least cost of delaying another operation
PUSHED_MOVES = 3.0  # how many operations move, if one that has kept its start is delayed
LAG_COST = 0.43  # that of letting the route itself fall behind
GAIN_FACTOR = 4.0  # by which a jump's gain is overrated, as the route's gains come on top of it
