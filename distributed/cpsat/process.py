"""Running the CP-SAT baseline in a child process, the only sure way to make it stop in time."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from multiprocessing.connection import Connection, Pipe

from swarmshop.solver.errors import InputError, NoScheduleError, RunError
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.schedule import Schedule


def require_ortools() -> None:
    if find_spec("ortools") is None:
        raise InputError(
            "The CP-SAT baseline needs OR-Tools, which is not installed. "
            "Install swarmshop's `cpsat` extra, or: pip install ortools"
        )


def solve_with_cpsat(
    instance: Instance, *, time_limit: float, workers: int, seed: int, stop_at: int | None
) -> Outcome:
    """The best schedule after `time_limit` seconds of search, or the first within `stop_at`."""
    require_ortools()
    search = _Search(instance, time_limit, stop_at)
    failure = None
    try:
        with _child() as child:
            child.send((instance, {"time_limit": time_limit, "workers": workers, "seed": seed}))
            child.recv()  # the model is built, and the search begins
            stopped_by = search.follow(child)
    except KeyboardInterrupt:
        if search.best is None:
            raise
        stopped_by = "interrupted"
    except (EOFError, OSError):
        stopped_by, failure = "failure", "CP-SAT's process died, perhaps for lack of memory."
    if search.best is None:
        if failure:
            raise RunError(failure)
        raise NoScheduleError(
            f"CP-SAT found no schedule for {instance.name} in {time_limit:g} s. "
            "Give it a longer stop.time_limit."
        )
    return Outcome(
        search.best,
        stopped_by,
        search.seconds,
        search.trace,
        lower_bound=search.bound,
        workers=workers,
        failure=failure,
    )


class _Search:
    """What the child has reported so far."""

    def __init__(self, instance: Instance, time_limit: float, stop_at: int | None) -> None:
        self.instance = instance
        self.time_limit = time_limit
        self.stop_at = stop_at
        self.best: Schedule | None = None
        self.trace: list[Improvement] = []
        self.bound = 0
        self.seconds = 0.0

    def follow(self, child: Connection) -> str:
        """Listen until there is a reason to stop, and return that reason."""
        began = time.monotonic()
        try:
            while not (reason := self._reached()):
                has_news = child.poll(min(self.time_limit - self.seconds, 60))
                self.seconds = time.monotonic() - began
                if self.seconds >= self.time_limit:
                    return "time_limit"
                match child.recv() if has_news else None:
                    case "schedule", starts:
                        self._offer(Schedule(self.instance, starts))
                    case "bound", bound:
                        self.bound = max(self.bound, bound)
                    case "error", message:
                        raise RunError(message)
                    case "done", _:
                        return "time_limit"
            return reason
        finally:
            self.seconds = time.monotonic() - began

    def _offer(self, schedule: Schedule) -> None:
        makespan = schedule.makespan_ticks
        if self.best is None or makespan < self.best.makespan_ticks:
            self.best = schedule
            self.trace.append(Improvement(self.seconds, 0, 0, 0, makespan, makespan))

    def _reached(self) -> str | None:
        if not self.trace:
            return None
        makespan = self.trace[-1].makespan
        if makespan <= self.bound:
            return "lower_bound"
        if self.stop_at is not None and makespan <= self.stop_at:
            return "lower_bound" if makespan == self.instance.known.lower else "target"
        return None


@contextmanager
def _child() -> Iterator[Connection]:
    ours, theirs = Pipe()
    with ours:
        with theirs:
            process = subprocess.Popen(
                [sys.executable, "-Pm", "swarmshop.distributed.cpsat.child", str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        try:
            yield ours
        finally:
            process.kill()
            process.wait()
