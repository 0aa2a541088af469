"""Showing a solve on standard error: a live bar on a terminal, plain lines anywhere else."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from swarmshop.runs.running import Progress


@contextmanager
def showing() -> Iterator[Callable[[Progress], None]]:
    """Inside the block, the run's notices are shown too."""
    log, handler = logging.getLogger("swarmshop"), _Notices()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        with _bar() if sys.stderr.isatty() else _lines() as show:
            yield show
    finally:
        log.removeHandler(handler)
        log.propagate = True


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr, flush=True)  # the bar redirects sys.stderr


@contextmanager
def _lines() -> Iterator[Callable[[Progress], None]]:
    """The first schedule, then at most a line a second, and at least one every half minute."""
    last: Progress | None = None

    def show(progress: Progress) -> None:
        nonlocal last
        pause = inf if last is None else progress.seconds - last.seconds
        if pause >= (
            30 if last and (progress.cost, progress.makespan) == (last.cost, last.makespan) else 1
        ):
            last = progress
            print(_describe(progress), file=sys.stderr, flush=True)

    yield show


@contextmanager
def _bar() -> Iterator[Callable[[Progress], None]]:
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.SpinnerColumn(), rich.BarColumn(20), rich.TextColumn("{task.description}"))
    console = Console(file=sys.stderr, soft_wrap=True)
    with rich.Progress(*columns, console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("starting", total=1)
        yield lambda now: bar.update(task, completed=now.spent, description=_describe(now))


def _describe(now: Progress) -> str:
    cost = "" if now.objective == "makespan" else f"cost {now.cost}  "
    return f"{now.seconds:6.1f} s  iteration {now.iterations:,}  {cost}makespan {now.makespan}"
