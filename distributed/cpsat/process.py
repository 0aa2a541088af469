"""The CP-SAT baseline: one search from nothing, which ends at its time limit."""

import time
from contextlib import closing

from swarmshop.distributed.cpsat.connection import DIED, Child
from swarmshop.distributed.cpsat.connection import require_ortools as require_ortools
from swarmshop.solver.errors import NoScheduleError, RunError
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import MAKESPAN, Objective
from swarmshop.solver.model.schedule import Schedule


def solve_with_cpsat(
    instance: Instance,
    *,
    objective: Objective = MAKESPAN,
    time_limit: float,
    workers: int,
    seed: int,
    stop_at: int | None,
) -> Outcome:
    """The best schedule after `time_limit` seconds of search, or the first within `stop_at`.

    `stop_at` is in cost ticks. The time to build the model does not count.
    """
    require_ortools()
    search = _Search(instance, objective, time_limit, stop_at)
    try:
        with closing(Child()) as child:
            child.send(("baseline", instance, objective, workers, seed))
            stopped_by = search.follow(child)
    except KeyboardInterrupt:
        if search.best is None:
            raise
        stopped_by = "interrupted"
    if search.best is None:
        if stopped_by == "failure":
            raise RunError(DIED)
        raise NoScheduleError(
            f"CP-SAT found no schedule for {instance.name} in {time_limit:g} s. "
            "Give it a longer stop.time_limit."
        )
    return Outcome(
        search.best,
        stopped_by,
        search.seconds,
        search.trace,
        objective=objective,
        lower_bound=search.bound if objective.is_makespan else 0,
        cost_bound=search.bound,
        workers=workers,
        failure=DIED if stopped_by == "failure" else None,
    )


class _Search:
    """What the child has reported so far."""

    def __init__(
        self, instance: Instance, objective: Objective, time_limit: float, stop_at: int | None
    ) -> None:
        self.instance, self.objective = instance, objective
        self.time_limit, self.stop_at = time_limit, stop_at
        self.best: Schedule | None = None
        self.trace: list[Improvement] = []
        self.bound = 0
        self._began: float | None = None  # once the model is built
        self.seconds = 0.0

    def follow(self, child: Child) -> str:
        """Listen until there is a reason to stop, and return that reason."""
        try:
            while self.stop_at is None or not self.trace or self.trace[-1].cost > self.stop_at:
                left = 60 if self._began is None else self.time_limit - self.seconds
                message = child.receive(min(left, 60))
                if self._tick() >= self.time_limit:
                    return "time_limit"
                match message:
                    case "ready", _:
                        self._began = time.monotonic()
                    case "schedule", columns:
                        self._offer(Schedule(self.instance, *columns))
                    case "bound", bound:
                        self.bound = max(self.bound, bound)
                    case (("error" | "infeasible"), text):
                        raise NoScheduleError(text)
                    case "done", _:
                        return "lower_bound"
                    case "died", _:
                        return "failure"
            return "lower_bound" if self.trace[-1].cost <= self.bound else "target"
        finally:
            self._tick()

    def _tick(self) -> float:
        self.seconds = 0.0 if self._began is None else time.monotonic() - self._began
        return self.seconds

    def _offer(self, schedule: Schedule) -> None:
        if self.best is None or self._rank(schedule) < self._rank(self.best):
            self.best, (cost, _, makespan) = schedule, self._rank(schedule)
            self.trace.append(Improvement(self.seconds, 0, 0, 0, makespan, cost))

    def _rank(self, schedule: Schedule) -> tuple[int, int, int]:
        moved = int(schedule.moved.sum())
        return self.objective.cost_ticks(schedule), moved, schedule.makespan_ticks
