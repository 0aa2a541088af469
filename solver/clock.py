"""Search time."""

from math import inf
from time import monotonic


class Clock:
    """Seconds of search, with the time limit and a switch that ends the search at once.

    Sent to another process, it runs on from its reading, so hosts need not agree on the time.
    """

    def __init__(self, limit: float | None = None, elapsed: float = 0.0) -> None:
        self.limit = inf if limit is None else limit
        self.halted = False
        self._zero = monotonic() - elapsed

    @property
    def elapsed(self) -> float:
        return monotonic() - self._zero

    @property
    def is_up(self) -> bool:
        return self.halted or monotonic() - self._zero >= self.limit

    def charge(self, seconds: float) -> None:
        """Say how long some work takes on an ordinary core. Only an emulated clock heeds it."""

    def __reduce__(self) -> tuple[type["Clock"], tuple[float, float]]:
        return Clock, (0.0 if self.halted else self.limit, self.elapsed)
