"""The private Ray that a run starts for itself: on loopback, quick to start, gone afterwards."""

import os
import secrets
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import DEFAULT, patch

import ray
from ray._private import services
from ray._private.node import Node
from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]

from swarmshop.solver.errors import RunError

_CLOSED_PORT = "http://127.0.0.1:9"
_PROXIES = {
    "http_proxy": _CLOSED_PORT,
    "https_proxy": _CLOSED_PORT,
    "no_proxy": "127.0.0.1,localhost,::1",
}
VARIABLES = {
    # Should any part of Ray ask the cloud metadata addresses where it is, it meets a closed port.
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
    with ExitStack() as cleanup:
        # A token for this Ray alone, which spares a writable home. Ray remembers the last it read.
        os.environ["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
        tokens = AuthenticationTokenLoader.instance()
        tokens.reset_cache()
        cleanup.callback(tokens.reset_cache)
        try:
            folder = _new_folder()
            group = cleanup.enter_context(process_group(folder))
            with lean_start(group):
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
def process_group(folder: str) -> Iterator[int]:
    """A process group that is killed, and `folder` removed, when the block or this process ends.

    Its leader waits on a pipe from us, which closes even if we are killed. Being a group apart
    also spares Ray the terminal's Ctrl-C, after which we still need it for the best schedule.
    """
    script = 'read line; rm -rf "$0"; kill -s KILL 0'
    with subprocess.Popen(
        ["/bin/sh", "-c", script, folder], stdin=subprocess.PIPE, process_group=0
    ) as leader:
        try:
            yield leader.pid
        finally:
            leader.communicate(b"\n")


@contextmanager
def lean_start(group: int) -> Iterator[None]:
    """A node started in this block keeps to loopback and to `group`, and skips unused services."""
    with (
        # Ray read the variable for this when it was imported.
        patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False),
        patch.object(services, "ConsolePopen", partial(services.ConsolePopen, process_group=group)),
        patch.multiple(
            Node,
            start_api_server=DEFAULT,  # would only gather usage statistics
            start_log_monitor=DEFAULT,
            start_monitor=DEFAULT,  # the autoscaler
            start_reaper_process=DEFAULT,  # the group's leader does its job
        ),
    ):
        yield


def _new_folder() -> str:
    parent = Path(os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()).absolute()
    fits = len(os.fsencode(parent)) <= _LONGEST_PARENT
    return tempfile.mkdtemp(prefix="swarmshop-", dir=parent if fits else "/tmp")
