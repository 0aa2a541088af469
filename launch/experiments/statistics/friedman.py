"""Friedman's test of all variants at once, and Nemenyi's critical difference between two."""

from math import inf, sqrt
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy import stats

from swarmshop.experiments.statistics.comparisons import ALPHA
from swarmshop.experiments.statistics.measures import mean_ranks
from swarmshop.experiments.statistics.samples import Experiment


class Friedman(NamedTuple):
    ranks: dict[str, float]  # the best variant first
    instances: int
    statistic: float
    p: float
    critical_difference: float

    def groups(self) -> list[tuple[float, float]]:
        """The first and last rank of each greatest set of variants that are not told apart."""
        ranks = list(self.ranks.values())
        reach = self.critical_difference if self.p <= ALPHA else inf
        ends = [max(i for i, other in enumerate(ranks) if other - rank < reach) for rank in ranks]
        return [
            (ranks[first], ranks[last])
            for first, last in enumerate(ends)
            if last > first and last not in ends[:first]
        ]


def friedman(experiment: Experiment) -> Friedman | None:
    """Of the mean costs on the shared instances. It needs three variants and two instances."""
    variants, instances = len(experiment.variants), len(experiment.shared)
    if variants < 3 or instances < 2:
        return None
    means = np.array([[fmean(cell.costs) for cell in experiment.on(i)] for i in experiment.shared])
    statistic, p = stats.friedmanchisquare(*means.T) if np.ptp(means, axis=1).any() else (0, 1)
    q = stats.studentized_range.ppf(1 - ALPHA, variants, inf) / sqrt(2)
    difference = q * sqrt(variants * (variants + 1) / (6 * instances))
    ranks = dict(sorted(mean_ranks(experiment).items(), key=lambda pair: pair[1]))
    return Friedman(ranks, instances, float(statistic), float(p), float(difference))
