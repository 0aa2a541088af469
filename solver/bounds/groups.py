"""Groups of machines, each with the work that no other machine can take from it."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.instance import Instance

_EFFORT = 3_000_000  # alternatives looked at, to find the work of lists of machines


class Group(NamedTuple):
    machines: Ints
    operations: Ints  # in rising order; at least one, and none that has started


def groups(shop: Instance) -> Iterator[Group]:
    """Single machines, then cells, then the commonest lists of machines in between."""
    yield from single_machines(shop)
    if shop.alternatives > shop.operations:
        several = [cell for cell in cells(shop) if len(cell.machines) > 1]
        yield from several
        yield from _lists(shop, {tuple(cell.machines.tolist()) for cell in several})


def single_machines(shop: Instance) -> Iterator[Group]:
    bound = np.flatnonzero((np.diff(shop.alternative_start) == 1) & ~shop.started)
    for machine, operations in _split(bound, shop.machine[shop.alternative_start[bound]]):
        yield Group(np.array([machine]), operations)


def cells(shop: Instance) -> Iterator[Group]:
    """The smallest groups that share no operation and leave none out."""
    first = shop.alternative_start[:-1]
    cell = np.arange(shop.machines)
    earlier = None
    while earlier is None or (cell != earlier).any():
        earlier = cell.copy()
        lowest = np.minimum.reduceat(cell[shop.machine], first)
        np.minimum.at(cell, shop.machine, lowest[shop.owner])
        cell = cell[cell]
    machines = dict(_split(np.arange(shop.machines), cell))
    ahead = np.flatnonzero(~shop.started)
    for label, operations in _split(ahead, cell[shop.machine[first[ahead]]]):
        yield Group(machines[label], operations)


def alternatives_of(shop: Instance, operations: Ints) -> tuple[Ints, Ints]:
    """All their alternatives, and the place among those where each operation's begin."""
    first = shop.alternative_start[operations]
    counts = shop.alternative_start[operations + 1] - first
    places = np.cumsum(counts) - counts
    return np.repeat(first - places, counts) + np.arange(counts.sum()), places


def _lists(shop: Instance, known: set[tuple[int, ...]]) -> Iterator[Group]:
    machine = shop.machine.tolist()
    first = shop.alternative_start[:10_000].tolist()
    lists = Counter(tuple(sorted(machine[a:b])) for a, b in pairwise(first) if b - a > 1)
    wanted = [machines for machines, _ in lists.most_common() if machines not in known]
    for machines in wanted[: min(_EFFORT // shop.alternatives, 100)]:
        member = np.zeros(shop.machines, np.bool_)
        member[list(machines)] = True
        inside = np.logical_and.reduceat(member[shop.machine], shop.alternative_start[:-1])
        yield Group(np.array(machines), np.flatnonzero(inside & ~shop.started))


def _split(items: Ints, labels: Ints) -> Iterator[tuple[int, Ints]]:
    order = np.argsort(labels, kind="stable")
    distinct, first = np.unique(labels[order], return_index=True)
    return zip(distinct.tolist(), np.split(items[order], first)[1:], strict=True)
