"""A process that compiles kernels into the cache. It writes a line for each that it is sent."""

import gc
import os
import pickle
import sys
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import NoReturn


def main() -> NoReturn:
    gc.disable()  # the process is short-lived, and collecting slows the compiler
    inbox: SimpleQueue[tuple[str, str, bytes]] = SimpleQueue()
    Thread(target=_listen, args=(inbox,), daemon=True).start()
    answers = os.dup(1)
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    while True:
        module, name, signature = inbox.get()
        getattr(import_module(module), name).compile(pickle.loads(signature))
        os.write(answers, b"\n")


def _listen(inbox: SimpleQueue[tuple[str, str, bytes]]) -> None:
    """The input ends when the parent does, however that came about."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    os._exit(0)


if __name__ == "__main__":
    try:
        main()
    finally:
        os._exit(1)  # The parent then compiles for itself, and meets any error in its own process.
