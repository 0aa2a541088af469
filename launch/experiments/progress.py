"""What an experiment prints: a bar of its progress, or occasional lines, and plain tables."""

import sys
import time
from collections.abc import Iterator
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

_LINE_SECONDS = 10


class Counters:
    def __init__(self, total: int, done: int) -> None:
        self._total = total
        self._done = self._done_before = done
        self._failed = 0
        self._began = self._last_line = time.monotonic()
        console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._bar = Progress(
            BarColumn(),
            TextColumn("{task.description}"),
            console=console,
            refresh_per_second=2,
            disable=not (sys.stderr.isatty() and console.is_interactive),
        )
        self._task = self._bar.add_task(self._status(), total=total, completed=done)

    def __enter__(self) -> "Counters":
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def count(self, *, failed: bool) -> None:
        self._failed += failed
        self._done += not failed
        ended, now = self._done + self._failed, time.monotonic()
        if not self._bar.disable:
            self._bar.update(self._task, completed=ended, description=self._status())
            return
        # A long experiment prints less and less often, so that its log stays short.
        is_due = now - self._last_line >= max(_LINE_SECONDS, (now - self._began) / 20)
        if is_due or ended in (self._done_before + 1, self._total):
            self._last_line = now
            say(self._status())

    def _status(self) -> str:
        parts = [f"{self._done:,}/{self._total:,} runs done"]
        if self._failed:
            parts.append(f"{self._failed:,} failed")
        ended = self._done + self._failed
        if self._done_before < ended < self._total:
            pace = (time.monotonic() - self._began) / (ended - self._done_before)
            parts.append(f"about {timedelta(seconds=round(pace * (self._total - ended)))} left")
        return ", ".join(parts)


def say(line: str) -> None:
    """One line on standard error. While there is a bar, Rich puts the line above it."""
    shown = (c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in line)
    print("".join(shown), file=sys.stderr, flush=True)


def aligned(rows: list[list[str]], *, text_columns: int) -> Iterator[str]:
    """A table whose first columns are text and whose others are numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
