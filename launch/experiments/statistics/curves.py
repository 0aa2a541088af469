"""The numbers behind the line figures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarmshop.experiments.statistics.measures import counts
from swarmshop.experiments.statistics.samples import COST, Cell, Floats, Observation

_POINTS = 80
_LEAST = (1e-5, 1.0)  # seconds and evaluations: a logarithmic axis has no 0


class Curve(NamedTuple):
    x: Floats
    y: Floats
    band: Floats | None = None  # [2, points] its lower and upper edge


def convergence(cells: Sequence[Cell], clock: int) -> Curve | None:
    """The mean and quartiles of the best gap so far over each cell's runs, averaged over the cells.

    It starts once every run has a schedule, and a run that has stopped keeps its last gap.
    """
    if not counts(cells, clock):
        return None
    runs = [run for cell in cells for run in cell.runs]
    start = max(_LEAST[clock], *(run.trace[:, clock].min() for run in runs))
    end = max(start, *(max(run.spent(clock), run.trace[:, clock].max()) for run in runs))
    x = np.unique(np.geomspace(start, end, _POINTS).clip(start, end))
    gaps = [c.baseline.gap(np.array([_best_by(x, r, clock) for r in c.runs])) for c in cells]
    mean = np.mean([each.mean(axis=0) for each in gaps], axis=0)
    band = np.mean([np.percentile(each, [25, 75], axis=0) for each in gaps], axis=0)
    return Curve(x, mean, band)


def ecdf(cells: Sequence[Cell], clock: int) -> Curve | None:
    """The percentage of all runs, misses included, that have met their target, as a staircase."""
    if not counts(cells, clock):
        return None
    runs = [run for cell in cells for run in cell.runs]
    reached = np.concatenate([cell.to_target(clock) for cell in cells])
    hits = np.sort(reached[np.isfinite(reached)])
    start = min(run.trace[:, clock].min() for run in runs)
    end = max(hits.max(initial=0), *(run.spent(clock) for run in runs))
    x = np.concatenate([[start], np.repeat(hits, 2), [end]]).clip(_LEAST[clock])
    return Curve(x, np.repeat(np.linspace(0, 100 * len(hits) / len(runs), len(hits) + 1), 2))


def diversity(cells: Sequence[Cell]) -> Curve | None:
    """The mean and quartiles of the swarms' diversity, over the runs that are still going."""
    traces = [run.diversity for cell in cells for run in cell.runs if len(run.diversity)]
    if not traces:
        return None
    first, last = min(each[0, 0] for each in traces), max(each[-1, 0] for each in traces)
    x = np.unique(np.linspace(first, last, _POINTS).round())
    values = np.array([np.interp(x, t[:, 0], t[:, 1], np.nan, np.nan) for t in traces])
    sampled = ~np.isnan(values).all(axis=0)
    x, values = x[sampled], values[:, sampled]
    return Curve(x, np.nanmean(values, axis=0), np.nanpercentile(values, [25, 75], axis=0))


def _best_by(x: Floats, run: Observation, clock: int) -> Floats:
    trace = run.trace[np.argsort(run.trace[:, clock])]
    best: Floats = np.minimum.accumulate(trace[:, COST])
    return best[np.searchsorted(trace[:, clock], x, side="right") - 1]
