"""A shop with time running backward, for building a schedule from its end."""

import numpy as np

from swarmshop.solver.arrays import indices
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.model.limits import UNSET


def mirrored(shop: Shop) -> Shop:
    """Operation or alternative k becomes the k-th from last.

    It only serves to find orders, so releases and the plant's limits are dropped, and waits are
    rough.
    """
    last = len(shop.job) - 1
    last_alternative = len(shop.owner) - 1
    successor_counts = np.diff(shop.successor_start)
    before = np.repeat(np.arange(last + 1), successor_counts)[::-1]
    after = shop.successors[::-1]
    by_after = np.argsort(last - after, kind="stable")
    wait = np.zeros(last + 1, np.int64)
    if shop.wait.any():
        np.maximum.at(wait, after, shop.wait[shop.alternative_start[before]])
    return shop._replace(
        job_start=last + 1 - shop.job_start[::-1],
        job=len(shop.job_start) - 2 - shop.job[::-1],
        release=np.zeros_like(shop.release),
        predecessors=successor_counts[::-1].copy(),
        successor_start=indices(np.append(0, np.cumsum(shop.predecessors[::-1]))),
        successors=indices(last - before[by_after]),
        topological=last - shop.topological[::-1],
        alternative_start=last_alternative + 1 - shop.alternative_start[::-1],
        owner=last - shop.owner[::-1],
        machine=shop.machine[::-1].copy(),
        duration=shop.duration[::-1].copy(),
        wait=wait[shop.owner[::-1]],
        column=shop.column[::-1].copy(),
        alternative=last_alternative - shop.alternative,
        plant=None if shop.plant is None else _without_limits(shop.plant),
    )


def _without_limits(plant: Plant) -> Plant:
    """It times work as no plant would, and yet needs no second compilation of the decoder."""
    tasks = np.zeros_like(plant.tasks)
    for field in ("calendar", "fixed", "previous", "reserved"):
        tasks[field] = UNSET
    return plant._replace(tasks=tasks)
