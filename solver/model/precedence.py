"""What must come before what."""

from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import ShopError


def route_arcs(job_start: Ints) -> Ints:
    """[arcs, 2] Each operation follows the step before it."""
    later = np.delete(np.arange(job_start[-1]), job_start[:-1])
    return np.stack([later - 1, later], axis=1)


def topological_order(operations: int, arcs: Ints, describe: Callable[[int], str]) -> Ints:
    if (arcs[:, 0] < arcs[:, 1]).all():
        return np.arange(operations)
    graph: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(operations), ()))
    for before, after in arcs.tolist():
        graph.add(after, before)
    try:
        return np.fromiter(graph.static_order(), np.int64, operations)
    except CycleError as error:
        circle = error.args[1]
        raise ShopError(
            f"These steps wait for each other in a circle: {' → '.join(map(describe, circle))}. "
            "Remove one of the links.",
            circle[:-1],
        ) from None
