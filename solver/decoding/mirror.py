"""A shop with time running backward, for building a schedule from its end."""

import numpy as np

from swarmshop.solver.arrays import indices
from swarmshop.solver.compiled.shop import Shop


def mirrored(shop: Shop) -> Shop:
    """Time runs backward, and operation or alternative k becomes the k-th from last.

    It only serves to find orders, so releases and the plant are dropped, and waits are rough.
    """
    last, last_alternative = len(shop.job) - 1, len(shop.owner) - 1
    counts = np.diff(shop.successor_start)
    before, after = np.repeat(np.arange(last + 1), counts)[::-1], shop.successors[::-1]
    by_after, wait = np.argsort(last - after, kind="stable"), np.zeros(last + 1, np.int64)
    if shop.wait.any():
        np.maximum.at(wait, after, shop.wait[shop.alternative_start[before]])
    return shop._replace(
        job_start=last + 1 - shop.job_start[::-1],
        job=len(shop.job_start) - 2 - shop.job[::-1],
        release=np.zeros_like(shop.release),
        predecessors=counts[::-1].copy(),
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
        plant=None,
    )
