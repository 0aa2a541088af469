"""What the work that has started leaves behind on each machine."""

import numpy as np

from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.schedule import Schedule


class StartedWork:
    """Arrays are [machines]."""

    def __init__(self, shop: Instance) -> None:
        table = shop.changeovers
        self.until = np.zeros(shop.machines, np.int64)  # when all of it has ended
        self.last_end = np.zeros(shop.machines, np.int64)  # earlier only if the facts overlap
        self.family = np.full(shop.machines, UNSET) if table is None else table.initial.copy()
        self.changeover = 0  # the time that it has taken
        if shop.progress is None:
            return
        facts = Schedule(shop, shop.progress.started.clip(0))
        finished = shop.progress.finished
        ops = np.flatnonzero(shop.started)
        ops = ops[np.lexsort((finished[ops], facts.starts[ops], facts.machines[ops]))]
        machine = facts.machines[ops]
        np.maximum.at(self.until, machine, finished[ops])
        is_last = np.diff(machine, append=UNSET) != 0
        self.last_end[machine[is_last]] = finished[ops[is_last]]
        if table is not None:
            family = table.family[facts.alternatives[ops]]
            before = np.where(np.roll(is_last, 1), table.initial[machine], np.roll(family, 1))
            self.changeover = sum(table.between(machine, before, family).tolist())
            self.family[machine[is_last]] = family[is_last]
