"""The built-in records: what an island measures of itself, and what takes all islands."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Floats, Indices
from swarmshop.solver.decoding.queues import UNCLAIMED
from swarmshop.solver.islands.records import Recording, Records
from swarmshop.solver.swarms.recording import Entry, Value

BEST = "island.best"  # in cost ticks
WITHIN = "diversity.within"
BETWEEN = "diversity.between"
ACCEPTED = "migrants.accepted"
MODE_BYTES = "bytes."  # and the name of the mode, or of a plug-in's class
MIGRATION_BYTES = "bytes.migration"

_RANDOM_DEVIATION = 0.25  # in random lists, a rank lies about this share of a list from its mean


class Sample(NamedTuple):
    """An island at the end of a round."""

    iteration: int
    island: int
    values: dict[str, Value]
    centre: Floats  # [columns] the mean rank, as a share of its list

    def entries(self) -> list[Entry]:
        return [Entry(self.iteration, self.island, *named) for named in self.values.items()]


class Measured(NamedTuple):
    """In one epoch of one island."""

    own: list[Entry]  # what the modes recorded
    due: list[Sample]
    last: list[Sample]  # at the end of the epoch; it counts only if that ends the run


class Spread:
    """How the priority lists of one island's particles differ."""

    def __init__(self, edges: Indices, particles: int) -> None:
        self.starts = edges[:-1]
        self.widths = np.diff(edges).astype(float)
        self.lengths = np.repeat(self.widths, np.diff(edges))
        self.particles = particles

    def of(self, lists: Indices) -> tuple[Floats, Floats]:
        """The diversity of each swarm, and the `centre` of a sample."""
        ranks = (lists & np.uint32(UNCLAIMED - 1)).astype(float)
        mean = ranks.sum(axis=0) / self.particles
        ranks -= mean
        deviation = np.abs(ranks, out=ranks).sum(axis=0) / self.particles
        swarms = np.add.reduceat(deviation, self.starts) / _RANDOM_DEVIATION / self.widths**2
        return swarms, mean / self.lengths


class Measures:
    """The records of all islands, with the centres that the diversity between them needs."""

    def __init__(self, islands: int) -> None:
        self.records = Records(islands)
        self.centres: list[Floats | None] = [None] * islands  # at the latest sample that was due
        self.last: list[Any] = [None] * islands  # the iteration and centre of the latest round

    def enter(self, epochs: Sequence[Measured], settings: Recording) -> None:
        own = [entry for epoch in epochs for entry in epoch.own]
        self.records.add_own(sorted(own, key=lambda entry: entry[:2]), settings)
        due = sorted((each for epoch in epochs for each in epoch.due), key=lambda each: each[:2])
        for iteration, group in groupby(due, lambda sample: sample.iteration):
            samples = list(group)
            for sample in samples:
                self.centres[sample.island] = sample.centre
            entries = [entry for sample in samples for entry in sample.entries()]
            entries += _between(self.centres, {sample.island: iteration for sample in samples})
            for entry in entries:
                self.records.add_sample(entry, settings)
        for sample in (each for epoch in epochs for each in epoch.last):
            self.last[sample.island] = sample.iteration, sample.centre
            for entry in sample.entries():
                self.records.end_with(entry)

    def by_name(self) -> dict[str, list[Entry]]:
        """All records, up to the latest round of each island."""
        records = Records(self.records.islands)
        records.load(self.records.save())
        ends = {island: last[0] for island, last in enumerate(self.last) if last}
        for entry in _between([last and last[1] for last in self.last], ends):
            records.end_with(entry)
        return records.by_name()

    def save(self) -> dict[str, Any]:
        return {**self.records.save(), "centres": list(self.centres), "last": list(self.last)}

    def load(self, state: dict[str, Any]) -> None:
        self.records.load(state)
        self.centres = list(state["centres"])
        self.last = list(state["last"])


def _between(centres: list[Floats | None], iterations: dict[int, int]) -> list[Entry]:
    """For these islands, how far the centre lies from the mean of all that are known."""
    known = [centre for centre in centres if centre is not None]
    if len(known) < 2:
        return []
    mean = np.mean(known, axis=0)
    entries = []
    for island, iteration in iterations.items():
        deviation = float(np.abs(centres[island] - mean).mean())
        entries.append(Entry(iteration, island, BETWEEN, round(deviation / _RANDOM_DEVIATION, 4)))
    return entries
