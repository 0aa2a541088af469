"""The shop and its schedules as modes and plug-ins see them. docs/extending.md lists the names.

Arrays run over the swarms' columns. An operation has a column for each machine that may run it.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from swarmshop.solver.arrays import Flags, Floats, Indices, Ints, indices
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.orders import relaxed, tails, times
from swarmshop.solver.compiled.scores import costs_of, fitness_of, score
from swarmshop.solver.compiled.shop import Shop, is_flexible
from swarmshop.solver.decoding.queues import UNCLAIMED
from swarmshop.solver.swarms.particles import distances
from swarmshop.solver.swarms.positions import chosen_columns, positions_of

_OTHER_MACHINE = 2  # the distance of a change of machine, in places on each of the two


class ShopView:
    """The work that is left to plan."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop

    @property
    def has_choices(self) -> bool:
        return is_flexible(self._shop)

    @cached_property
    def operation(self) -> Ints:
        return _read_only(self._shop.owner[self._shop.alternative])

    @cached_property
    def job(self) -> Ints:
        return _read_only(self._shop.job[self.operation])

    @cached_property
    def machine(self) -> Ints:
        return _read_only(self._shop.machine[self._shop.alternative])

    @cached_property
    def duration(self) -> Ints:
        return _read_only(self._shop.duration[self._shop.alternative])

    @cached_property
    def release(self) -> Ints:
        """It starts no earlier. It is 0 where a predecessor's release says as much."""
        return _read_only(self._shop.release[self.operation])

    @cached_property
    def due(self) -> Ints | None:
        """Its job's. A job without one is due later than any schedule ends."""
        return self._of_job("due")

    @cached_property
    def weight(self) -> Ints | None:
        return self._of_job("weight")

    @cached_property
    def arcs(self) -> Ints:
        """[arcs, 2] An operation, and one that must wait for it."""
        shop = self._shop
        before = np.repeat(np.arange(len(shop.job)), np.diff(shop.successor_start))
        return _read_only(np.column_stack([before, shop.successors]))

    def schedules(self, orders: ArrayLike) -> "Schedules":
        """Each order names one column of every operation, in a sequence that respects the arcs."""
        return Schedules(self, checked_orders(self, orders))

    def _of_job(self, field: str) -> Ints | None:
        """Only under an objective that prices the jobs' ends is the search sure to know these."""
        if (plant := self._shop.plant) is None:
            return None
        rates = plant.costs.rates
        if not (rates.tardiness or rates.max_tardiness or rates.late_jobs or rates.flow_time):
            return None
        return _read_only(plant.costs.jobs[field][self.job])


class Schedules:
    """One row for each schedule. All columns of an operation show its times."""

    def __init__(self, shop: ShopView, orders: Indices) -> None:
        """The orders are the search's own, as in compiled/orders.py."""
        self._view = shop
        self._shop = shop._shop
        self._orders = orders.copy()

    @cached_property
    def orders(self) -> Ints:
        return self._shop.column[self._orders].astype(np.int64)

    @cached_property
    def chosen(self) -> Flags:
        return chosen_columns(self._shop, self._orders)

    @cached_property
    def fitness(self) -> Ints:
        return fitness_of(self._scores)

    @cached_property
    def costs(self) -> Ints:
        return costs_of(self._scores)

    @cached_property
    def starts(self) -> Ints:
        return np.take(self._times[0], self._view.operation, axis=1)

    @cached_property
    def ends(self) -> Ints:
        return np.take(self._times[1], self._view.operation, axis=1)

    @cached_property
    def slack(self) -> Ints:
        """How much later each could start at this makespan, changeovers and breaks aside."""
        start, end, tail = self._plain_times
        slack: Ints = end.max(axis=1, keepdims=True) - start - tail
        return slack[:, self._view.operation]

    @cached_property
    def blocks(self) -> Ints:
        """The first column of the operation's critical block, or its own, or -1 if not chosen."""
        return _critical_blocks(relaxed(self._shop), self._orders)

    def critical_path(self, row: int) -> Ints:
        """The columns along one longest path, from first to last."""
        shop = self._shop
        start, end, _ = (array[row] for array in self._plain_times)
        order = self._orders[row]
        last = end[shop.owner[order]].argmax()
        path = [order[last]]
        for task in order[:last][::-1]:
            op = shop.owner[task]
            later = shop.owner[path[-1]]
            successors = shop.successors[shop.successor_start[op] : shop.successor_start[op + 1]]
            by_machine = shop.machine[task] == shop.machine[path[-1]] and end[op] == start[later]
            if by_machine or (end[op] + shop.wait[task] == start[later] and later in successors):
                path.append(task)
        return shop.column[path[::-1]].astype(np.int64)

    def positions(self, lateness: float = 0.5) -> Floats:
        """Positions that stand for these schedules."""
        return positions_of(self._shop, self._orders, float(lateness))

    def distances(self) -> Ints:
        """[rows, rows] By how many places the operations differ on their machines, in all."""
        shop = self._shop
        ranks = _machine_ranks(shop.owner, shop.machine, len(shop.machine_start), self._orders)
        if is_flexible(shop):
            ranks = np.hstack([ranks, self.chosen * np.uint32(_OTHER_MACHINE)])
        return distances(ranks)

    @cached_property
    def _scores(self) -> Ints:
        return np.array([score(self._shop, order) for order in self._orders])

    @cached_property
    def _times(self) -> Ints:
        return _starts_ends_and_tails(self._shop, self._orders)

    @cached_property
    def _plain_times(self) -> Ints:
        if self._shop.plant is None:
            return self._times
        return _starts_ends_and_tails(relaxed(self._shop), self._orders)


def checked_orders(view: ShopView, orders: ArrayLike) -> Indices:
    """From a plug-in's orders of columns to the search's own. The kernels check no index."""
    columns = np.atleast_2d(orders)
    count = len(view._shop.job)
    if columns.shape[1:] != (count,) or columns.dtype.kind not in "iu" or not len(columns):
        raise ValueError(f"An order must be {count} whole numbers, a column for each operation.")
    if columns.min() < 0 or columns.max() >= len(view.operation):
        raise ValueError(f"An order's columns must be from 0 to {len(view.operation) - 1}.")
    turns = np.full(columns.shape, -1)
    np.put_along_axis(turns, view.operation[columns], np.arange(count), axis=1)
    for _, operation in np.argwhere(turns < 0)[:1]:
        raise ValueError(f"An order has no column of operation {operation}.")
    for _, arc in np.argwhere(turns[:, view.arcs[:, 0]] > turns[:, view.arcs[:, 1]])[:1]:
        before, after = view.arcs[arc]
        raise ValueError(f"An order has operation {after} before {before}, which it must follow.")
    return indices(np.ascontiguousarray(view._shop.alternative[columns]))


def checked_lists(view: ShopView, edges: Indices, lists: ArrayLike) -> Indices:
    """A plug-in's rows of priority lists, as the decoders take them."""
    rows = np.atleast_2d(lists)
    if rows.shape[1:] != (edges[-1],) or rows.dtype.kind not in "iu" or not len(rows):
        raise ValueError(
            f"`evaluate` takes rows of {edges[-1]} whole numbers, as in `round.current.lists`, "
            f"but got {rows.dtype} in the shape {rows.shape}."
        )
    rows = rows.astype(np.int64)
    ranks = rows - UNCLAIMED * (rows >= UNCLAIMED) if view.has_choices else rows
    lengths = np.repeat(np.diff(edges), np.diff(edges))
    for row, column in np.argwhere((ranks < 0) | (ranks >= lengths))[:1]:
        raise ValueError(
            f"`evaluate` got {rows[row, column]} in column {column}, whose swarm has the ranks "
            f"0 to {lengths[column] - 1}."
        )
    return np.ascontiguousarray(rows, np.uint32)


def _read_only(array: ArrayLike) -> Ints:
    copy = np.array(array, np.int64)
    copy.flags.writeable = False
    return copy


@kernel
def _starts_ends_and_tails(shop: Shop, orders: Indices) -> Ints:
    """[3, schedules, operations]"""
    found = np.empty((3, len(orders), orders.shape[1]), np.int64)
    for row in range(len(orders)):
        start, end = times(shop, orders[row])
        tail = tails(shop, orders[row])
        for op in range(len(end)):
            found[0, row, op] = start[op]
            found[1, row, op] = end[op]
            found[2, row, op] = tail[op]
    return found


@kernel
def _critical_blocks(shop: Shop, orders: Indices) -> Ints:
    blocks = np.full((len(orders), len(shop.owner)), -1)
    for row in range(len(orders)):
        _, end = times(shop, orders[row])
        tail = tails(shop, orders[row])
        makespan = end.max()
        latest = np.full(len(shop.machine_start), -1)  # each machine's last task so far
        for task in orders[row]:
            before = latest[shop.machine[task]]
            latest[shop.machine[task]] = task
            column = shop.column[task]
            blocks[row, column] = column
            if before >= 0 and end[shop.owner[before]] + tail[shop.owner[task]] == makespan:
                blocks[row, column] = blocks[row, shop.column[before]]
    return blocks


@kernel
def _machine_ranks(owner: Indices, machine: Indices, machines: int, orders: Indices) -> Indices:
    ranks = np.empty_like(orders)
    for row in range(len(orders)):
        served = np.zeros(machines, np.uint32)
        for task in orders[row]:
            ranks[row, owner[task]] = served[machine[task]]
            served[machine[task]] += 1
    return ranks
