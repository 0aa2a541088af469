"""The process in which CP-SAT runs. Its parent is at the other end of its input and output."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Lock, Thread
from traceback import print_exc
from typing import Any

from swarmshop.solver.errors import InfeasibleError, NoScheduleError
from swarmshop.solver.model.schedule import Schedule


def main() -> None:
    inbox: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_listen, args=(inbox,), daemon=True).start()
    send = _sender()

    from swarmshop.solver.bounds.cpsat import proof, search
    from swarmshop.solver.bounds.cpsat.model import ShopModel

    role, shop, objective, workers, seed = inbox.get()
    listener = search.Listener(
        lambda found: send("schedule", (found.starts, found.chosen, found.turns)),
        lambda bound: send("bound", bound),
    )
    try:
        model = ShopModel(shop, objective)
        send("ready", None)
        if role == "baseline":
            search.solve(model, search.new_solver(workers, seed), listener)
        else:
            attempts = proof.Proof(model, workers, seed, listener)

            def pass_on() -> None:
                while True:
                    attempts.offer(Schedule(shop, *inbox.get()))

            Thread(target=pass_on, daemon=True).start()
            attempts.run()
    except NoScheduleError as error:
        send("infeasible" if isinstance(error, InfeasibleError) else "error", str(error))
    else:
        send("done", None)


def _listen(inbox: SimpleQueue[Any]) -> None:
    """The input ends when the parent does, however that came about."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    os._exit(0)


def _sender() -> Callable[[str, object], None]:
    pipe, sending = os.fdopen(os.dup(1), "wb"), Lock()  # CP-SAT calls back from several threads
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a library prints must not get between

    def send(kind: str, content: object) -> None:
        with sending, suppress(OSError):
            pickle.dump((kind, content), pipe)
            pipe.flush()

    return send


if __name__ == "__main__":
    try:
        main()
    except Exception:
        print_exc()
    os._exit(0)  # Python cannot shut down while a thread reads its input
