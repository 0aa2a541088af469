"""Ctrl-C and SIGTERM as a request to stop, so that the best schedule so far is kept."""

import signal
import threading
from typing import Any, Self


class Interruption:
    """Until the search first asks, there is nothing to keep, and a signal interrupts as usual."""

    def __init__(self, *, pass_on_sigterm: bool = False) -> None:
        """Inside a caller's program, SIGTERM is only put off, since it is meant for all of it."""
        self.received = False
        self._pass_on_sigterm, self._terminated = pass_on_sigterm, False
        self._watched = False
        self._handlers: dict[int, Any] = {}

    def __call__(self) -> bool:
        self._watched = True
        return self.received

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                self._handlers[number] = signal.signal(number, self._receive)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        if self._terminated and self._pass_on_sigterm:
            signal.raise_signal(signal.SIGTERM)

    def _receive(self, number: int, _: object) -> None:
        self.received = True
        self._terminated |= number == signal.SIGTERM
        if not self._watched:
            raise KeyboardInterrupt
