"""Finding the Rays that have a node on this machine, without importing Ray or contacting any."""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

PRIVATE_PREFIX = "swarmshop-"  # of a private Ray's folder


def local_heads() -> list[str]:
    """The head's address for each raylet here, other than those of swarmshop's private Rays."""
    import psutil

    heads = []
    for process in psutil.process_iter(["name", "cmdline"]):
        if process.info["name"] in ("raylet", "raylet.exe"):
            flags = dict(word.partition("=")[::2] for word in process.info["cmdline"] or [])
            if "--gcs-address" in flags and not _is_private(flags.get("--temp_dir", "")):
                heads.append(flags["--gcs-address"])
    return heads


def started_head() -> str | None:
    """The head of the last `ray start` on this machine, if its node still runs."""
    try:
        address = Path(_temporary_folder(), "ray", "ray_current_cluster").read_text().strip()
    except (OSError, ValueError):
        return None
    return address if address in local_heads() else None


def allocated_nodes() -> int:
    """The size of the SLURM allocation that this process is in, or else 1."""
    count = os.environ.get("SLURM_JOB_NUM_NODES", "")
    return int(count) if count.isdecimal() else 1


def is_connected() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


def task_cores() -> int | None:
    """The whole cores of the Ray task or actor that this is called in; None outside one."""
    if is_connected():
        with suppress(AssertionError):  # which Ray raises in a driver
            resources = sys.modules["ray"].get_runtime_context().get_assigned_resources()
            return int(resources.get("CPU", 0))
    return None


def _is_private(folder: str) -> bool:
    return Path(folder).parent.name.startswith(PRIVATE_PREFIX)


def _temporary_folder() -> str:
    """The one that Ray would choose."""
    usual = "/tmp" if sys.platform == "darwin" else tempfile.gettempdir()
    return os.environ.get("RAY_TMPDIR") or usual
