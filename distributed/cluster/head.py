"""Outliving Ray's head, and the node that this process is attached to.

Without its head, a call into Ray waits for ever. Without its node, one that touches the object
store ends the process on the spot, as `ray.shutdown` does. So we look before we call.
"""

from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from threading import Thread
from typing import TypeVar

import ray
from ray.exceptions import RayError

from swarmshop.distributed.cluster.greeting import Endpoint, silent
from swarmshop.solver.errors import RunError

T = TypeVar("T")

PATIENCE = 10.0  # where cluster.patience is not at hand


def ask(call: Callable[[], T], patience: float = PATIENCE) -> T:
    """The result of a call into Ray. If Ray fails, or its head falls silent, a RunError."""
    head, answer = _head(), Future[T]()

    def work() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    Thread(target=work, daemon=True).start()
    while wait([answer], 0.5).not_done:
        if silent([head], patience, answer.done):
            raise _lost("Ray's head", head)
    try:
        return answer.result()
    except (RayError, OSError) as error:
        raise RunError(f"Ray failed: {gist(error)}") from error


def require_head(patience: float, abandoned: Callable[[], bool] = lambda: False) -> None:
    """Raise a RunError unless both the head and this process's node answer."""
    head, node = _head(), own_node()
    if lost := silent({head, node}, patience, abandoned):
        raise _lost("Ray's head", head) if head in lost else _lost("This machine's Ray node", node)


def own_node() -> Endpoint:
    """The raylet's. Only the first call of a connection needs the head."""
    return _raylet(ray.get_runtime_context().get_node_id())


def gist(error: BaseException) -> str:
    """An error on one line. Ray's own can run to pages."""
    text = " ".join(str(error).partition("traceback:")[0].split())
    return f"{type(error).__name__}: {text[:400]}{'…' * (len(text) > 400)}"


@cache
def _raylet(node_id: str) -> Endpoint:
    entry = next(entry for entry in ask(ray.nodes) if entry["NodeID"] == node_id)
    return entry["NodeManagerAddress"], entry["NodeManagerPort"]


def _head() -> Endpoint:
    if not ray.is_initialized():  # a thread that outlasts the run would make Ray start itself
        raise RunError("The connection to Ray has been closed.")
    host, _, port = ray.get_runtime_context().gcs_address.rpartition(":")
    return host.strip("[]").removeprefix("::ffff:"), int(port)


def _lost(what: str, server: Endpoint) -> RunError:
    return RunError(
        f"{what} at {server[0]}:{server[1]} no longer answers, and the run cannot go on without "
        "it. Start Ray again; a run that had --out goes on from there (a solve with --resume)."
    )
