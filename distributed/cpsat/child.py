"""The process in which CP-SAT runs. Its parent is in cpsat.py, at the other end of a socket."""

import os
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from threading import Lock, Thread

from swarmshop.solver.errors import RunError


def main(parent: Connection) -> None:
    shop, options = parent.recv()
    Thread(target=_exit_with, args=(parent,), daemon=True).start()
    sending = Lock()  # CP-SAT calls back from several threads

    def send(kind: str, value: object = None) -> None:
        with sending, suppress(OSError):
            parent.send((kind, value))

    from swarmshop.solver.bounds.cpsat import build_model, search

    model = build_model(shop)
    send("ready")
    try:
        search(
            shop,
            model,
            **options,
            on_schedule=lambda starts: send("schedule", starts),
            on_bound=lambda bound: send("bound", bound),
        )
    except RunError as error:
        send("error", str(error))
    else:
        send("done")


def _exit_with(parent: Connection) -> None:
    """The parent sends nothing more, so this read ends only when the parent does."""
    with suppress(EOFError, OSError):
        parent.recv_bytes()
    os._exit(0)


if __name__ == "__main__":
    with suppress(EOFError, OSError):  # the parent died before it had sent the shop
        main(Connection(int(sys.argv[1])))
