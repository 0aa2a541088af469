"""What the tables say of one cell, or of a variant's cells together. None is "not defined"."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy import stats

from swarmshop.experiments.statistics.samples import EVALUATIONS, SECONDS, Cell, Experiment, Floats


class Quality(NamedTuple):
    """Gaps in percent, each a mean over the cells, so that every instance counts the same."""

    best_gap: float
    gap: float
    gap_deviation: float | None
    gap_error: float | None  # the standard error of `gap`, from the spread between seeds


class Target(NamedTuple):
    runs: int
    hits: int
    hit_rate: float
    evaluations_of_hits: float | None
    seconds_of_hits: float | None
    expected_evaluations: float | None
    expected_seconds: float | None


class Work(NamedTuple):
    """Means for a run, and the total work over the total time."""

    seconds: float
    evaluations: float
    tabu_moves: float
    evaluations_per_second: float | None
    tabu_moves_per_second: float | None
    work_per_second: float | None
    messages: float
    message_bytes: float


def deviation(values: Sequence[float] | Floats) -> float | None:
    return float(np.std(values, ddof=1)) if len(values) > 1 else None


def quality(cells: Sequence[Cell]) -> Quality:
    spreads = [(s, len(cell.runs)) for cell in cells if (s := deviation(cell.gaps)) is not None]
    error = sqrt(sum(s * s / runs for s, runs in spreads)) / len(cells)
    return Quality(
        best_gap=fmean(cell.gaps.min() for cell in cells),
        gap=fmean(cell.gaps.mean() for cell in cells),
        gap_deviation=fmean(s for s, _ in spreads) if spreads else None,
        gap_error=error if len(spreads) == len(cells) else None,
    )


def mean_ranks(experiment: Experiment) -> dict[str, float]:
    """Each variant's place by mean cost, 1 the best, averaged over the shared instances."""
    if not experiment.shared:
        return {}
    means = [[fmean(cell.costs) for cell in experiment.on(i)] for i in experiment.shared]
    ranks = stats.rankdata(means, axis=1).mean(axis=0)
    return dict(zip(experiment.variants, ranks.tolist(), strict=True))


def target(cells: Sequence[Cell]) -> Target:
    reached = np.concatenate([cell.to_target(SECONDS) for cell in cells])
    runs, hits = len(reached), int(np.isfinite(reached).sum())
    evaluations, expected_evaluations = _to_target(cells, EVALUATIONS)
    seconds, expected_seconds = _to_target(cells, SECONDS)
    rate = 100 * hits / runs
    return Target(runs, hits, rate, evaluations, seconds, expected_evaluations, expected_seconds)


def work(cells: Sequence[Cell]) -> Work:
    runs = [run for cell in cells for run in cell.runs]
    seconds = fmean(run.seconds for run in runs)
    evaluations = fmean(run.evaluations for run in runs)
    tabu_moves = fmean(run.tabu_moves for run in runs)
    amounts = (evaluations, tabu_moves, evaluations + tabu_moves)
    rates = [amount / seconds if amount and seconds else None for amount in amounts]
    return Work(
        seconds,
        evaluations,
        tabu_moves,
        evaluations_per_second=rates[0],
        tabu_moves_per_second=rates[1],
        work_per_second=rates[2],
        messages=fmean(run.messages for run in runs),
        message_bytes=fmean(run.message_bytes for run in runs),
    )


def counts(cells: Sequence[Cell], clock: int) -> bool:
    """Whether the clock ran at all: CP-SAT, for one, makes no evaluations."""
    return any(run.spent(clock) for cell in cells for run in cell.runs)


def _to_target(cells: Sequence[Cell], clock: int) -> tuple[float | None, float | None]:
    """The mean over the runs that hit, and the expected cost, which charges the misses too."""
    reached = np.concatenate([cell.to_target(clock) for cell in cells])
    hit = np.isfinite(reached)
    if not hit.any() or not counts(cells, clock):
        return None, None
    spent = [run.spent(clock) for cell in cells for run in cell.runs]
    return float(reached[hit].mean()), float(np.where(hit, reached, spent).sum() / hit.sum())
