"""The numbers behind the line figures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarmshop.experiments.statistics.measures import counts
from swarmshop.experiments.statistics.samples import COST, Cell, Floats, Observation
from swarmshop.solver.islands.measures import BEST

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


def ecdf(cells: Sequence[Cell], clock: int, gaps: Sequence[float | None] = (None,)) -> Curve | None:
    """The percentage of all runs, misses included, that have met their target, as a staircase.

    With several gaps as targets, it is the percentage of all pairs of a run and a target.
    """
    if not counts(cells, clock):
        return None
    runs = [run for cell in cells for run in cell.runs]
    reached = np.concatenate([cell.to_target(clock, gap) for cell in cells for gap in gaps])
    hits = np.sort(reached[np.isfinite(reached)])
    start = min(run.trace[:, clock].min() for run in runs)
    end = max(hits.max(initial=0), *(run.spent(clock) for run in runs))
    x = np.concatenate([[start], np.repeat(hits, 2), [end]]).clip(_LEAST[clock])
    return Curve(x, np.repeat(np.linspace(0, 100 * len(hits) / len(reached), len(hits) + 1), 2))


def diversity(cells: Sequence[Cell]) -> Curve | None:
    return _over_iterations([[run.diversity for cell in cells for run in cell.runs]])


def recorded(cells: Sequence[Cell], name: str) -> Curve | None:
    """A cost is given as a gap, so that the instances can be averaged."""
    groups = []
    for cell in cells:
        traces = [run.records[name] for run in cell.runs if name in run.records]
        if name == BEST:
            traces = [np.column_stack([t[:, 0], cell.baseline.gap(t[:, 1])]) for t in traces]
        groups.append(traces)
    return _over_iterations(groups)


def _over_iterations(groups: list[list[Floats]]) -> Curve | None:
    """The mean and quartiles of a group's runs that are still going, averaged over the groups."""
    groups = [traces for group in groups if (traces := [trace for trace in group if len(trace)])]
    if not groups:
        return None
    ends = [trace[end, 0] for group in groups for trace in group for end in (0, -1)]
    x = np.unique(np.linspace(min(ends), max(ends), _POINTS).round())
    totals, terms = np.zeros((3, len(x))), np.zeros(len(x))
    for group in groups:
        values = np.array([np.interp(x, t[:, 0], t[:, 1], np.nan, np.nan) for t in group])
        sampled = ~np.isnan(values).all(axis=0)
        if sampled.any():
            values = values[:, sampled]
            percentile = np.nanpercentile if np.isnan(values).any() else np.percentile  # for speed
            totals[:, sampled] += [
                np.nanmean(values, axis=0),
                *percentile(values, [25, 75], axis=0),
            ]
            terms += sampled
    means = totals[:, terms > 0] / terms[terms > 0]
    return Curve(x[terms > 0], means[0], means[1:])


def _best_by(x: Floats, run: Observation, clock: int) -> Floats:
    trace = run.trace[np.argsort(run.trace[:, clock])]
    best: Floats = np.minimum.accumulate(trace[:, COST])
    return best[np.searchsorted(trace[:, clock], x, side="right") - 1]
