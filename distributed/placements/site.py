"""Turning the name of a placement into a place to run."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from swarmshop.distributed.cluster.discovery import task_cores
from swarmshop.distributed.cluster.quota import usable_cores as usable_cores
from swarmshop.distributed.cluster.runtime import has_cluster, mention_unused, reserved
from swarmshop.distributed.compiling.kernels import warm_up
from swarmshop.distributed.placements.local import LocalPlacement
from swarmshop.distributed.placements.recovery import ManagedPlacement
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import for_any_run, for_search

if TYPE_CHECKING:
    from swarmshop.distributed.cluster.node_watch import NodeWatch
    from swarmshop.distributed.cluster.nodes import Node

log = logging.getLogger("swarmshop")


@dataclass
class Site:
    """`cores` and `nodes` are those that the run starts with."""

    placement: str
    cores: int
    nodes: list["Node"]  # none under `local`
    cluster: Cluster
    offered: Callable[[], list["Node"]] | None = None  # what the run may have by now
    held: ExitStack = field(default_factory=ExitStack)
    _watch: "NodeWatch | None" = None

    @property
    def is_one_machine(self) -> bool:
        """Does the whole run stay on this one?"""
        return len(self.nodes) <= 1 and self.offered is None

    def place(self, search: Search) -> ManagedPlacement:
        if self.placement == "local":
            warm_up(for_search(search), self.cores)
            return LocalPlacement(search, self.cores)
        from swarmshop.distributed.cluster.node_watch import NodeWatch
        from swarmshop.distributed.placements.kernels import warm_up_nodes
        from swarmshop.distributed.placements.on_ray import RayPlacement

        if self._watch is None:
            on_new_node = warm_up_nodes(self.nodes, for_search(search), self.cluster.patience)
            warm_up(for_any_run(search.shop))
            watch = NodeWatch(self.nodes, self.cluster.patience, on_new_node, self.offered)
            self._watch = self.held.enter_context(watch)
        return RayPlacement(search, self.placement, self._watch, self.cluster)


@contextmanager
def site(
    placement: str, workers: int | None, cluster: Cluster, granted: Sequence["Node"] | None = None
) -> Iterator[Site]:
    """With Ray up if it is needed. `granted` are nodes that an experiment has made ready."""
    joins = has_cluster(cluster.address)
    own = None if (cores := task_cores()) is None else max(cores, 1)
    if placement == "auto":
        # Whoever starts Ray tasks has shared out the cluster already, as Ray Tune does.
        fits_its_task = own and cluster.nodes == 1 and (workers or 1) <= own
        placement = "swarms" if joins and not fits_its_task else "local"
    if placement == "local":
        mention_unused(cluster.address, 0, log.info)
        yield Site(placement, workers or own or usable_cores(), [], cluster)
        return
    with ExitStack() as held:
        if granted:
            nodes, offered = list(granted), None
        else:
            reservation = held.enter_context(reserved(cluster, workers, log.info))
            nodes, offered = reservation.nodes, reservation.extend if joins else None
        yield Site(placement, sum(node.cores for node in nodes), nodes, cluster, offered, held)
