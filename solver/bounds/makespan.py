"""A lower bound on the makespan."""

from itertools import pairwise

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.one_machine import preemptive_makespan
from swarmshop.solver.compiled.shop import Shop


def lower_bound(shop: Shop) -> int:
    """The best one-machine preemptive bound, which no job's length or machine's load exceeds."""
    before, after = work_around(shop)
    head, bound = before + shop.release[shop.job], 0
    for first, stop in pairwise(shop.machine_start):
        ops = shop.operation[first:stop]
        ops = ops[np.argsort(head[ops])]
        bound = max(bound, preemptive_makespan(head[ops], shop.duration[ops], after[ops]))
    return bound


def work_around(shop: Shop) -> tuple[Ints, Ints]:
    """[operations] The work in each operation's job before it, and after it."""
    done = np.concatenate([[0], np.cumsum(shop.duration)])
    return done[:-1] - done[shop.job_start[shop.job]], done[shop.job_start[shop.job + 1]] - done[1:]
