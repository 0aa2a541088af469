"""Flow shops, in which all jobs share one route, and the rule that no job overtakes another.

The operations of a flow shop form a table, with a row for each job and a column for each machine.
"""

from typing import Any

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError, ShopError
from swarmshop.solver.model.earliest import end_of
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.precedence import route_arcs

Shop = Any  # an Instance, perhaps under construction


def jobs_may_overtake(shop: Shop) -> bool:
    """Is it a flow shop in which `permutation` would make a difference?"""
    return not shop.permutation and 1 < shop.jobs < shop.operations and not _obstacle(shop)


def check_route(shop: Shop) -> None:
    """Refuse `permutation` unless the shop is a flow shop."""
    if not isinstance(shop.permutation, bool):
        raise InputError(f"permutation must be True or False, not {shop.permutation!r}.")
    if shop.permutation and (obstacle := _obstacle(shop)):
        raise InputError(
            f"--permutation needs one route for all jobs, with no choice of machines, but in "
            f"{shop.name}, {obstacle}. Leave it out."
        )


def _obstacle(shop: Shop) -> str | None:
    """What keeps it from being a flow shop."""
    for operation in np.flatnonzero(np.diff(shop.alternative_start) > 1):
        return f"{shop.describe(operation)} has a choice of machines"
    if shop.after is not None:
        links = set(map(tuple, shop.after.tolist()))
        routes = set(map(tuple, route_arcs(shop.job_start).tolist()))
        before, after = min(links ^ routes)
        verb = "is linked to follow" if (before, after) in links else "need not follow"
        return f"{shop.describe(after)} {verb} {shop.describe(before)}"
    steps = np.diff(shop.job_start)
    for job in np.flatnonzero(steps != steps[0]):
        counts = f"the number of steps is {steps[0]} in {shop.describe_job(0)}"
        hint = " (a step that is done counts only if its times are known)" if shop.progress else ""
        return f"{counts} and {steps[job]} in {shop.describe_job(job)}{hint}"
    route = shop.machine[: steps[0]]
    for operation in np.flatnonzero(shop.machine != np.tile(route, shop.jobs)):
        return f"{shop.describe(operation)} differs from {shop.describe(operation % len(route))}"
    _, first_visits = np.unique(route, return_index=True)
    for operation in np.setdiff1d(np.arange(len(route)), first_visits):
        return f"{shop.describe(operation)} is a second visit to that machine"
    return None


def check_settled_order(shop: Shop) -> None:
    """Refuse `permutation` if started work or fixed starts already have one job pass another."""
    if not shop.permutation or shop.jobs == shop.operations:
        return
    first, last = _possible_places(shop)
    jobs = np.flatnonzero((last < NEVER).any(axis=1))
    first = first[jobs]
    last = last[jobs]
    for row, job in enumerate(jobs):
        ahead = last[row] < first
        behind = last < first[row]
        for other in np.flatnonzero(ahead.any(axis=1) & behind.any(axis=1)):
            here = shop.job_start[job] + ahead[other].argmax()
            there = shop.job_start[jobs[other]] + behind[other].argmax()
            raise ShopError(
                f"--permutation needs one order of jobs on all machines, but in {shop.name}, "
                f"{_settled(shop, here)} ahead of {shop.describe_job(jobs[other])}, and "
                f"{_settled(shop, there)} ahead of {shop.describe_job(job)}. Leave it out.",
                [here, there],
            )


def _settled(shop: Shop, operation: int) -> str:
    return f"{shop.describe(operation)} {'has started' if shop.started[operation] else 'is fixed'}"


def _possible_places(shop: Shop) -> tuple[Ints, Ints]:
    """[jobs, machines] The first and the last rank in time that each operation can have."""
    starts = shop.fixed_start.copy()
    ends = starts.copy()
    for operation in np.flatnonzero((starts != UNSET) & ~shop.started).tolist():
        ends[operation] = end_of(shop, operation, int(starts[operation]))
    if shop.progress:
        starts = np.where(shop.started, shop.progress.started, starts)
        ends = np.where(shop.started, shop.progress.finished, ends)
    # UNSET sorts first, so work with no time ranks right after all that has started.
    first = _ranks(shop, starts, ends)
    is_free = (starts == UNSET).reshape(first.shape)
    return first, np.where(is_free, NEVER, first)


def _ranks(shop: Shop, starts: Ints, ends: Ints) -> Ints:
    """[jobs, machines] Started work comes first, and the rest goes by time. Equal times tie."""
    keys = np.stack([~shop.started, starts, ends], axis=1)
    _, ranks = np.unique(keys, axis=0, return_inverse=True)
    return ranks.reshape(shop.jobs, -1)


def jobs_in_order(shop: Shop, starts: Ints, ends: Ints, tie_break: Ints) -> Ints:
    """The jobs as the first machine takes them. Where times tie, the next machine decides.

    `tie_break` has a number for each job, and decides between those that tie on all machines.
    """
    jobs: Ints = np.lexsort((tie_break, *_ranks(shop, starts, ends).T[::-1]))
    return jobs


def started_jobs(shop: Shop) -> Ints:
    """The jobs that have begun but have steps left, in the order that their started work fixes."""
    if shop.progress is None:
        return np.zeros(0, np.int64)
    started = shop.started.reshape(shop.jobs, -1)
    planned = shop.progress.previous_start.reshape(started.shape)[:, -1]
    jobs = jobs_in_order(shop, shop.progress.started, shop.progress.finished, planned)
    under_way = started.any(axis=1) & ~started.all(axis=1)
    return jobs[np.flatnonzero(under_way[jobs])]
