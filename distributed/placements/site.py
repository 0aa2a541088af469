"""Turning the name of a placement into a place to run."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING

from swarmshop.distributed.cluster.runtime import connect, has_cluster
from swarmshop.distributed.placements.allocation import cores_of
from swarmshop.distributed.placements.kernels import compile_kernels as compile_kernels
from swarmshop.distributed.placements.kernels import received
from swarmshop.distributed.placements.local import LocalPlacement
from swarmshop.distributed.placements.recovery import ManagedPlacement
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.islands.search import Search

if TYPE_CHECKING:
    from swarmshop.distributed.cluster.nodes import Node

log = logging.getLogger("swarmshop")


@dataclass
class Site:
    placement: str
    cores: int
    nodes: list["Node"]  # none under `local`
    cluster: Cluster
    _prepared: bool = False

    def place(self, search: Search) -> ManagedPlacement:
        compile_kernels(search)
        if self.placement == "local":
            return LocalPlacement(search, self.cores)
        from swarmshop.distributed.cluster.nodes import prepare
        from swarmshop.distributed.placements.on_ray import RayPlacement

        if not self._prepared:
            prepare(self.nodes, lambda: bool(received(search)))
            self._prepared = True
        return RayPlacement(search, self.placement, self.nodes, self.cluster)


@contextmanager
def site(
    placement: str, workers: int | None, cluster: Cluster, granted: Sequence["Node"] | None = None
) -> Iterator[Site]:
    """With Ray up if it is needed. `granted` are nodes that an experiment has made ready."""
    if placement == "auto":
        placement = "swarms" if has_cluster(cluster.address) else "local"
    if placement == "local":
        yield Site(placement, workers or usable_cores(), [], cluster)
        return
    with connect(cluster.address, workers or usable_cores()):
        nodes = list(granted or _ready_nodes(workers, cluster))
        yield Site(placement, sum(node.cores for node in nodes), nodes, cluster)


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """Those that this process may run on, or fewer if its container has a smaller quota."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    try:
        quota, period = map(int, (cgroup / "cpu.max").read_text().split())
    except (OSError, ValueError):  # the quota is "max" if there is none
        return cores
    return min(cores, ceil(quota / period))


def _ready_nodes(workers: int | None, cluster: Cluster) -> list["Node"]:
    from swarmshop.distributed.cluster.nodes import survey

    if cluster.nodes > 1:
        log.info("Waiting for %d nodes.", cluster.nodes)
    nodes = survey(cluster.nodes, cluster.wait_seconds)
    cores = cores_of(nodes)[:workers]
    nodes = [replace(node, cores=cores.count(node)) for node in nodes if node in cores]
    return nodes
