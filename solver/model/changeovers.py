"""The time that a machine needs between operations of different families."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import MAX_CHANGEOVER_CELLS, UNSET

ANY = -2  # in a rule: any family but the one on the other side


class Rule(NamedTuple):
    machine: int  # UNSET for every machine
    before: int  # a family, ANY, or UNSET for the machine's first operation
    after: int  # a family or ANY
    duration: int


class Changeovers(NamedTuple):
    """Families that no rule names share the last *kind*, which keeps the matrices small."""

    family: Ints  # [alternatives]
    initial: Ints  # [machines] the family that each is set up for at first, or UNSET
    kind: Ints  # [families]
    matrix_of: Ints  # [machines]
    matrices: Ints  # [matrices, kinds + 1, kinds] from, to; the last row is from nothing
    names: tuple[str, ...]  # [families]

    @classmethod
    def from_rules(
        cls, rules: Iterable[Rule], family: Ints, initial: Ints, names: Sequence[str]
    ) -> "Changeovers":
        """A rule that names the machine wins; then one that names `before`; then `after`."""
        ranked = sorted(rules, key=lambda r: (r.machine >= 0, r.before != ANY, r.after != ANY))
        named = sorted({each for rule in ranked for each in (rule.before, rule.after) if each >= 0})
        kinds = len(named) + 1
        kind = np.full(len(names), len(named))
        kind[named] = np.arange(len(named))
        own = sorted({rule.machine for rule in ranked} - {UNSET})
        if (cells := (len(own) + 1) * (kinds + 1) * kinds) > MAX_CHANGEOVER_CELLS:
            raise InputError(
                f"Changeovers between {len(named):,} families need {cells:,} entries, which is "
                f"more than the limit of {MAX_CHANGEOVER_CELLS:,}. Use fewer families."
            )
        matrix_of = np.zeros(len(initial), np.int64)
        matrix_of[own] = np.arange(1, len(own) + 1)
        matrices = np.zeros((len(own) + 1, kinds + 1, kinds), np.int64)
        every = np.arange(kinds)
        for machine, before, after, duration in ranked:
            which = slice(None) if machine == UNSET else slice(m := matrix_of[machine], m + 1)
            first = every if before == ANY else [kinds if before == UNSET else kind[before]]
            rows, columns = np.meshgrid(first, every if after == ANY else [kind[after]])
            applies = (rows != columns) | (rows == kinds - 1) | (ANY not in (before, after))
            matrices[which, rows[applies], columns[applies]] = duration
        return cls(np.array(family), np.array(initial), kind, matrix_of, matrices, tuple(names))

    def scaled(self, factor: int) -> "Changeovers":
        return self._replace(matrices=self.matrices * factor)

    def between(self, machine: Ints, before: Ints, after: Ints) -> Ints:
        """The times between these families; `before` is UNSET for a first operation."""
        unnamed = self.matrices.shape[2] - 1
        row = np.where(before == UNSET, unnamed + 1, self.kind[before])
        time = self.matrices[self.matrix_of[machine], row, self.kind[after]]
        return np.where((before == after) & (row == unnamed), 0, time)
