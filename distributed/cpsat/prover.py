"""CP-SAT beside the swarms: it takes their schedules, and hands back bounds and better ones."""

import logging
from typing import Self

from swarmshop.distributed.cpsat.connection import Child, require_ortools
from swarmshop.solver.errors import InfeasibleError
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations

log = logging.getLogger("swarmshop")


class Prover:
    """A context manager, none of whose methods waits. If CP-SAT fails, the run goes on alone."""

    def __init__(self, instance: Instance, objective: Objective, *, workers: int, seed: int):
        require_ortools("--prove")
        self.instance, self.objective = instance, objective
        self.failure: str | None = None
        self._task: object = ("prover", instance, objective, workers, seed)
        self._bound, self._cost = 0, NEVER  # the latter of the best schedule on either side
        self._listening = True

    def __enter__(self) -> Self:
        self._child = Child()
        return self

    def __exit__(self, *_: object) -> None:
        self._child.close()

    def offer(self, schedule: Schedule) -> None:
        """A feasible schedule. From now on, CP-SAT need only look for cheaper ones."""
        self._begin()
        if self._is_better(schedule) and self._listening:
            self._child.send((schedule.starts, schedule.chosen, schedule.turns))

    def poll(self) -> tuple[int, Schedule | None]:
        """The bound in cost ticks, and a new schedule if it is cheaper than all before it.

        A proof that the shop has no schedule is raised as an `InfeasibleError`.
        """
        self._begin()
        found = None
        while self._listening and (message := self._child.receive(0)):
            match message:
                case "bound", bound:
                    self._bound = max(self._bound, bound)
                case "schedule", columns:
                    found = Schedule(self.instance, *columns)
                case "done", _:
                    self._listening = False
                case "infeasible", text:
                    if self._cost == NEVER:
                        raise InfeasibleError(text)
                    self._bound = NEVER  # A schedule refutes it, so it is dropped below.
                case (("error" | "died"), text):
                    self._give_up(text)
        if found is not None and (violations(found) or not self._is_better(found)):
            found = None
        if self._bound > self._cost:
            self._bound = 0
            self._give_up("CP-SAT's bound is above the cost of a schedule, so it is not used.")
        return self._bound, found

    def _begin(self) -> None:
        """Not before the search does, so that all of CP-SAT's work is on the run's clock."""
        if self._task is not None:
            self._child.send(self._task)
            self._task = None

    def _is_better(self, schedule: Schedule) -> bool:
        before, self._cost = self._cost, min(self._cost, self.objective.cost_ticks(schedule))
        return self._cost < before

    def _give_up(self, cause: str) -> None:
        self.failure, self._listening = f"{cause} The search goes on without a proof.", False
        self._child.process.kill()
        log.warning("%s", self.failure)
