"""Flow shops, in which all jobs share one route, and the rule that no job overtakes another."""

from typing import Any

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.limits import NEVER

Shop = Any  # an Instance, perhaps under construction


def started_jobs(shop: Shop) -> Ints:
    """The jobs of a flow shop that have begun but have steps left, in the order that they began."""
    if shop.progress is None:
        return np.zeros(0, np.int64)
    started = shop.started.reshape(shop.jobs, -1)
    times = np.stack([shop.progress.started, shop.progress.finished], axis=1)
    times[~shop.started] = NEVER
    # Where steps of no length tie on one machine, the next machine decides.
    jobs: Ints = np.lexsort(times.reshape(shop.jobs, -1).T[::-1])
    under_way = started.any(axis=1) & ~started.all(axis=1)
    return jobs[np.flatnonzero(under_way[jobs])]
