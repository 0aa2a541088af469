"""Joining a Ray cluster or starting a private one, without disturbing the calling process.

Ray is imported only once a connection is wanted.
"""

import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stderr
from unittest.mock import patch

_DRIVER_VARIABLES = {"RAY_BACKEND_LOG_LEVEL": "fatal"}  # else native errors go to the terminal


def has_cluster(address: str | None) -> bool:
    """Is there a Ray to join? `ray submit` and `ray job submit` say so through RAY_ADDRESS."""
    return _is_connected() or _cluster_address(address) is not None


@contextmanager
def connect(address: str | None, cores: int | None) -> Iterator[None]:
    """Be connected to Ray inside the block: the caller's, a cluster's, or one with `cores` CPUs."""
    if _is_connected():
        yield
        return
    with ExitStack() as connection:
        with _signals_deferred(), environment(_DRIVER_VARIABLES), _native_logs_dropped():
            from swarmshop.distributed.cluster import embedded, joining

            connection.enter_context(_ray_subdued())
            cluster = _cluster_address(address)
            if cluster is None:
                connection.enter_context(embedded.private_ray(cores))
            else:
                joining.join(cluster, "the address" if address else "RAY_ADDRESS")
            connection.callback(_disconnect)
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


def _is_connected() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


def _cluster_address(address: str | None) -> str | None:
    chosen = address or os.environ.get("RAY_ADDRESS") or "local"
    return None if chosen == "local" else chosen


def _disconnect() -> None:
    import ray

    with _signals_deferred():
        ray.shutdown()


@contextmanager
def _ray_subdued() -> Iterator[None]:
    """Turn off what Ray does to a driver unasked. It has no public switches for these."""
    with (
        patch("ray._private.worker._worker_logs_enabled", False),  # the raylet's notices, on stdout
        patch("ray._private.utils.set_sigterm_handler", lambda handler: None),
        patch("ray._private.ray_constants.RAY_DISABLE_FAILURE_SIGNAL_HANDLER", True),
        patch("ray._private.ray_constants.RAY_ENABLE_UV_RUN_RUNTIME_ENV", False),
        patch("ray._private.worker.setup_logger", lambda *_: None),
        patch.object(logging.getLogger("ray"), "handlers", [logging.NullHandler()]),
    ):
        yield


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
