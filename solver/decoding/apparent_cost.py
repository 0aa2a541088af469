"""The apparent tardiness cost rule with set-ups (ATC; Lee, Bhaskaran and Pinedo, 1997).

An operation's priority is its weight over its duration, discounted exponentially for its slack
and for the changeover or idle time that it needs. The kernel compares the logarithms.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Floats, Indices
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import fitness_of, score
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.backlogs import backlogs_for
from swarmshop.solver.decoding.effort import decoding_seconds
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson
from swarmshop.solver.decoding.routes import fixed_deadlines, latest_ends, shortest, work_after
from swarmshop.solver.decoding.rule import Rule


class Scales(NamedTuple):
    slack: float = 2  # this many mean durations to spare divide the priority by e
    idle: float = 0.5  # so do this many of changeover or idle time
    # The share of a job's later work that adds to an operation's duration, the more the busier
    # those machines are, as in Morton and Pentico's bottleneck dynamics.
    later_work: float = 0
    lead: float = 2  # an operation is due when its later work, this many times over, just fits


_FIRST_GUESS = Scales(slack=4, idle=0.3, later_work=0.2, lead=2)
_GREATEST = Scales(slack=1e4, idle=1e3, later_work=4, lead=4)
_FACTORS = (4, 2, 1.4)  # by which a scale is changed, in ever smaller steps
_STEPS = 3  # of one size in one direction
_FITTING_WORK = 700_000  # alternatives × trials
_TOP_PRIORITY = 1e6  # of work that a fixed start waits for; no other reaches it


class ApparentCost:
    """The rule for one shop, which must have costs."""

    def __init__(self, shop: Shop) -> None:
        assert shop.plant is not None
        self.shop = shop
        jobs = shop.plant.costs.jobs
        rates = shop.plant.costs.rates
        has_dates = rates.tardiness or rates.max_tardiness or rates.late_jobs
        self.mean_duration = max(float(shop.duration.mean()), 1)
        self.job_due = jobs["due"][shop.job] if has_dates else np.zeros_like(shop.release)
        # A part weighs as much as the heaviest job that it goes into.
        self.weight = -latest_ends(shop, -jobs["weight"][shop.job])[shop.owner]
        self.deadline = fixed_deadlines(shop)[shop.owner]
        is_fixed = shop.plant.tasks["fixed"][: len(shop.owner)] >= 0
        self.is_awaited = (self.deadline < NEVER) & ~is_fixed

    def order(self, scales: Scales) -> Indices:
        rule = Rule(
            priority=self._priority(scales.later_work),
            due=self._due(scales.lead),
            slack_scale=scales.slack * self.mean_duration,
            idle_scale=scales.idle * self.mean_duration,
        )
        no_lists = np.zeros((1, len(self.shop.owner)), np.uint32)
        orders, _ = giffler_thompson(self.shop, no_lists, rule, backlogs_for(self.shop))
        return np.array(orders[0])

    def fitted_order(self, clock: Clock) -> Indices:
        """The best order found by changing one scale at a time."""
        trials = _FITTING_WORK // len(self.shop.owner)
        scales = _FIRST_GUESS
        best = self.order(scales)
        least = fitness_of(score(self.shop, best))
        for factor, name, direction in product(_FACTORS, Scales._fields, (1, -1)):
            for _ in range(_STEPS):
                if trials <= 0 or clock.is_up:
                    return best
                trials -= 1
                clock.charge(decoding_seconds(self.shop))
                value = min(getattr(scales, name) * factor**direction, getattr(_GREATEST, name))
                tried = scales._replace(**{name: value})
                order = self.order(tried)
                fitness = fitness_of(score(self.shop, order))
                if fitness >= least:
                    break
                scales = tried
                best = order
                least = fitness
        return best

    def _priority(self, later_work: float) -> Floats:
        """[alternatives] The logarithm of weight / duration."""
        shop = self.shop
        work = shop.duration + 0.1 * self.mean_duration
        if later_work:
            price = _loads(shop)[shop.machine] ** 4 + 1e-3
            priced = np.minimum.reduceat(price * work, shop.alternative_start[:-1])
            work += later_work * work_after(shop, priced.astype(np.int64))[shop.owner] / price
        priority: Floats = np.log((self.weight + 1e-9) / work)
        awaited = self.is_awaited
        priority[awaited] = _TOP_PRIORITY - self.deadline[awaited] / self.mean_duration
        return priority

    def _due(self, lead: float) -> Floats:
        """[alternatives] Work with no date is due at twice the last date."""
        shop = self.shop
        due = latest_ends(shop, self.job_due, (lead * shortest(shop)).astype(np.int64))
        due = np.minimum(due, 2 * due[due < NEVER // 2].max(initial=0))
        return np.where(self.is_awaited, 0, due[shop.owner]).astype(np.float64)


def _loads(shop: Shop) -> Floats:
    """[machines] Their work, if choices fall evenly, as a share of the busiest one's."""
    share = shop.duration / np.diff(shop.alternative_start)[shop.owner]
    load = np.bincount(shop.machine, share)
    return np.array(load / max(load.max(), 1))
