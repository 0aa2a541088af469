"""The built-in records: what an island measures of itself, and what takes all islands."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Floats, Indices
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.decoding.queues import UNCLAIMED
from swarmshop.solver.islands.records import IN_TURN, Recording, Records
from swarmshop.solver.swarms.recording import Entry, Value

BEST = "island.best"  # in cost ticks
WITHIN = "diversity.within"
BETWEEN = "diversity.between"
ACCEPTED = "migrants.accepted"
MODE_BYTES = "bytes."  # and the name of the mode, or of a plug-in's class
MIGRATION_BYTES = "bytes.migration"

_RANK = UNCLAIMED - 1  # the bits of a list's entry that hold its rank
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


@kernel
def spread(lists: Indices, edges: Indices) -> tuple[Floats, Floats]:
    """How much the particles' lists differ in each swarm, and the `centre` of a sample."""
    particles, columns = lists.shape
    centre = np.zeros(columns)
    deviation = np.zeros(columns)
    for row in range(particles):
        for column in range(columns):
            centre[column] += lists[row, column] & _RANK
    for column in range(columns):
        centre[column] /= particles
    for row in range(particles):
        for column in range(columns):
            deviation[column] += abs((lists[row, column] & _RANK) - centre[column])
    swarms = np.zeros(len(edges) - 1)
    for swarm in range(len(swarms)):
        length = float(edges[swarm + 1] - edges[swarm])
        for column in range(edges[swarm], edges[swarm + 1]):
            swarms[swarm] += deviation[column] / particles
            centre[column] /= length
        swarms[swarm] /= _RANDOM_DEVIATION * length * length
    return swarms, centre


class Measures:
    """The records of all islands, with the centres that the diversity between them needs."""

    def __init__(self, islands: int) -> None:
        self.records = Records(islands)
        self.centres: list[Floats | None] = [None] * islands  # at the latest sample that was due
        self.last: list[Any] = [None] * islands  # the iteration and centre of the latest round

    def enter(self, epochs: Sequence[Measured], settings: Recording) -> None:
        own = [entry for epoch in epochs for entry in epoch.own]
        self.records.add_own(sorted(own, key=IN_TURN), settings)
        due = sorted((each for epoch in epochs for each in epoch.due), key=IN_TURN)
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
    known = {island: centre for island, centre in enumerate(centres) if centre is not None}
    if len(known) < 2:
        return []
    table = np.array(list(known.values()))
    deviations = np.abs(table - table.sum(axis=0) / len(table)).sum(axis=1)
    values = (deviations / (table.shape[1] * _RANDOM_DEVIATION)).round(4).tolist()
    return [
        Entry(iterations[island], island, BETWEEN, value)
        for island, value in zip(known, values, strict=True)
        if island in iterations
    ]
