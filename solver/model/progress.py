"""What has already happened in a shop, and what was planned before."""

from typing import Any, NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.ticks import scaled


class Progress(NamedTuple):
    """Arrays are [operations], with UNSET where there is nothing to say.

    A started operation is a fact. It has one alternative, runs from `started` to `finished`, and
    no rule judges it; it holds its machine, leaves its family there and passes on its wait. All
    other work starts at `now` or later, and after the started work on its machine.
    """

    now: int
    started: Ints
    finished: Ints  # for work that is still running, when it will end
    prepared: Flags  # its changeover on `previous_machine` had begun, so it may lie before `now`
    prepared_since: Ints  # when that changeover began, or 0
    previous_machine: Ints  # in the earlier plan
    previous_start: Ints
    replans: bool = False  # there is an earlier plan, and a result counts what moved

    @classmethod
    def blank(cls, operations: int, now: int = 0) -> "Progress":
        return cls(
            now=now,
            started=np.full(operations, UNSET),
            finished=np.full(operations, UNSET),
            prepared=np.zeros(operations, np.bool_),
            prepared_since=np.zeros(operations, np.int64),
            previous_machine=np.full(operations, UNSET),
            previous_start=np.full(operations, UNSET),
        )

    @property
    def columns(self) -> list[Ints | Flags]:
        return [
            self.started,
            self.finished,
            self.prepared,
            self.prepared_since,
            self.previous_machine,
            self.previous_start,
        ]

    def changeover_release(self, operation: Any, machine: Any) -> Any:
        """The earliest that its changeover on this machine may begin. Both may be arrays."""
        has_begun = self.prepared[operation] & (self.previous_machine[operation] == machine)
        return np.where(has_begun, self.prepared_since[operation], self.now)

    def scaled(self, factor: int) -> "Progress":
        return self._replace(
            now=self.now * factor,
            started=scaled(self.started, factor, UNSET),
            finished=scaled(self.finished, factor, UNSET),
            prepared_since=self.prepared_since * factor,
            previous_start=scaled(self.previous_start, factor, UNSET),
        )
