"""Cooling schedules, and settings that change with the size of the shop."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from swarmshop.solver.compiled.shop import Shop


class Cooling(NamedTuple):
    """A temperature that falls as `progress` goes from 0 to 1."""

    initial: float
    final: float

    def linear(self, progress: float) -> float:
        return self.initial + (self.final - self.initial) * progress

    def geometric(self, progress: float) -> float:
        return float(self.initial * (self.final / self.initial) ** progress)


def by_size(shop: Shop, values: Mapping[int, float]) -> float:
    """`values` are for some numbers of operations. In between, each doubling counts alike."""
    size = np.log(max(len(shop.job), 1))
    return float(np.interp(size, np.log(list(values)), list(values.values())))
