"""The rank-sum test, blocked by instance, and Holm's correction.

With one block this is the Mann-Whitney test; with equal blocks, van Elteren's; with one run a
side in each block, the sign test. Costs tie all the time, and the normal approximation then
overstates the evidence, so the test uses the exact distribution given the ties. SciPy has that
only by enumeration, which is out of reach from about a dozen runs a side.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy import signal, special, stats

from swarmshop.solver.arrays import Floats

# Past either of these, so many runs differ that the normal approximation is good.
_MOST_ADDITIONS = 30_000_000  # for one block
_MOST_OUTCOMES = 2_000_000  # of all blocks together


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


class _Leads(NamedTuple):
    """The chance of each lead, a sample's losses less its wins, if the samples do not differ."""

    least: int
    step: int
    chances: Floats

    @property
    def span(self) -> int:
        return self.step * (len(self.chances) - 1) + 1


def effect(blocks: Sequence[Block]) -> float:
    """Vargha and Delaney's A: the share of pairs that the first sample wins."""
    return sum(block.wins for block in blocks) / sum(block.pairs for block in blocks)


def p_value(blocks: Sequence[Block]) -> float:
    """The chance of wins this far from half the pairs, if runs were dealt at random in a block."""
    blocks = [block for block in blocks if block.ranks[0] != block.ranks[-1]]
    lead = abs(sum(2 * block.wins - block.pairs for block in blocks))
    if lead == 0:
        return 1.0
    exact = [leads for block in blocks if (leads := _leads(block.size, block.ranks))]
    if len(exact) == len(blocks) and sum(leads.span for leads in exact) <= _MOST_OUTCOMES:
        chances = _convolved(exact)
        as_far = np.abs(sum(leads.least for leads in exact) + np.arange(len(chances))) >= lead
        return float(np.clip(chances[as_far].sum(), 0, 1))
    deviation = sqrt(sum(block.variance for block in blocks))
    return min(1.0, float(2 * special.ndtr(-(lead - 1) / 2 / deviation)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment of one family of tests, in the order given."""
    order = np.argsort(p_values)
    stepped = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(1.0, np.maximum.accumulate(stepped))
    return [float(p) for p in adjusted]


def _convolved(parts: list[_Leads]) -> Floats:
    """The chance of each sum of the leads, from the least in steps of 1."""
    if half := len(parts) // 2:
        return np.asarray(signal.convolve(_convolved(parts[:half]), _convolved(parts[half:])))
    chances = np.zeros(parts[0].span)
    chances[:: parts[0].step] = parts[0].chances
    return chances


@lru_cache(maxsize=1024)
def _leads(size: int, ranks: tuple[int, ...]) -> _Leads | None:
    """When `size` of the ranks are drawn. None if that takes too long to count.

    Only the runs outside the largest tie are counted one by one, so that any number may tie.
    """
    runs = len(ranks)
    if size > runs - size:
        if (other := _leads(runs - size, ranks)) is None:
            return None
        return _Leads(1 - other.least - other.span, other.step, other.chances[::-1])
    commonest = int(np.bincount(ranks).argmax())
    offsets = np.array([rank - commonest for rank in ranks if rank != commonest])
    step, most = int(np.gcd.reduce(np.abs(offsets))), min(size, len(offsets))
    offsets //= step
    low = int(offsets[:most].clip(max=0).sum())
    width = int(offsets[-most:].clip(min=0).sum()) - low + 1
    if len(offsets) * most * width > _MOST_ADDITIONS:
        return None

    # ways[k, s] counts the draws of k of the offsets seen so far whose sum is low + s.
    ways = np.zeros((most + 1, width))
    ways[0, -low] = 1
    for seen, offset in enumerate(offsets.tolist(), 1):
        drawn, first, stop = min(seen, most), max(offset, 0), width + min(offset, 0)
        ways[1 : drawn + 1, first:stop] += ways[:drawn, first - offset : stop - offset]
    outside = stats.hypergeom.pmf(np.arange(most + 1), runs, len(offsets), size)
    least = size * (commonest - runs - 1) + step * low
    return _Leads(least, step, (outside / ways.sum(axis=1)) @ ways)
