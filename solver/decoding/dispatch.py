"""Dispatching rules: one pass of Giffler-Thompson with a fixed idea of urgency."""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.apparent_cost import ApparentCost, Scales
from swarmshop.solver.decoding.backlogs import backlogs_for
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson
from swarmshop.solver.decoding.job_orders import permitted
from swarmshop.solver.decoding.routes import fixed_deadlines, latest_ends, shortest, work_after
from swarmshop.solver.decoding.rule import Rule
from swarmshop.solver.decoding.small_shops import is_small, non_delay

RULES = ("spt", "lpt", "mwr", "fifo", "random", "edd", "atc")


def dispatch(shop: Shop, rule: str, seed: int = 0) -> Indices:
    """The order of the schedule that the rule builds. Without costs, `edd` and `atc` are `mwr`."""
    return permitted(shop, _by_rule(shop, rule, seed))


def _by_rule(shop: Shop, rule: str, seed: int) -> Indices:
    if rule == "atc" and shop.plant is not None:
        return ApparentCost(shop).order(Scales())
    if rule == "fifo":
        return by_key(shop, shortest(shop), Rule(fifo=True))
    return by_key(shop, _key(shop, rule, seed), Rule())


def by_key(shop: Shop, key: Ints, rule: Rule) -> Indices:
    """Prefer the operation with the lowest key, after those that a fixed start waits for."""
    by_priority = np.lexsort((key[shop.owner], fixed_deadlines(shop)[shop.owner]))
    lists = np.empty((1, len(shop.owner)), np.uint32)
    lists[0, shop.column[by_priority]] = np.arange(len(shop.owner))
    if rule.delay == 0 and not rule.fifo and is_small(shop):
        orders, _ = non_delay(shop, lists)
    else:
        orders, _ = giffler_thompson(shop, lists, rule, backlogs_for(shop))
    return np.array(orders[0])


def _key(shop: Shop, rule: str, seed: int) -> Ints:
    """[operations] The lowest goes first."""
    if rule == "random":
        return np.random.default_rng(seed).permutation(len(shop.job))
    if rule == "spt":
        return shortest(shop)
    if rule == "lpt":
        return -shortest(shop)
    if rule == "edd" and shop.plant is not None:
        return latest_ends(shop, shop.plant.costs.jobs["due"][shop.job])
    return -(shortest(shop) + work_after(shop))
