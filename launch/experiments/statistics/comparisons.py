"""Which variants are compared, and what the rank tests find."""

from collections import Counter
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from swarmshop.experiments.statistics.rank_test import Block, effect, holm, p_value
from swarmshop.experiments.statistics.samples import Experiment

ALPHA = 0.05

Pair = tuple[str, str]


class Comparison(NamedTuple):
    variant: str
    against: str
    instance: str | None  # None: all the instances that both have runs of
    gap_difference: float  # in points of percent; below 0, `variant` is the better
    effect: float
    p: float
    p_holm: float

    @property
    def verdict(self) -> str:
        if self.p_holm > ALPHA:
            return "unclear"
        return "better" if self.effect > 0.5 else "worse"


class Comparisons(NamedTuple):
    overall: list[Comparison]
    by_instance: list[Comparison]

    def tallies(self) -> dict[Pair, Counter[str]]:
        """For each pair, how many instances gave each verdict."""
        tallies = {(test.variant, test.against): Counter[str]() for test in self.overall}
        for test in self.by_instance:
            tallies[test.variant, test.against][test.verdict] += 1
        return tallies


class _Evidence(NamedTuple):
    block: Block
    gap_difference: float


def compare(experiment: Experiment) -> Comparisons:
    """The overall tests are one family for Holm's correction, and so are each instance's."""
    pooled: dict[Pair, list[_Evidence]] = {pair: [] for pair in _pairs(experiment)}
    by_instance = []
    for instance in experiment.instances:
        cells = {cell.variant: cell for cell in experiment.on(instance)}
        gaps = {variant: float(cell.gaps.mean()) for variant, cell in cells.items()}
        family = {}
        for first, second in pooled:
            if first in cells and second in cells:
                block = Block.of(cells[first].costs, cells[second].costs)
                family[first, second] = [_Evidence(block, gaps[first] - gaps[second])]
                pooled[first, second] += family[first, second]
        by_instance += _test(family, instance)
    return Comparisons(_test({pair: its for pair, its in pooled.items() if its}, None), by_instance)


def _pairs(experiment: Experiment) -> list[Pair]:
    variants, reference = experiment.variants, experiment.reference
    if reference is None:
        return list(combinations(variants, 2))
    return [(variant, reference) for variant in variants if variant != reference]


def _test(family: dict[Pair, list[_Evidence]], instance: str | None) -> list[Comparison]:
    blocks = [[each.block for each in evidence] for evidence in family.values()]
    p_values = [p_value(its) for its in blocks]
    return [
        Comparison(*pair, instance, fmean(e.gap_difference for e in family[pair]), effect(its), *ps)
        for pair, its, *ps in zip(family, blocks, p_values, holm(p_values), strict=True)
    ]
