"""A binary heap of alternatives for each machine, lowest key first.

numba's `heapq` needs a list that grows, which a step cannot have.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.jit import step


class Heaps(NamedTuple):
    root: Indices  # [machines + 1] where each machine's heap begins
    size: Ints  # [machines]
    task: Indices  # [columns]
    key: Floats  # [columns]


def new_heaps(machine_start: Indices) -> Heaps:
    return Heaps(
        root=machine_start,
        size=np.zeros(len(machine_start) - 1, np.int64),
        task=np.empty(machine_start[-1], np.uint32),
        key=np.empty(machine_start[-1], np.float64),
    )


@step
def first_task(heaps: Heaps, machine: index) -> index:
    """The heap must not be empty."""
    return index(heaps.task[heaps.root[machine]])


@step
def first_key(heaps: Heaps, machine: index) -> float:
    return heaps.key[heaps.root[machine]] if heaps.size[machine] else np.inf


@step
def push(heaps: Heaps, machine: index, task: index, key: float) -> None:
    root = heaps.root[machine]
    node = heaps.size[machine]
    heaps.size[machine] += 1
    while node > 0:
        parent = (node - 1) >> 1
        if heaps.key[index(root + parent)] <= key:
            break
        move(heaps, index(root + parent), index(root + node))
        node = parent
    heaps.task[index(root + node)] = task
    heaps.key[index(root + node)] = key


@step
def pop(heaps: Heaps, machine: index) -> index:
    """Take out the first task. The last one sinks from the root to its new place."""
    task = first_task(heaps, machine)
    root = heaps.root[machine]
    heaps.size[machine] -= 1
    size = heaps.size[machine]
    last = index(root + size)
    node = 0
    while 2 * node + 1 < size:
        child = 2 * node + 1
        child += int(heaps.key[index(root + child + 1)] < heaps.key[index(root + child)])
        if heaps.key[last] <= heaps.key[index(root + child)]:
            break
        move(heaps, index(root + child), index(root + node))
        node = child
    move(heaps, last, index(root + node))
    return task


@step
def move(heaps: Heaps, source: index, target: index) -> None:
    heaps.task[target] = heaps.task[source]
    heaps.key[target] = heaps.key[source]
