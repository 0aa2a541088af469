"""Time-outs that a stalled machine does not trip."""

import time


class Countdown:
    """A time-out for which this process has to be awake.

    When a machine stalls, the process that we wait for stalls with us, and by the clock it would
    seem to have been silent. So the time between two looks counts for no more than `step`, and
    a caller should look at least that often.
    """

    def __init__(self, seconds: float) -> None:
        self.step = seconds / 4
        self._left = seconds
        self._looked_at = time.monotonic()

    def is_over(self) -> bool:
        now = time.monotonic()
        self._left -= min(now - self._looked_at, self.step)
        self._looked_at = now
        return self._left <= 0
