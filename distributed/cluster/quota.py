"""How many cores this process may use, in a container or a batch job."""

import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path, PurePosixPath


def usable_cores(
    cgroups: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> int:
    """Those that it may run on, or fewer if a control group above it has a smaller quota."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    for group in _groups(membership):
        files = [[cgroups / group / "cpu.max"]] + [
            [cgroups / controller / group / f"cpu.cfs_{part}_us" for part in ("quota", "period")]
            for controller in ("cpu", "cpu,cpuacct")  # cgroup v1
        ]
        for parts in files:
            with suppress(OSError, ValueError):  # no quota is "max" in v2, and -1 in v1
                quota, period = map(int, " ".join(part.read_text() for part in parts).split())
                if quota > 0 < period:
                    cores = min(cores, ceil(quota / period))
    return cores


def _groups(membership: Path) -> Iterator[PurePosixPath]:
    """The root, which is all that a container sees, then this process's group and its parents."""
    yield PurePosixPath()
    with suppress(OSError, ValueError):
        for line in membership.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(path.lstrip("/"))
                yield from (group, *group.parents)
