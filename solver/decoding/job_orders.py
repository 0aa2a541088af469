"""Between an order of operations and an order of whole jobs, in a flow shop."""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints, indices
from swarmshop.solver.compiled.shop import Shop


def job_order(shop: Shop, order: Indices) -> Ints:
    """The jobs that have work left: `started_jobs`, then the rest by mean place on their machines.

    If every machine takes the jobs in one order, this is that order.
    """
    tasks = order[np.argsort(shop.machine[order], kind="stable")]
    machine = shop.machine[tasks]
    place = np.arange(len(tasks)) - np.searchsorted(machine, machine)
    steps = np.diff(shop.job_start)
    total = np.bincount(shop.job[shop.owner[tasks]], weights=place, minlength=len(steps))
    mean_place = total / np.maximum(steps, 1)
    mean_place[shop.started_jobs] = np.arange(-len(shop.started_jobs), 0)
    jobs = np.argsort(mean_place, kind="stable")
    return jobs[np.flatnonzero(steps[jobs])]


def order_of_jobs(shop: Shop, jobs: Ints) -> Indices:
    """All the steps of each job in turn. The shop must have no choice of machines."""
    first = shop.job_start[jobs].astype(np.int64)
    steps = shop.job_start[jobs + 1] - first
    steps_before = np.cumsum(steps) - steps
    return indices(np.repeat(first - steps_before, steps) + np.arange(steps.sum()))


def permitted(shop: Shop, order: Indices) -> Indices:
    """The order itself, or the permutation that is nearest to it if no job may overtake."""
    return order_of_jobs(shop, job_order(shop, order)) if shop.is_permutation else order
