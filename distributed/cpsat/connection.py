"""A child process for CP-SAT, the only sure way to make it stop, and the talk with it."""

import pickle
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from swarmshop.solver.errors import InputError

Message = tuple[str, Any]  # its kind and its content

DIED = "CP-SAT's process died, perhaps for lack of memory."


def require_ortools(user: str = "The CP-SAT baseline") -> None:
    if find_spec("ortools") is None:
        raise InputError(
            f"{user} needs OR-Tools, which is not installed. "
            "Install swarmshop's `cpsat` extra, or: pip install ortools"
        )


class Child:
    """Threads do the reading and writing, so a child that is stuck holds nobody up."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-Pm", "swarmshop.distributed.cpsat.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self._inbox: SimpleQueue[Message] = SimpleQueue()
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        self._threads = [Thread(target=each, daemon=True) for each in (self._read, self._write)]
        for thread in self._threads:
            thread.start()

    def send(self, content: object) -> None:
        self._outbox.put(pickle.dumps(content))

    def receive(self, seconds: float) -> Message | None:
        """The next message, if one comes in time. The very last is of the kind `died`."""
        try:
            return self._inbox.get(timeout=max(seconds, 0))
        except Empty:
            return None

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._outbox.put(b"")
        for thread in self._threads:
            thread.join()

    def _read(self) -> None:
        assert self.process.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError), self.process.stdout as pipe:
            while True:
                self._inbox.put(pickle.load(pipe))
        self._inbox.put(("died", DIED))

    def _write(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as pipe:
            while data := self._outbox.get():
                pipe.write(data)
                pipe.flush()
