"""A shop as the kernels see it."""

from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.model.instance import Instance

NEVER = 2**62  # later than any time in a schedule


class Shop(NamedTuple):
    """Idle machines are left out. A *column* is an operation's place when sorted by machine."""

    job_start: Indices  # [jobs + 1] where each job's operations begin
    release: Ints  # [jobs]
    job: Indices  # [operations]
    machine: Indices  # [operations]
    duration: Ints  # [operations]
    column: Indices  # [operations]
    operation: Indices  # [columns] the inverse of `column`
    machine_start: Indices  # [machines + 1] where each machine's columns begin


def compile_shop(instance: Instance) -> Shop:
    _, machine, counts = np.unique(instance.machine, return_inverse=True, return_counts=True)
    operation = np.argsort(machine, kind="stable")
    return Shop(
        job_start=instance.job_start.astype(np.uint32),
        release=instance.release.astype(np.int64),
        job=instance.job.astype(np.uint32),
        machine=machine.astype(np.uint32),
        duration=instance.duration.astype(np.int64),
        column=np.argsort(operation).astype(np.uint32),
        operation=operation.astype(np.uint32),
        machine_start=np.cumsum([0, *counts]).astype(np.uint32),
    )


def mirrored(shop: Shop) -> Shop:
    """Time runs backward and operation k becomes the k-th from last. Releases are dropped."""
    last_op, last_job = np.uint32(len(shop.job) - 1), np.uint32(len(shop.release) - 1)
    return Shop(
        job_start=last_op + np.uint32(1) - shop.job_start[::-1],
        release=np.zeros_like(shop.release),
        job=last_job - shop.job[::-1],
        machine=shop.machine[::-1].copy(),
        duration=shop.duration[::-1].copy(),
        column=shop.column[::-1].copy(),
        operation=last_op - shop.operation,
        machine_start=shop.machine_start,
    )


def writable(shop: Shop) -> Shop:
    """Ray delivers read-only arrays, for which numba would compile every kernel again."""
    return Shop(*(array.copy() for array in shop))  # type: ignore[arg-type]
