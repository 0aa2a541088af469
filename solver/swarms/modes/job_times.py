"""Neighbours tell each other how early they want each job, and come closer to agreeing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Floats
from swarmshop.solver.checks import within
from swarmshop.solver.swarms.letters import Letter, Swarm

_CLAIM = 0.5  # where machines have a choice, a lesser value does not want the operation at all


@dataclass
class JobTimes:
    """Each value moves toward the mean of those that linked particles gave the same job."""

    pull: float = 0.1  # the share of the way

    def __post_init__(self) -> None:
        within("communication.job_times.pull", self.pull, 0, 1)

    def hear(self, swarm: Swarm, letters: Sequence[Letter]) -> None:
        job = swarm.shop.job
        jobs = np.concatenate([job[letter.columns] for letter in letters])
        theirs = np.concatenate([letter.values for letter in letters], axis=1)
        # A cell stands for one job in one linked set.
        rows = len(theirs)
        cells = jobs * rows + np.arange(rows)[:, None]
        own_cells = job[swarm.columns] * rows + np.arange(rows)[:, None]
        is_told = ~np.isnan(theirs)
        told = cells[is_told]
        size = own_cells.max() + 1
        counts = np.bincount(told, minlength=size)[own_cells]
        totals = np.bincount(told, theirs[is_told], minlength=size)[own_cells]
        way = totals / np.maximum(counts, 1) - _wanted(swarm)
        swarm.position += self.pull * np.where((counts > 0) & ~np.isnan(way), way, 0)

    def tell(self, swarm: Swarm) -> Floats:
        return _wanted(swarm).astype(np.float32)


def _wanted(swarm: Swarm) -> Floats:
    """The positions, with NaN for an operation that the machine does not claim."""
    if not swarm.shop.has_choices:
        return swarm.position
    return np.where(swarm.position < _CLAIM, np.nan, swarm.position)
