"""Melting a schedule and letting it set again: how hot the sweeps are, and when."""

from math import ceil, inf

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.clock import Clock
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.sweeps.passes import BARRIERS, Side, Sweep, round_trips

_SLICE = 600_000  # nodes × sweeps at one temperature, and between looks at the clock: about 20 ms
_LEAST_SLICES = 24
_UNIT = 1024  # the mean duration, on the sweeps' scale
_LONGEST = 2**58  # on that scale; sums of a few paths must fit 64 bits
_HURRIED = 0.9  # the share of the time left that sweeps may take; tabu search needs the rest

# In mean durations:
_SOFTNESS = 0.2
_HOT = (0.26, 0.1)  # where a melt starts, in the first round and in the last
_COLD = (0.1, 0.05)  # and where it ends

_EXPONENTIAL = -np.log((np.arange(BARRIERS) + 0.5) / BARRIERS)


def melted(
    graph: Graph, sweeps: int, spent: float, seed: int, clock: Clock, *, hurries: bool
) -> Indices:
    """A new order of the shop's nodes. The graph's own times are then out of date.

    The more of the whole budget is `spent`, the less is melted. A melt that `hurries` cools faster
    rather than be caught hot by the time limit.
    """
    sides, sweep, unit = prepare(graph, seed)
    hot, cold = (unit * (first + (last - first) * spent) for first, last in (_HOT, _COLD))
    trips, done, began = ceil(sweeps / 2), 0, clock.elapsed
    stride = max(min(_SLICE // (2 * len(graph.order)), trips // _LEAST_SLICES), 1)
    seconds = max(_HURRIED * (clock.limit - began), 1e-9) if hurries else inf
    while not clock.is_up and (through := max(done / trips, (clock.elapsed - began) / seconds)) < 1:
        sweep.barriers[:] = _EXPONENTIAL * (hot + (cold - hot) * through)
        round_trips(*sides, sweep, min(stride, trips - done))
        done += stride
    return graph.source[graph.order]


def prepare(graph: Graph, seed: int) -> tuple[tuple[Side, Side], Sweep, float]:
    """For sweeps that reorder the graph in place. The number is a mean duration on their scale."""
    mean = max(float(graph.duration[: len(graph.task)].mean()), 1e-9)
    scale = min(_UNIT / mean, _LONGEST / (int(graph.duration.sum()) + int(graph.end.max()) + 1))

    def scaled(times: Ints) -> Ints:
        return (times * scale).astype(np.int64)

    start = Side(scaled(graph.end), graph.job_prev, graph.machine_prev)
    end = Side(scaled(graph.tail), graph.job_next, graph.machine_next)
    sweep = Sweep(
        work=scaled(graph.duration),
        order=graph.order,
        visits=np.empty_like(graph.order),
        slots=np.zeros(len(graph.order) + 1, np.uint32),
        passed=np.ones(len(graph.duration), np.bool_),
        barriers=np.zeros(BARRIERS, np.int64),
        random=np.full(1, seed, np.uint64),
        operations=len(graph.task),
        softness=int(_SOFTNESS * mean * scale),
    )
    return (start, end), sweep, mean * scale
