"""Dispatching rules: one pass of Giffler-Thompson with a fixed idea of urgency."""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.bounds.makespan import work_around
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson

RULES = ("spt", "lpt", "mwr", "fifo", "random")


def dispatch(shop: Shop, rule: str, seed: int = 0) -> Indices:
    """The order of the non-delay schedule that the rule builds."""
    if rule == "random":
        lateness = np.random.default_rng(seed).permutation(len(shop.job))
    elif rule == "mwr":
        lateness = -(shop.duration + work_around(shop)[1])
    else:
        lateness = -shop.duration if rule == "lpt" else shop.duration
    return by_urgency(shop, lateness, 0.0, fifo=rule == "fifo")


def by_urgency(shop: Shop, lateness: Ints, delay: float, fifo: bool = False) -> Indices:
    """One pass of Giffler-Thompson that prefers the operation with the lowest number."""
    ranks = np.empty(len(lateness), np.uint32)
    ranks[shop.column[np.argsort(lateness, kind="stable")]] = np.arange(len(lateness))
    order: Indices = giffler_thompson(shop, ranks[None], delay, fifo)[0][0]
    return order
