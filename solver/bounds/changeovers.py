"""Changeovers that no sequence avoids: a machine must get into each family that it runs."""

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.groups import Group, alternatives_of, cells, single_machines
from swarmshop.solver.bounds.started import StartedWork
from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER


class LeastChangeovers:
    def __init__(self, shop: Instance, table: Changeovers) -> None:
        self.shop = shop
        self.table = table
        started = StartedWork(shop)
        self.past = started.changeover
        # [alternatives] the least changeover to it from another family, and as its machine's next
        self.entry = self._entries()
        self.first = table.between(shop.machine, started.family[shop.machine], table.family)

    def within(self, group: Group) -> int:
        """Between the group's operations. Each machine may begin in one family."""
        entry = np.sort(self._by_family(group, self.entry))
        return sum(entry[: -len(group.machines)].tolist())

    def total(self) -> int:
        """In the whole schedule."""
        parts = (single_machines(self.shop), cells(self.shop))
        return self.past + max(sum(map(self._from_the_start, part)) for part in parts)

    def _from_the_start(self, group: Group) -> int:
        entry = self._by_family(group, self.entry)
        saved = np.sort(np.maximum(entry - self._by_family(group, self.first), 0))
        return sum(entry.tolist()) - sum(saved[-len(group.machines) :].tolist())

    def _by_family(self, group: Group, times: Ints) -> Ints:
        """The least of the times in each family that the group is sure to run."""
        alternatives, places = alternatives_of(self.shop, group.operations)
        family = self.table.family[alternatives]
        low = np.minimum.reduceat(family, places)
        high = np.maximum.reduceat(family, places)
        families, index = np.unique(low[low == high], return_inverse=True)
        least = np.full(len(families), NEVER)
        np.minimum.at(least, index, np.minimum.reduceat(times[alternatives], places)[low == high])
        return least

    def _entries(self) -> Ints:
        table = self.table
        kinds = self.table.matrices.shape[2]
        matrix = table.matrix_of[self.shop.machine]
        kind = table.kind[table.family]
        used = np.zeros((len(table.matrices), kinds), np.bool_)
        used[matrix, kind] = True
        other = ~np.eye(kinds, dtype=np.bool_)
        other[-1, -1] = (table.kind[np.unique(table.family)] == kinds - 1).sum() > 1
        least = table.matrices[:, :-1].min(axis=1, where=used[:, :, None] & other, initial=NEVER)
        entries: Ints = np.where(least < NEVER, least, table.matrices.max())[matrix, kind]
        return entries
