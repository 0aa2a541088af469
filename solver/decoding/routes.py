"""What the precedences alone say about each operation, as if none waited for a machine."""

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.compiled.orders import deadlines, relaxed
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.mirror import mirrored


def shortest(shop: Shop) -> Ints:
    """[operations] The least duration and wait."""
    return np.minimum.reduceat(shop.duration + shop.wait, shop.alternative_start[:-1])


def latest_ends(shop: Shop, due: Ints, length: Ints | None = None) -> Ints:
    """[operations] The latest end that lets each and all its successors meet their `due`."""
    return deadlines(relaxed(shop), due, np.zeros_like(due) if length is None else length)


def work_after(shop: Shop, length: Ints | None = None) -> Ints:
    """[operations] The longest chain of successors."""
    zero = np.zeros_like(shop.release)
    return -latest_ends(shop, zero, shortest(shop) if length is None else length)


def earliest_starts(shop: Shop) -> Ints:
    """[operations] An earliest start is a latest end in the mirror."""
    length = shortest(shop)[::-1].copy()
    return -latest_ends(mirrored(relaxed(shop)), -shop.release[::-1], length)[::-1]


def fixed_deadlines(shop: Shop) -> Ints:
    """[operations] The latest end of those that are fixed or come before one; else NEVER."""
    if shop.plant is None:
        return np.full(len(shop.job), NEVER)
    fixed = shop.plant.tasks["fixed"][shop.alternative_start[:-1]]
    length = shortest(shop)
    latest = latest_ends(shop, np.where(fixed < 0, NEVER, fixed + length), length)
    return np.where(latest < NEVER // 2, latest, NEVER)
