"""The rank-sum test, blocked by instance, and Holm's correction.

With one block this is the Mann-Whitney test; with equal blocks, van Elteren's; with one run a
side in each block, the sign test. Makespans tie all the time, and the normal approximation then
overstates the evidence, so small samples get the exact distribution given their ties. SciPy has
that only by enumeration, which is too slow for a report's thousands of tests.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

# The test is exact up to this many pairs of runs in each block, and in all blocks together.
EXACT_IN_BLOCK = 1000
EXACT_IN_ALL = 5000


class Block(NamedTuple):
    """Two samples of one instance, ranked together. Lower values are better."""

    size: int  # of the first sample
    pairs: int  # of one run from each sample
    wins: float  # pairs in which the first sample's run is lower; a tie counts a half
    ranks: tuple[int, ...]  # twice the mid-ranks of both samples, sorted

    @classmethod
    def of(cls, first: Sequence[float], second: Sequence[float]) -> "Block":
        size, pairs = len(first), len(first) * len(second)
        ranks = stats.rankdata([*first, *second])
        losses = float(ranks[:size].sum()) - size * (size + 1) / 2
        return cls(size, pairs, pairs - losses, tuple(np.sort(2 * ranks).astype(int).tolist()))

    @property
    def variance(self) -> float:
        """Of `wins`, if the samples do not differ."""
        return float(self.pairs * (len(self.ranks) + 1) / 12 * stats.tiecorrect(self.ranks))


def effect(blocks: Sequence[Block]) -> float:
    """Vargha and Delaney's A: the share of pairs that the first sample wins."""
    return sum(block.wins for block in blocks) / sum(block.pairs for block in blocks)


def p_value(blocks: Sequence[Block]) -> float:
    """The chance of wins this far from half the pairs, if runs were dealt at random in a block."""
    blocks = [block for block in blocks if block.ranks[0] != block.ranks[-1]]
    pairs = sum(block.pairs for block in blocks)
    lead = abs(sum(block.wins for block in blocks) - pairs / 2)
    if lead == 0:
        return 1.0
    if pairs <= EXACT_IN_ALL and all(block.pairs <= EXACT_IN_BLOCK for block in blocks):
        chances = reduce(np.convolve, (_chances(block.size, block.ranks) for block in blocks))
        as_far = np.abs(np.arange(2 * pairs + 1) - pairs) >= 2 * lead
        return min(1.0, float(chances[as_far].sum()))
    deviation = sqrt(sum(block.variance for block in blocks))
    return min(1.0, float(2 * special.ndtr(-(lead - 0.5) / deviation)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment of one family of tests, in the order given."""
    order = np.argsort(p_values)
    stepped = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(1.0, np.maximum.accumulate(stepped))
    return [float(p) for p in adjusted]


@lru_cache(maxsize=256)
def _chances(size: int, ranks: tuple[int, ...]) -> NDArray[np.float64]:
    """[2 × pairs + 1] The chance of each number of half losses when `size` ranks are drawn."""
    rest = len(ranks) - size
    if size > rest:
        return _chances(rest, ranks)[::-1]
    # ways[k, s] counts the draws of k of the ranks seen so far whose sum is s.
    ways = np.zeros((size + 1, sum(ranks[-size:]) + ranks[-1] + 1))
    ways[0, 0] = 1
    for seen, rank in enumerate(ranks):
        fewest, most = max(0, seen - rest), min(seen, size - 1)  # that can still reach `size`
        reach = sum(ranks[seen - most : seen]) + 1
        ways[fewest + 1 : most + 2, rank : rank + reach] += ways[fewest : most + 1, :reach]
    counts = np.zeros(2 * size * rest + 1)
    found = ways[size, size * (size + 1) :][: len(counts)]
    counts[: len(found)] = found
    return counts / float(counts.sum())
