"""Joining a Ray cluster or starting a private one, without disturbing the calling process.

Ray is imported only once a connection is wanted.
"""

import atexit
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from typing import TYPE_CHECKING

from swarmshop.distributed.cluster.discovery import allocated_nodes, is_connected, started_head
from swarmshop.distributed.cluster.quota import usable_cores
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.errors import InputError

if TYPE_CHECKING:
    from swarmshop.distributed.cluster.reservation import Reservation

_DRIVER_VARIABLES = {
    "RAY_BACKEND_LOG_LEVEL": "fatal",  # else native errors go to the terminal
    "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # A minute after losing its head, Ray would end this process without a word.
    "RAY_gcs_rpc_server_reconnect_timeout_s": "2000000",
}
_FAREWELL_SECONDS = 5


def has_cluster(address: str | None) -> bool:
    """Is there a Ray to join? `ray submit` and `ray job submit` say so through RAY_ADDRESS."""
    return is_connected() or _cluster_address(address) is not None


@contextmanager
def reserved(
    cluster: Cluster, workers: int | None, say: Callable[[str], None]
) -> Iterator["Reservation"]:
    """Be connected inside the block, and hold `workers` cores, or else all that are free."""
    joins = has_cluster(cluster.address)
    if not joins:
        mention_unused(cluster.address, 0, say)
        if cluster.nodes > 1:
            raise InputError(f"cluster.nodes={cluster.nodes} needs a cluster. Give its --address.")
    cores = workers or usable_cores()
    with connect(cluster.address, cores):
        from swarmshop.distributed.cluster.reservation import Reservation

        with Reservation(cluster, workers, say) as reservation:
            if not joins:  # all its cores are ours, however slow it is to grant them
                reservation.wait_until(
                    lambda nodes: sum(node.cores for node in nodes) >= cores, "Ray's cores"
                )
            elif workers is None:
                mention_unused(cluster.address, len(reservation.nodes), say)
            yield reservation


def mention_unused(address: str | None, nodes: int, say: Callable[[str], None]) -> None:
    """Say what a run leaves idle that has this many nodes of a cluster, or joins none."""
    if address == "local" or (not nodes and is_connected()):
        return
    if not nodes and (cluster := _cluster_address(address)):
        say(f"The Ray at {cluster} is not used, because the placement is local.")
    elif not nodes and (cluster := started_head()):
        say(f"The Ray at {cluster} is not used. To use it, add --address auto.")
    elif (allocated := allocated_nodes()) > max(nodes, 1):
        say(
            f"This SLURM job has {allocated} nodes, and the run uses {max(nodes, 1)}. "
            "`swarmshop cluster-file slurm.sh` prints a script for sbatch that uses them all."
        )


@contextmanager
def connect(address: str | None, cores: int | None) -> Iterator[None]:
    """Be connected to Ray inside the block: the caller's, a cluster's, or one with `cores` CPUs."""
    if is_connected():
        yield
        return
    with ExitStack() as connection:
        with _signals_deferred(), environment(_DRIVER_VARIABLES), _native_logs_dropped():
            from swarmshop.distributed.cluster import embedded, head, joining, private_names

            connection.enter_context(private_names.quieted())
            connection.enter_context(_ray_log_dropped())
            cluster = _cluster_address(address)
            if cluster is None:
                connection.enter_context(embedded.private_ray(cores))
            else:
                joining.join(cluster, "the address" if cluster == address else "RAY_ADDRESS")
            connection.callback(_disconnect, head.own_node())
        yield


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set variables inside the block. Afterwards they, and whatever Ray set, are as before."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


def _cluster_address(address: str | None) -> str | None:
    variable = os.environ.get("RAY_ADDRESS") or "local"
    # A dashboard's address, which `ray job submit` takes from the same variable, names no head.
    if address == "auto" and variable != "local" and "://" not in variable:
        return variable
    chosen = address or variable
    return None if chosen == "local" else chosen


def _disconnect(node: tuple[str, int]) -> None:
    import ray

    from swarmshop.distributed.cluster.greeting import silent

    with _signals_deferred():
        if silent([node], _FAREWELL_SECONDS):
            # Taking leave of a dead node ends the process, so that is left to Ray's exit handler.
            atexit.register(_flush)
        else:
            ray.shutdown()


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()


@contextmanager
def _ray_log_dropped() -> Iterator[None]:
    """`configure_logging=False` clears the handlers that it finds, and leaves Python's own."""
    log = logging.getLogger("ray")
    handlers, level, log.handlers = log.handlers, log.level, []
    log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        log.handlers = handlers
        log.setLevel(level)


@contextmanager
def _native_logs_dropped() -> Iterator[None]:
    """Drop what Ray's native code writes to standard error before it has a log file."""
    with ExitStack() as undo:
        stderr = undo.enter_context(os.fdopen(os.dup(2), "w", 1, errors="backslashreplace"))
        if sys.stderr is sys.__stderr__:
            undo.enter_context(redirect_stderr(stderr))
        undo.callback(os.dup2, stderr.fileno(), 2)
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 2)
        os.close(nowhere)
        yield


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Deliver Ctrl-C and SIGTERM after the block: a Ray cut short in it would be left half up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)
        for pending in dict.fromkeys(received):
            signal.raise_signal(pending)
