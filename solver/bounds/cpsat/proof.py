"""Proving a schedule the best: CP-SAT looks for a cheaper one until it knows that there is none."""

import time
from threading import Event, Thread
from typing import NamedTuple

from ortools.sat.python.cp_model import CpSolver

from swarmshop.solver.bounds.cpsat.model import ShopModel
from swarmshop.solver.bounds.cpsat.search import Listener, impossible, minimise, new_solver
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.schedule import Schedule

_PATIENCE = 0.25  # as a share of the time that is at stake
_LOOK = 0.02  # seconds between looks for a reason to begin again
# A literal for the order of each pair on a machine makes proofs several times shorter. The other
# settings turn off reasoning that then only repeats what those literals say.
_FOR_PROOFS = """
    use_strong_propagation_in_disjunctive: true
    use_precedences_in_disjunctive_constraint: false
    transitive_precedences_work_limit: 0
    new_linear_propagation: false
    use_sat_inprocessing: false
"""


class _Offer(NamedTuple):
    cost: int
    schedule: Schedule | None


class Proof:
    """A running search cannot be told of a better schedule, so each one means a new attempt."""

    def __init__(self, model: ShopModel, workers: int, seed: int, listener: Listener) -> None:
        self.model = model
        self.workers = workers
        self.seed = seed
        self.listener = listener
        self._offered = _Offer(NEVER, None)
        self._ceiling = NEVER  # the attempt looks for costs under this
        self._reached = NEVER  # the least cost that it knows of
        self._began = time.monotonic()

    def offer(self, schedule: Schedule) -> None:
        """Each must be cheaper than the last. Another thread may call this during `run`."""
        self._offered = _Offer(self.model.objective.cost_ticks(schedule), schedule)

    def run(self) -> None:
        """Until the least cost is known, which is the last bound that the listener hears."""
        while (least := self._attempt()) is None:
            pass
        if min(least, self._ceiling) == NEVER:
            raise impossible(self.model)
        self._on_bound(least)

    def _attempt(self) -> int | None:
        cost, schedule = self._offered
        self._ceiling = self._reached = min(cost, self._reached)
        if self.workers > 1 and schedule is not None and cost == self._ceiling:
            self.model.hint(schedule)  # the other workers search around it
            self.model.model.add(self.model.cost <= cost)
        elif self._ceiling < NEVER:
            self.model.model.add(self.model.cost < self._ceiling)
        solver = self._solver()
        over = Event()
        Thread(target=self._stop_if_outdone, args=(solver, over), daemon=True).start()
        try:
            listener = Listener(self._on_schedule, self._on_bound)
            return minimise(self.model, self.model.cost, solver, listener)
        finally:
            over.set()

    def _stop_if_outdone(self, solver: CpSolver, over: Event) -> None:
        """An attempt that has run for long may be nearly done, so it gets a while to finish.

        Attempts also grow longer, or a stream of offers would let none of them get going.
        """
        while self._offered.cost >= self._reached and not over.wait(_LOOK):
            pass
        over.wait(_PATIENCE * (time.monotonic() - self._began))
        while not over.wait(_LOOK):
            if self._offered.cost < self._reached:
                solver.stop_search()

    def _solver(self) -> CpSolver:
        solver = new_solver(self.workers, self.seed)
        objective = self.model.objective
        chooses = "alternative_start" in self.model.shop.features
        solver.parameters.merge_text_format(_FOR_PROOFS)
        # The linear relaxation pays where the cost is a sum of loads, and else only slows it.
        sums_loads = objective.uses("changeover") or (chooses and objective.uses("makespan"))
        solver.parameters.linearization_level = int(sums_loads)
        return solver

    def _on_schedule(self, schedule: Schedule) -> None:
        if (cost := self.model.objective.cost_ticks(schedule)) < self._reached:
            self._reached = cost
            self.listener.on_schedule(schedule)

    def _on_bound(self, bound: int) -> None:
        """CP-SAT's bound only holds under the ceiling."""
        self.listener.on_bound(min(bound, self._ceiling))
