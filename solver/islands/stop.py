"""When a search ends."""

from dataclasses import dataclass

from swarmshop.solver.checks import within
from swarmshop.solver.errors import InputError

LIMITS = ("time_limit", "iterations", "evaluations")
SHORTEST = 0.001  # time limit, in seconds


@dataclass
class Stop:
    """Whichever comes first."""

    time_limit: float | None = None  # seconds of search
    iterations: int | None = None
    evaluations: int | None = None  # shared equally among the islands
    target: int | float | None = None  # a makespan that is good enough, in the shop's own units
    stagnation: int | None = None  # iterations without a better schedule

    def __post_init__(self) -> None:
        within("stop.time_limit", self.time_limit, SHORTEST)
        within("stop.iterations", self.iterations, 1)
        within("stop.evaluations", self.evaluations, 1)
        within("stop.target", self.target, 0)
        within("stop.stagnation", self.stagnation, 1)
        if all(getattr(self, limit) is None for limit in LIMITS):
            raise InputError(
                "A run needs a limit. Set stop.time_limit, stop.iterations or stop.evaluations."
            )

    @property
    def is_counted(self) -> bool:
        """Then nothing in the search depends on the clock or on the number of cores."""
        return self.iterations is not None or self.evaluations is not None

    def exhausted(self, iterations: int, evaluations: int, stagnant: int) -> str | None:
        """The name of the count that has run out, if one has."""
        if self.iterations is not None and iterations >= self.iterations:
            return "iterations"
        if self.evaluations is not None and evaluations >= self.evaluations:
            return "evaluations"
        if self.stagnation is not None and stagnant >= self.stagnation:
            return "stagnation"
        return None

    def spent(self, iterations: int, evaluations: int, seconds: float) -> float:
        """The share of the budget that is used, from 0 to 1."""
        if not self.is_counted:
            return min(seconds / (self.time_limit or 1), 1.0)
        counts = ((iterations, self.iterations), (evaluations, self.evaluations))
        return min(max(used / limit for used, limit in counts if limit), 1.0)
