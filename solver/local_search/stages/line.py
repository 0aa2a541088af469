"""A flow shop with parallel machines, as tables of stages and jobs."""

from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Indices, Ints, indices
from swarmshop.solver.compiled.shop import Shop, is_flexible

# A *ticket* is a time with a job's number in its lowest bits, so that tickets sort by time.
JOB_BITS = 23
UNABLE = 2**39  # the duration on a machine that cannot run the job; all real times are shorter


class Line(NamedTuple):
    """Stages may be listed from the last to the first, with time running backward."""

    duration: Ints  # [stages, jobs, slots] a *slot* is a machine's number within its stage
    width: Ints  # [stages] the number of machines
    is_uniform: Flags  # [stages] each job takes as long on one machine as on another
    wait: Ints  # [stages + 1, jobs] before each stage and after the last; a release is a wait
    has_waits: Flags  # [stages + 1]
    shortest: Ints  # [stages, jobs] the duration on the quickest machine
    head: Ints  # [stages, jobs] the earliest arrival, were the job alone in the shop
    alternative: Indices  # [stages, jobs, slots] its number in the shop


def has_stages(shop: Shop) -> bool:
    """Do all jobs pass the same stages in turn, with a choice of machines at some?"""
    lengths = np.diff(shop.job_start)
    if not is_flexible(shop) or len(lengths) < 2 or (lengths != lengths[0]).any():
        return False
    stage = np.arange(len(shop.job)) % lengths[0]
    is_chain = np.array_equal(shop.predecessors, stage > 0) and np.array_equal(
        np.repeat(np.arange(len(stage)), np.diff(shop.successor_start)) + 1, shop.successors
    )
    used_at = stage[shop.owner]
    return is_chain and np.array_equal(_stage_of_machines(shop)[shop.machine], used_at)


def line_of(shop: Shop, is_backward: bool = False) -> Line:
    """Waits that depend on the machine count as the least, and releases within a route as none."""
    jobs = len(shop.job_start) - 1
    stages = len(shop.job) // jobs
    stage_of = _stage_of_machines(shop)
    width = np.bincount(stage_of)
    slot = np.empty_like(stage_of)
    slot[np.argsort(stage_of, kind="stable")] = np.concatenate([np.arange(w) for w in width])
    cells = (stage_of[shop.machine], shop.job[shop.owner], slot[shop.machine])
    duration = np.full((stages, jobs, width.max()), UNABLE)
    duration[cells] = shop.duration
    alternative = np.zeros(duration.shape, np.uint32)
    alternative[cells] = np.arange(len(shop.owner))
    waits = np.minimum.reduceat(shop.wait, shop.alternative_start[:-1].astype(np.int64))
    wait = np.vstack([shop.release[::stages], waits.reshape(jobs, stages).T])
    direction = slice(None, None, -1 if is_backward else 1)
    duration = duration[direction].copy()
    width = width[direction].copy()
    wait = wait[direction].copy()
    shortest = duration.min(axis=2)
    return Line(
        duration=duration,
        width=width,
        is_uniform=(duration == shortest[..., None]).sum(axis=2).min(axis=1) == width,
        wait=wait,
        has_waits=np.count_nonzero(wait, axis=1) > 0,
        shortest=shortest,
        head=np.cumsum(shortest + wait[:-1], axis=0) - shortest,
        alternative=indices(alternative[direction]),
    )


def fits_tickets(shop: Shop) -> bool:
    """Are the times short enough for tickets, and the tables of a size to keep in memory?"""
    horizon = int(shop.release.max()) + float((shop.duration + shop.wait).sum(dtype=float))
    cells = len(shop.job) * int(np.bincount(_stage_of_machines(shop)).max())
    return horizon < UNABLE and cells < 2 ** (JOB_BITS - 1)


def _stage_of_machines(shop: Shop) -> Ints:
    """[machines] The place of each one's first operation in its job."""
    operation = shop.owner[shop.alternative[shop.machine_start[:-1]]]
    return (operation - shop.job_start[shop.job[operation]]).astype(np.int64)
