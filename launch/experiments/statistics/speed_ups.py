"""How much sooner more cores give an equally good schedule.

The variants of a line differ only in their cores and their time limit. Those with the fewest cores
and several time limits are its *yardstick*: they tell how long that many cores need for a gap.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from swarmshop.experiments.statistics import measures
from swarmshop.experiments.statistics.samples import Cell, Experiment
from swarmshop.experiments.statistics.scaling import Keys, keys_of, labels

_VARYING = ("workers", "emulate.cores", "stop.time_limit")


class Budget(NamedTuple):
    cores: int
    seconds: float


class SpeedUp(NamedTuple):
    line: str
    instance: str | None  # None for the mean gap over all
    cores: int
    seconds: float
    gap: float
    yardstick_cores: int
    yardstick_seconds: float  # for the same gap
    relation: str  # "about", or "over" or "under" if the gap is beyond those of the yardstick

    @property
    def factor(self) -> float:
        return self.yardstick_seconds / self.seconds


def speed_ups(experiment: Experiment) -> list[SpeedUp]:
    """For each line, over all instances and then on each."""
    lines = _lines(experiment)
    found = []
    for label, variants in zip(labels([dict(keys) for keys in lines]), lines.values(), strict=True):
        cells = {budget: experiment.overall(variant) for budget, variant in variants.items()}
        found += _against_yardstick(label, None, cells)
        for instance in experiment.shared if len(experiment.shared) > 1 else ():
            own = {budget: [experiment.cells[name, instance]] for budget, name in variants.items()}
            found += _against_yardstick(label, instance, own)
    return found


def seconds_for(gap: float, yardstick: Mapping[float, float]) -> tuple[float, str]:
    """`yardstick` has the gap for each time limit. In between, each doubling gains alike.

    A longer limit that came out worse by chance counts as the best of the shorter ones.
    """
    limits = sorted(yardstick)
    gaps = np.minimum.accumulate([yardstick[limit] for limit in limits]).tolist()
    if gap >= gaps[0]:
        return limits[0], "about" if gap == gaps[0] else "under"
    for (short, long), (before, after) in zip(pairwise(limits), pairwise(gaps), strict=True):
        if gap >= after:
            return short * (long / short) ** ((before - gap) / (before - after)), "about"
    return limits[-1], "over"


def _lines(experiment: Experiment) -> dict[tuple[tuple[str, str], ...], dict[Budget, str]]:
    """The variants by the keys that they share. Real and emulated runs never share a line."""
    lines: dict[tuple[tuple[str, str], ...], dict[Budget, str]] = defaultdict(dict)
    for variant in experiment.variants:
        config = experiment.configs[variant]
        emulated = config.get("emulate", {}).get("cores")
        if budget := _budget(config, emulated):
            shared: Keys = {k: v for k, v in keys_of(config).items() if k not in _VARYING}
            shared["islands.count"] = str(config.get("islands", {}).get("count"))
            shared["emulated"] = str(bool(emulated)).lower()
            lines[tuple(sorted(shared.items()))][budget] = variant
    return lines


def _budget(config: Mapping[str, Any], emulated: int | None) -> Budget | None:
    cores = emulated or config.get("workers")
    seconds = config["stop"].get("time_limit")
    return Budget(cores, seconds) if cores and seconds else None


def _against_yardstick(
    line: str, instance: str | None, cells: Mapping[Budget, list[Cell]]
) -> list[SpeedUp]:
    gaps = {budget: measures.quality(its).gap for budget, its in sorted(cells.items())}
    all_cores = [budget.cores for budget in gaps]
    cores = next((count for count in all_cores if all_cores.count(count) > 1), None)
    if cores is None:
        return []
    yardstick = {budget.seconds: gap for budget, gap in gaps.items() if budget.cores == cores}
    # A gap that several limits share, as an optimum does, tells nothing about the time.
    return [
        SpeedUp(line, instance, *budget, gap, cores, *seconds_for(gap, yardstick))
        for budget, gap in gaps.items()
        if budget.cores != cores and list(yardstick.values()).count(gap) < 2
    ]
