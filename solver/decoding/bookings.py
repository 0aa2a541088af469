"""The cheapest way for a job through machines whose time has a price; see prices.py.

Time is cut into *slots*. A machine's prices and load are by its *working slots*, which leave out
the time that it is closed. Whatever would end beyond the last slot is taken to end in it.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant, run
from swarmshop.solver.compiled.shop import Shop

_IMPOSSIBLE = 1e15
_HASTE = 1e-4  # for each slot, so that of equal bookings the earliest wins
_FREE_LOAD = 0.5  # Below this load, crowding is a discount.


class Market(NamedTuple):
    price: Floats  # [machines, working slots]
    crowding: float  # is added to a price for each unit of load
    worked: Ints  # [machines, slots] the working slots before each
    reached: Ints  # [machines, working slots] the inverse of `worked`
    length: Ints  # [alternatives] in working slots
    density: Floats  # [alternatives] the share of each of those that it fills
    lag: Ints  # [alternatives] from its end until a successor may start
    release: Ints  # [operations]
    due: Floats  # [operations]
    tardiness: Floats  # [operations] what each slot after that costs
    flow_time: Floats  # [operations] what each slot costs


class Bookings(NamedTuple):
    task: Indices  # [operations] the chosen alternative
    start: Ints  # [operations] -1 until it is booked
    load: Floats  # [machines, working slots]


class Ways(NamedTuple):
    """The tables of dynamic programming. An operation's row is its place in its assembly."""

    row: Ints  # [operations]
    before: Floats  # [rows, slots] the least cost of its predecessors, if it starts then
    cost: Floats  # [rows, slots] the least cost with its own, if its successors may start then
    task: Indices  # [rows, slots] the alternative that has that cost
    start: Ints  # [rows, slots] and when it starts
    prices_until: Floats  # [working slots + 1] on the machine at hand


@kernel
def working_slots(plant: Plant, slot: int, slots: int) -> Ints:
    worked = np.zeros((len(plant.tasks) - plant.first_machine, slots), np.int64)
    for machine in range(len(worked)):
        at_first = 0
        for number in range(slots):
            _, _, ticks = run(plant, plant.first_machine + machine, 0, 0, number * slot, 0)
            at_first = at_first if number else ticks
            worked[machine, number] = (ticks - at_first) // slot
    return worked


def book_again(shop: Shop, market: Market, bookings: Bookings, ops: Indices, groups: Ints) -> None:
    """`ops` come assembly by assembly, each in topological order, and `groups` says in which."""
    edges = np.flatnonzero(np.diff(groups, prepend=-1, append=-1))
    shape = (np.diff(edges).max(), market.worked.shape[1])
    ways = Ways(
        row=np.empty(len(ops), np.int64),
        before=np.empty(shape),
        cost=np.empty(shape),
        task=np.zeros(shape, np.uint32),
        start=np.zeros(shape, np.int64),
        prices_until=np.zeros(market.price.shape[1] + 1),
    )
    _book_each(shop, market, bookings, ways, ops, edges)


@kernel
def _book_each(
    shop: Shop, market: Market, bookings: Bookings, ways: Ways, ops: Indices, edges: Ints
) -> None:
    for group in range(len(edges) - 1):
        first, stop = edges[group], edges[group + 1]
        for place in range(first, stop):
            op = ops[place]
            ways.row[op] = place - first
            for slot in range(ways.cost.shape[1]):
                ways.before[place - first, slot] = _IMPOSSIBLE * (slot < market.release[op])
                ways.cost[place - first, slot] = np.inf
            if bookings.start[op] >= 0:
                add_load(shop, market, bookings, op, -1.0)
        for place in range(first, stop):
            find_ways(shop, market, bookings, ways, ops[place])
        for place in range(stop - 1, first - 1, -1):
            take_cheapest(shop, bookings, ways, ops[place])
            add_load(shop, market, bookings, ops[place], 1.0)


@step
def add_load(shop: Shop, market: Market, bookings: Bookings, op: index, sign: float) -> None:
    task = bookings.task[op]
    machine = shop.machine[task]
    first = market.worked[machine, bookings.start[op]]
    for slot in range(first, first + market.length[task]):
        bookings.load[machine, slot] += sign * market.density[task]


@step
def find_ways(shop: Shop, market: Market, bookings: Bookings, ways: Ways, op: index) -> None:
    """Exact where no operation has two successors. Two share what their predecessor costs."""
    row = index(ways.row[op])
    slots = ways.cost.shape[1]
    for task in range(shop.alternative_start[op], shop.alternative_start[op + 1]):
        machine = shop.machine[task]
        total = 0.0
        for slot in range(market.price.shape[1]):
            crowding = market.crowding * (bookings.load[machine, slot] - _FREE_LOAD)
            total += max(market.price[machine, slot] + crowding, 0.0)
            ways.prices_until[slot + 1] = total
        for start in range(index(market.release[op]), index(slots)):
            first = index(market.worked[machine, start])
            stop = index(first + market.length[task])
            end = market.reached[machine, stop]
            cost = ways.before[row, start] + (_HASTE + market.flow_time[op]) * end
            cost += market.tardiness[op] * max(end - market.due[op], 0.0)
            cost += market.density[task] * (ways.prices_until[stop] - ways.prices_until[first])
            ready = index(min(end + market.lag[task], slots - 1))
            if cost < ways.cost[row, ready]:
                ways.cost[row, ready] = cost
                ways.task[row, ready] = task
                ways.start[row, ready] = start
    first_arc, stop_arc = shop.successor_start[op], shop.successor_start[op + 1]
    for arc in range(first_arc, stop_arc):
        later = index(ways.row[shop.successors[arc]])
        share = 1 / (stop_arc - first_arc)
        least = _IMPOSSIBLE
        for slot in range(slots):
            least = min(least, ways.cost[row, slot])
            ways.before[later, slot] += share * least


@step
def take_cheapest(shop: Shop, bookings: Bookings, ways: Ways, op: index) -> None:
    """Book the cheapest way that its successors, which are booked already, leave time for.

    If there is none, it takes the earliest.
    """
    row = ways.row[op]
    slots = ways.cost.shape[1]
    latest = slots - 1
    for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
        latest = min(latest, bookings.start[shop.successors[arc]])
    best = 0
    for slot in range(slots):
        if ways.cost[row, slot] < ways.cost[row, best]:
            if slot > latest and ways.cost[row, best] < np.inf:
                break
            best = slot
    bookings.task[op] = ways.task[row, best]
    bookings.start[op] = ways.start[row, best]
