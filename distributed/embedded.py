"""The private Ray that a run starts for itself: on loopback, quick to start, gone afterwards."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from unittest.mock import patch

import ray
from ray._private import services
from ray._private.node import Node

from swarmshop.solver.errors import RunError

_CLOSED_PORT = "http://127.0.0.1:9"
_PROXIES = {
    "http_proxy": _CLOSED_PORT,
    "https_proxy": _CLOSED_PORT,
    "no_proxy": "127.0.0.1,localhost,::1",
}
VARIABLES = {
    # Ray asks the cloud metadata addresses where it is. Such requests end at a closed port.
    **_PROXIES,
    **{name.upper(): value for name, value in _PROXIES.items()},
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # listen on loopback only; works on Linux too
    "RAY_enable_metrics_collection": "0",
    # Dozens of actors share the cores, so none needs a pool of threads for linear algebra.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}
_LONGEST_PARENT = 20  # Ray's sockets lie deep in its folder, and their paths must fit in 107 bytes


@contextmanager
def private_ray(cores: int | None) -> Iterator[None]:
    """Start Ray and connect to it. The caller restores the environment and shuts Ray down."""
    os.environ.update(VARIABLES)
    parent = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    with tempfile.TemporaryDirectory(
        prefix="swarmshop-",
        dir=parent if len(os.fsencode(parent)) <= _LONGEST_PARENT else "/tmp",
        ignore_cleanup_errors=True,
    ) as folder:
        try:
            with _lean_start():
                ray.init(
                    "local",
                    num_cpus=cores,
                    num_gpus=0,
                    include_dashboard=False,
                    log_to_driver=False,
                    _temp_dir=folder,
                )
        except Exception as error:
            raise RunError(
                f"Ray did not start: {error}\nTo run without Ray, use --placement local."
            ) from error
        yield


@contextmanager
def _lean_start() -> Iterator[None]:
    with ExitStack() as patches:
        # Ray read this variable when it was imported.
        patches.enter_context(patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False))
        # One node needs no autoscaler, no forwarding of logs and no server for usage statistics.
        for service in ("start_monitor", "start_log_monitor", "start_api_server"):
            patches.enter_context(patch.object(Node, service, lambda *_, **__: None))
        if sys.platform == "linux":
            # A signal to our process group must spare Ray, which holds the best schedule. Linux
            # ends these processes when we die; elsewhere Ray needs the shared group for that.
            apart = partial(services.ConsolePopen, start_new_session=True)
            patches.enter_context(patch.object(services, "ConsolePopen", apart))
        yield
