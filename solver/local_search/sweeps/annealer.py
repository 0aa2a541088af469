"""The temperature of the sweeps, and the scale on which they measure lengths."""

from math import ceil, inf
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.clock import Clock
from swarmshop.solver.local_search.cooling import Cooling
from swarmshop.solver.local_search.graph import Graph
from swarmshop.solver.local_search.slices import slices
from swarmshop.solver.local_search.sweeps.passes import THRESHOLDS, Side, Sweep, round_trips

_SLICE = 600_000  # nodes × sweeps at one temperature, and between looks at the clock: about 20 ms
_LEAST_SLICES = 24
_UNIT = 1024  # the mean duration, on the sweeps' scale
_LONGEST = 2**58  # on that scale; sums of a few paths must fit 64 bits

# These are in mean durations. Both temperatures fall from the run's first round to its last.
_SOFTNESS = 0.2
_INITIAL_TEMPERATURE = Cooling(0.26, 0.1)
_FINAL_TEMPERATURE = Cooling(0.1, 0.05)

# Evenly spaced quantiles of the exponential distribution, which Metropolis' rule draws from.
_EXPONENTIAL = -np.log((np.arange(THRESHOLDS) + 0.5) / THRESHOLDS)


class Scaled(NamedTuple):
    """A graph as the sweeps see it. They reorder its links and its order in place."""

    from_start: Side
    from_end: Side
    sweep: Sweep
    mean_duration: float


def anneal(
    graph: Graph, sweeps: int, spent: float, seed: int, clock: Clock, seconds: float = inf
) -> None:
    """Reorder the graph, whose own times are then out of date.

    It starts colder the more of the run's budget is `spent`, and cools faster if it would
    otherwise still be hot after so many `seconds`.
    """
    view = scaled(graph, seed)
    cooling = Cooling(
        view.mean_duration * _INITIAL_TEMPERATURE.linear(spent),
        view.mean_duration * _FINAL_TEMPERATURE.linear(spent),
    )
    trips = ceil(sweeps / 2)
    size = max(min(_SLICE // (2 * len(graph.order)), trips // _LEAST_SLICES), 1)
    for part in slices(trips, size, clock, seconds):
        view.sweep.thresholds[:] = _EXPONENTIAL * cooling.linear(part.progress)
        round_trips(view.from_start, view.from_end, view.sweep, part.moves)


def scaled(graph: Graph, seed: int) -> Scaled:
    mean = max(float(graph.duration[: len(graph.task)].mean()), 1e-9)
    horizon = int(graph.duration.sum()) + int(graph.end.max()) + 1
    scale = min(_UNIT / mean, _LONGEST / horizon)

    def on_scale(times: Ints) -> Ints:
        return (times * scale).astype(np.int64)

    sweep = Sweep(
        work=on_scale(graph.duration),
        order=graph.order,
        visits=np.empty_like(graph.order),
        slots=np.zeros(len(graph.order) + 1, np.uint32),
        passed=np.ones(len(graph.duration), np.bool_),
        thresholds=np.zeros(THRESHOLDS, np.int64),
        random=np.full(1, seed, np.uint64),
        operations=len(graph.task),
        softness=int(_SOFTNESS * mean * scale),
    )
    return Scaled(
        from_start=Side(on_scale(graph.end), graph.job_prev, graph.machine_prev),
        from_end=Side(on_scale(graph.tail), graph.job_next, graph.machine_next),
        sweep=sweep,
        mean_duration=mean * scale,
    )
