"""The private Ray that a run starts for itself: on loopback, quick to start, gone afterwards."""

import os
import secrets
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ray

from swarmshop.distributed.cluster.discovery import PRIVATE_PREFIX
from swarmshop.distributed.cluster.private_names import confined, forget_token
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
    # Nobody reads these reports, and every actor would wake up for them.
    "RAY_task_events_report_interval_ms": "0",
    "RAY_event_stats": "0",
    "REPORTER_UPDATE_INTERVAL_MS": "3600000",
    # Dozens of actors share the cores, so none needs a pool of threads for linear algebra.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}
_LONGEST_PARENT = 16  # Ray's sockets lie deep in its folder, and their paths must fit in 107 bytes


@contextmanager
def private_ray(cores: int | None) -> Iterator[None]:
    """Start Ray and connect to it. The caller restores the environment and shuts Ray down."""
    if os.name != "posix":
        raise RunError(
            "swarmshop starts a Ray of its own only on Linux and macOS. Use --placement local, or "
            "run `ray start --head` and add --address auto."
        )
    os.environ.update(VARIABLES)
    with ExitStack() as cleanup:
        # A token for this Ray alone, which spares a writable home.
        os.environ.update(RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=secrets.token_hex(32))
        forget_token()
        cleanup.callback(forget_token)
        try:
            folder = os.environ["RAY_TMPDIR"] = _new_folder()
            with confined(cleanup.enter_context(process_group(folder))):
                ray.init(
                    "local",
                    num_cpus=cores,
                    num_gpus=0,
                    include_dashboard=False,
                    log_to_driver=False,
                    configure_logging=False,
                )
        except RunError:
            raise
        except Exception as error:
            raise RunError(
                f"Ray did not start: {error}\nTo run without Ray, use --placement local."
            ) from error
        yield


@contextmanager
def process_group(folder: str) -> Iterator[int]:
    """A process group that is killed, and `folder` removed, when the block or this process ends.

    A watcher waits on a pipe from us, which closes even if we are killed. It stays outside the
    group, because it must kill first: a process that still ran could write the folder again.
    Being a group apart also spares Ray the terminal's Ctrl-C, after which we still need it for
    the best schedule.
    """
    clear_up = 'read line; kill -s KILL -- "-$0" 2>/dev/null; rm -rf "$1"'
    with _shell("read line") as leader, _shell(clear_up, str(leader.pid), folder) as watcher:
        try:
            yield leader.pid
        finally:
            watcher.communicate(b"\n")


def _shell(script: str, *arguments: str) -> subprocess.Popen[bytes]:
    """A shell that leads a new process group, and reads from a pipe of ours."""
    command = ["/bin/sh", "-c", script, *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0)


def _new_folder() -> str:
    parent = Path(os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()).absolute()
    fits = len(os.fsencode(parent)) <= _LONGEST_PARENT
    return tempfile.mkdtemp(prefix=PRIVATE_PREFIX, dir=parent if fits else "/tmp")
