"""The first schedule of a plan that is made again."""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints, indices
from swarmshop.solver.compiled.gaps import with_gaps_filled
from swarmshop.solver.compiled.orders import relaxed, respecting_precedence
from swarmshop.solver.compiled.scores import fitness_of, score
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.calm_plan import calm_plan
from swarmshop.solver.decoding.job_orders import job_order, order_of_jobs
from swarmshop.solver.decoding.routes import earliest_starts
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.neighbours import with_best_turns
from swarmshop.solver.model.schedule import Schedule


def first_plan(instance: Instance, shop: Shop) -> Indices:
    """The order from which the search starts."""
    assert shop.plant is not None
    repaired = repaired_plan(instance, shop)
    if shop.is_permutation:
        return repaired
    plans = [calm_plan(shop, repaired) if shop.plant.costs.rates.moved else repaired]
    plans += _with_new_work_last(instance, shop, repaired)
    return min(plans, key=lambda order: int(fitness_of(score(shop, order))))


def _with_new_work_last(instance: Instance, shop: Shop, repaired: Indices) -> list[Indices]:
    """Orders in which new jobs delay no other work. There are none if nothing is new."""
    assert instance.progress is not None
    is_new = (instance.progress.previous_start == UNSET)[~instance.started][shop.owner[repaired]]
    if not is_new.any():
        return []
    last = respecting_precedence(relaxed(shop), repaired[np.argsort(is_new, kind="stable")])
    return [last, with_gaps_filled(shop, last)]


def repaired_plan(instance: Instance, shop: Shop) -> Indices:
    """The earlier plan's machines and sequences, with new work as early as it could start.

    If the shop has only gained capacity, no operation of this order needs to end later than it did.
    """
    assert instance.progress is not None
    assert shop.plant is not None
    is_open = ~instance.started
    # Each operation takes its earlier machine if it can, and else its quickest.
    is_elsewhere = shop.plant.tasks["previous"][: len(shop.owner)] < 0
    chosen = np.lexsort((shop.duration, is_elsewhere, shop.owner))[shop.alternative_start[:-1]]
    planned = instance.progress.previous_start[is_open]
    start = np.where(planned >= shop.release, planned, np.maximum(planned, earliest_starts(shop)))
    fixed = instance.fixed_start[is_open]
    start = np.where(fixed == UNSET, start, fixed)
    by_time = np.lexsort((_turns(instance, shop.source[chosen], start), start))

    # Other work starts out behind the frozen work of its machine, where it cannot delay any.
    is_held = (fixed != UNSET) & ~instance.pinned[is_open]
    machine = shop.machine[chosen]
    thaw = np.zeros(len(shop.machine_start), np.int64)
    np.maximum.at(thaw, machine[is_held], start[is_held] + 1)
    start = np.where(fixed == UNSET, np.maximum(start, thaw[machine]), start)
    by_time = by_time[np.argsort(start[by_time], kind="stable")]
    order = respecting_precedence(relaxed(shop), indices(chosen[by_time]))
    if not shop.is_permutation:
        return order
    jobs = job_order(shop, order)
    leads = np.isin(jobs, np.append(shop.started_jobs, shop.job[is_held]))
    return order_of_jobs(shop, jobs[np.argsort(~leads, kind="stable")])


def _turns(instance: Instance, alternatives: Ints, start: Ints) -> Ints:
    """Of work that starts at one moment, that of no length goes first, as its changeovers allow."""
    assert instance.progress is not None
    is_open = ~instance.started
    starts = instance.progress.started.copy()
    starts[is_open] = start
    chosen = instance.alternative_start[:-1].copy()
    chosen[is_open] = alternatives
    schedule = with_best_turns(Schedule(instance, starts, chosen))
    return np.argsort(schedule.sequence)[is_open]
