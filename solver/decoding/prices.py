"""A first schedule for a large plant with due dates, by Lagrangian relaxation.

Which jobs had better be late is a choice that annealing is slow to change, and that no dispatching
rule sees. Here machines may be overbooked, but their time has a price. Each job in turn books its
cheapest way through the shop, and prices rise where a machine is overbooked.
"""

from math import ceil, isinf, sqrt
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Indices, Ints
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.orders import relaxed
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.backlogs import backlogs_for
from swarmshop.solver.decoding.bookings import Bookings, Market, book_again, working_slots
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson
from swarmshop.solver.decoding.queues import UNCLAIMED
from swarmshop.solver.decoding.routes import fixed_deadlines
from swarmshop.solver.decoding.rule import Rule

_LEAST_OPERATIONS = 400  # The annealing of a smaller shop soon forgets where it began.
_SLOTS_IN_A_DURATION = 3
_LONGEST_SLOT = 1.0  # in mean durations
_MOST_CELLS = 700_000  # alternatives × slots, for which slots are made longer
_CELLS_A_SECOND = 1.2e8
_MOST_TIME = 0.25  # the share of a time limit that its least rounds may take
_USUAL_TIME = 0.12  # the share that it fills with more rounds
_LEAST_ROUNDS = 200
_MOST_ROUNDS = 600
_HORIZON = 1.15  # times the makespan of a dispatched schedule
_IDLE_WEIGHT = 2.0  # To spare a tick, work may go ahead of what was booked this many ticks earlier.

# The relaxed shop knows no changeovers and no queues, so it allows for them.
_CHANGEOVER_SHARE = 0.5  # of a random changeover on the machine
_AVOIDED_CHANGEOVER = 20  # A longer one, in mean durations, will hardly be made.
_IDLE_SHARE = 0.07  # of a duration
_QUEUE = 0.15  # after each operation, in mean durations

# Prices are in what it costs to delay the usual job by a slot.
_PRICE_STEP = 2.8  # for a machine that is booked twice over, over the root of the rounds
_CROWDING = 0.3  # is paid on top for each other booking
_FIXED_PRICE = 20.0  # of each slot by which a fixed start is missed
_SMOOTHING = 2.0  # Overbooking is averaged over this many mean durations to either side.


class Grid(NamedTuple):
    slot: int  # ticks
    slots: int
    rounds: int = _LEAST_ROUNDS  # The bookings of their second half are averaged.


def suits(shop: Shop) -> bool:
    has_dates = shop.plant is not None and shop.plant.costs.rates.tardiness > 0
    return has_dates and len(shop.job) >= _LEAST_OPERATIONS


def grid_for(shop: Shop, makespan: int, clock: Clock) -> Grid | None:
    """None if the plant is too large for it, or the time limit too short."""
    duration = float(shop.duration.mean())
    horizon = _HORIZON * makespan
    slot = ceil(max(duration / _SLOTS_IN_A_DURATION, horizon * len(shop.owner) / _MOST_CELLS, 1))
    grid = Grid(slot, ceil(horizon / slot) + 1)
    fitting = clock.limit / _round_seconds(shop, grid)  # rounds in the whole time limit
    if slot > _LONGEST_SLOT * duration or _MOST_TIME * fitting < _LEAST_ROUNDS:
        return None
    if isinf(fitting):
        return grid
    return grid._replace(rounds=int(np.clip(_USUAL_TIME * fitting, _LEAST_ROUNDS, _MOST_ROUNDS)))


def _round_seconds(shop: Shop, grid: Grid) -> float:
    return grid.slots * len(shop.owner) / _CELLS_A_SECOND


def by_prices(shop: Shop, grid: Grid, clock: Clock) -> Indices:
    """Each operation takes the machine that it booked most, in the order of its mean time."""
    market = _new_market(shop, grid)
    bookings = Bookings(
        task=shop.alternative_start[:-1].copy(),
        start=np.full(len(shop.job), -1),
        load=np.zeros_like(market.price),
    )
    groups = _assemblies(shop)
    reach = ceil(_SMOOTHING * float(shop.duration.mean()) / grid.slot)
    random = stream(0)
    starts = np.zeros(len(shop.job))
    choices = np.zeros(len(shop.owner))
    step = _PRICE_STEP / sqrt(grid.rounds)
    for number in range(grid.rounds):
        turns = np.lexsort((np.arange(len(groups)), random.random(len(shop.job_start))[groups]))
        book_again(relaxed(shop), market, bookings, shop.topological[turns], groups[turns])
        clock.charge(_round_seconds(shop, grid))
        overbooked = _smoothed(_smoothed(bookings.load - 1, reach // 2), reach // 2)
        market.price[:] = np.maximum(market.price + step * overbooked, 0)
        if number >= grid.rounds // 2 or clock.is_up:
            starts += bookings.start
            choices[bookings.task] += 1
        if clock.is_up:
            break
    task = np.lexsort((-choices, shop.owner))[shop.alternative_start[:-1]]
    return _dispatched(shop, task, starts * grid.slot * len(task) / choices.sum())


def _dispatched(shop: Shop, task: Ints, start: Floats) -> Indices:
    """Follow the bookings, but let work go first that spares a changeover or idle time."""
    claims = np.full((1, len(shop.owner)), UNCLAIMED, np.uint32)
    # The decoder has its own machine for a fixed operation, whose time it keeps clear.
    claims[0, shop.column[task[~_is_fixed(shop)]]] = 0
    middle = start[shop.owner] + shop.duration / 2
    rule = Rule(
        priority=-np.minimum(middle, fixed_deadlines(shop)[shop.owner] - shop.duration),
        due=np.zeros(len(shop.owner)),
        idle_scale=1 / _IDLE_WEIGHT,
    )
    orders, _ = giffler_thompson(shop, claims, rule, backlogs_for(shop))
    return np.array(orders[0])


def _new_market(shop: Shop, grid: Grid) -> Market:
    assert shop.plant is not None
    jobs = shop.plant.costs.jobs
    rates = shop.plant.costs.rates
    work = (shop.duration + _CHANGEOVER_SHARE * _usual_changeovers(shop)) * (1 + _IDLE_SHARE)
    length = np.round(work / grid.slot).clip(1, grid.slots).astype(np.int64)
    lag = (shop.wait + _QUEUE * shop.duration.mean()) / grid.slot
    worked = working_slots(shop.plant, grid.slot, grid.slots)
    slots = np.arange(grid.slots + length.max() + 1)
    weight = np.zeros(len(shop.job))
    last_steps = shop.job_start[1:][np.diff(shop.job_start) > 0] - 1
    weight[last_steps] = jobs["weight"][shop.job[last_steps]]
    usual_cost = jobs["weight"].mean() * (rates.tardiness + rates.flow_time) or 1.0
    return Market(
        price=np.zeros((len(worked), len(slots))),
        crowding=_CROWDING,
        worked=worked,
        reached=np.array([np.searchsorted(own, slots) for own in worked]),
        length=length,
        density=work / grid.slot / length,
        lag=np.round(lag).astype(np.int64),
        release=np.minimum(shop.release // grid.slot, grid.slots - 1),
        due=jobs["due"][shop.job] / grid.slot,
        tardiness=weight * rates.tardiness / usual_cost,
        flow_time=weight * rates.flow_time / usual_cost + _FIXED_PRICE * _is_fixed(shop),
    )


def _is_fixed(shop: Shop) -> Flags:
    """[operations]"""
    assert shop.plant is not None
    return np.array(shop.plant.tasks["fixed"][shop.alternative_start[:-1]] >= 0)


def _usual_changeovers(shop: Shop) -> Floats:
    """[alternatives] The mean on its machine, if the work came in the order of the columns."""
    assert shop.plant is not None
    tasks = shop.plant.tasks[shop.alternative]
    before, after = tasks[:-1], tasks[1:]
    machine = shop.machine[shop.alternative]
    counts = (machine[:-1] == machine[1:]) & (before["twin"] != after["twin"])
    times = shop.plant.changeovers[(before["row"] + after["kind"])[counts]]
    times = times.clip(max=_AVOIDED_CHANGEOVER * shop.duration.mean())
    widths = np.diff(shop.machine_start)
    return np.array(np.bincount(machine[1:][counts], times, len(widths)) / widths)[shop.machine]


def _assemblies(shop: Shop) -> Ints:
    """[operations, in topological order] The first of the jobs that precedences join to its own."""
    before = np.repeat(shop.job, np.diff(shop.successor_start))
    after = shop.job[shop.successors]
    first = np.arange(len(shop.job_start))
    while (first[before] != first[after]).any():
        np.minimum.at(first, first[before], first[after])
        np.minimum.at(first, first[after], first[before])
        first = first[first]
    return first[shop.job[shop.topological]]


def _smoothed(values: Floats, reach: int) -> Floats:
    """The moving average of each row."""
    width = 2 * reach + 1
    sums = np.pad(values, ((0, 0), (reach + 1, reach)), mode="edge").cumsum(axis=1)
    means: Floats = (sums[:, width:] - sums[:, :-width]) / width
    return means
