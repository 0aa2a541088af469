"""Dispatching rules: one pass of Giffler-Thompson with a fixed idea of urgency."""

import numpy as np

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.orders import deadlines, relaxed
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.giffler_thompson import Rule, giffler_thompson
from swarmshop.solver.decoding.mirror import mirrored
from swarmshop.solver.decoding.small_shops import is_small, non_delay

RULES = ("spt", "lpt", "mwr", "fifo", "random", "edd", "atc")
_FIRST = 1e6  # a worth that no other reaches


def dispatch(shop: Shop, rule: str, seed: int = 0) -> Indices:
    """The order of the schedule that the rule builds. Without costs, `edd` and `atc` are `mwr`."""
    if rule == "atc" and shop.plant is not None:
        return by_rule(shop, apparent_cost(shop))
    length = shortest(shop)
    if rule == "random":
        lateness = np.random.default_rng(seed).permutation(len(shop.job))
    elif rule == "edd" and shop.plant is not None:
        lateness = deadlines(relaxed(shop), shop.plant.costs.jobs["due"][shop.job], 0 * length)
    elif rule in ("mwr", "edd", "atc"):
        lateness = -(length + work_after(shop))
    else:
        lateness = -length if rule == "lpt" else length
    return by_urgency(shop, lateness, 0.0, fifo=rule == "fifo")


def by_urgency(shop: Shop, lateness: Ints, delay: float, fifo: bool = False) -> Indices:
    """One pass of Giffler-Thompson that prefers the operation with the lowest number."""
    keys = [lateness] if shop.plant is None else [lateness, fixed_deadlines(shop)]
    ranks = np.empty((1, len(shop.owner)), np.uint32)
    by_keys = np.lexsort([key[shop.owner] for key in keys])
    ranks[0, shop.column[by_keys]] = np.arange(ranks.size)
    if delay == 0 and not fifo and is_small(shop):
        return np.array(non_delay(shop, ranks)[0][0])
    return np.array(giffler_thompson(shop, ranks, Rule(delay, fifo))[0][0])


def by_rule(shop: Shop, rule: Rule) -> Indices:
    return np.array(giffler_thompson(shop, np.zeros((1, len(shop.owner)), np.uint32), rule)[0][0])


def apparent_cost(
    shop: Shop, slack: float = 2, idle: float = 0.5, lead: float = 2, ahead: float = 0
) -> Rule:
    """The ATC rule. `slack` and `idle` are its scales, in mean durations.

    An operation is due when the work after it, stretched by `lead`, just meets the job's date.
    That work also adds to its duration, by the share `ahead`, the more the busier its machines
    are, as in Morton and Pentico's bottleneck dynamics.
    """
    assert shop.plant is not None
    jobs, rates, plain = shop.plant.costs.jobs, shop.plant.costs.rates, relaxed(shop)
    length, mean = shortest(shop), max(float(shop.duration.mean()), 1)
    has_dates = rates.tardiness or rates.max_tardiness or rates.late_jobs
    due = jobs["due"] if has_dates else np.zeros(len(jobs), np.int64)
    due = deadlines(plain, due[shop.job], (lead * length).astype(np.int64))
    weight = -deadlines(plain, -jobs["weight"][shop.job], 0 * length)  # a part weighs as its whole
    work = shop.duration + 0.1 * mean
    if ahead:
        price = _loads(shop)[shop.machine] ** 4 + 1e-3
        priced = np.minimum.reduceat(price * work, shop.alternative_start[:-1])
        rest = -deadlines(plain, 0 * length, priced.astype(np.int64))
        work += ahead * rest[shop.owner] / price
    worth = np.log((weight[shop.owner] + 1e-9) / work)
    latest = fixed_deadlines(shop)[shop.owner]
    urgent = (latest < NEVER) & (shop.plant.tasks["fixed"][: len(latest)] < 0)
    worth[urgent] = _FIRST - latest[urgent] / mean
    due = np.where(urgent, 0, np.minimum(due, due[due < NEVER // 2].max(initial=0) * 2)[shop.owner])
    return Rule(0.0, False, worth, due.astype(np.float64), slack * mean, idle * mean)


def _loads(shop: Shop) -> Floats:
    """[machines] Their work, if choices fall evenly, as a share of the busiest one's."""
    share = shop.duration / np.diff(shop.alternative_start)[shop.owner]
    load = np.bincount(shop.machine, share)
    return np.array(load / max(load.max(), 1))


def fixed_deadlines(shop: Shop) -> Ints:
    """[operations] The latest end of those that are fixed or come before one; else NEVER."""
    assert shop.plant is not None
    fixed, length = shop.plant.tasks["fixed"][shop.alternative_start[:-1]], shortest(shop)
    latest = deadlines(relaxed(shop), np.where(fixed < 0, NEVER, fixed + length), length)
    return np.where(latest < NEVER // 2, latest, NEVER)


def shortest(shop: Shop) -> Ints:
    """[operations] The least duration and wait."""
    return np.minimum.reduceat(shop.duration + shop.wait, shop.alternative_start[:-1])


def work_after(shop: Shop) -> Ints:
    """[operations] The longest chain of successors."""
    return -deadlines(relaxed(shop), np.zeros_like(shop.release), shortest(shop))


def earliest_starts(shop: Shop) -> Ints:
    """[operations] If no operation waited for a machine."""
    length = shortest(shop)[::-1].copy()
    return -deadlines(mirrored(shop), -shop.release[::-1], length)[::-1]
