"""The `swarms` and `islands` placements: Ray actors on the nodes that the run has."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import ray

from swarmshop.distributed.cluster.head import ask, require_head
from swarmshop.distributed.cluster.node_watch import NodeWatch
from swarmshop.distributed.cluster.nodes import Node, describe, unreachable
from swarmshop.distributed.placements.actors import Actors
from swarmshop.distributed.placements.allocation import Allocation, allocate
from swarmshop.distributed.placements.island_actors import IslandActor
from swarmshop.distributed.placements.recovery import LostError, OutgrownError
from swarmshop.distributed.placements.refiners import RefinerActor
from swarmshop.distributed.placements.swarm_actor import SwarmActor
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.errors import RunError
from swarmshop.solver.islands.island import Epoch, Report
from swarmshop.solver.islands.outcome import Actor
from swarmshop.solver.islands.search import Search

log = logging.getLogger("swarmshop")

_START_SECONDS = 600  # after which an actor that is still starting is taken for frozen


class RayPlacement:
    def __init__(self, search: Search, placement: str, watch: NodeWatch, cluster: Cluster) -> None:
        self._search, self._placement = search, placement
        self._watch, self._cluster = watch, cluster
        self.actors: list[Actor] = []
        self._actors = Actors(cluster.patience)
        self._nodes: list[Node] = []
        self._islands: list[tuple[Node, Any]] = []
        self._swarms: list[tuple[Any, Any, int]] = []  # with its coordinator and its index there
        self._pools: dict[Node, ThreadPoolExecutor] = {}
        self._just_saved, self._settled_until = False, 0.0

    def start(self, states: Sequence[dict[str, Any]], interrupted: Callable[[], bool]) -> None:
        self._nodes = self._sound_nodes(interrupted)
        began = time.monotonic()
        # No more islands run at once on a node than it has cores.
        self._pools = {node: ThreadPoolExecutor(node.cores) for node in self._nodes}
        ask(self._place, self._cluster.patience)
        members = self._actors.members
        self._await([member.built for member in members], interrupted)
        pids = [self._actors.pid(member) for member in members]
        found = [Actor(m.role, m.node.id, pid) for m, pid in zip(members, pids, strict=True)]
        self.actors = sorted(
            (actor for actor in found if actor.role != "refiner"), key=lambda a: a.role != "swarm"
        )
        for swarm, coordinator, index in self._swarms:
            serving = swarm.serve.remote(coordinator, index, self._cluster.patience)
            self._actors.serving.append(serving)
        resuming = zip(self._islands, states, strict=False)
        loads = ask(
            lambda: [island.load.remote(state) for (_, island), state in resuming],
            self._cluster.patience,
        )
        self._await(loads, interrupted)
        for load in loads:
            self._actors.get(load)
        self._settled_until = began + 10 * (time.monotonic() - began)

    def advance(self, island: int, epoch: Epoch) -> Future[Report]:
        if self._just_saved and self._is_outgrown():
            raise OutgrownError
        self._just_saved = False
        home, actor = self._islands[island]
        return self._pools[home].submit(lambda: self._actors.get(actor.advance.remote(epoch)))

    def save(self, island: int) -> Future[dict[str, Any]]:
        self._just_saved = True
        home, actor = self._islands[island]
        return self._pools[home].submit(lambda: self._actors.get(actor.save.remote()))

    def halt(self) -> None:
        for _, actor in self._islands:
            actor.halt.remote()

    def check(self) -> None:
        self._check_nodes()
        self._actors.check()

    def close(self) -> None:
        self._actors.cancel_waits()
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)
        self._actors.kill()

    def _is_outgrown(self) -> bool:
        """Single cores can come free all the time, so moves for them get a tenth of the time."""
        self._check_nodes()
        nodes = self._watch.nodes
        if len(nodes) > len(self._nodes) or (
            nodes != self._nodes and time.monotonic() > self._settled_until
        ):
            log.info("Going on with %s.", describe(nodes))
            return True
        return False

    def _check_nodes(self) -> None:
        lost, used = [], {node.id for node in self._nodes}
        for change in self._watch.changes():
            if change.kind == "lost" and change.node.id in used:
                lost.append(str(change.node))
            else:
                log.info("%s", change)
        if lost:
            raise LostError(f"node {', '.join(lost)} does not answer")

    def _sound_nodes(self, interrupted: Callable[[], bool]) -> list[Node]:
        """An actor's death is heard of before its node's, so all are asked again."""
        watch, patience, seconds = self._watch, self._cluster.patience, self._cluster.wait_seconds
        require_head(patience, interrupted)
        for node in unreachable(watch.nodes, patience, interrupted):
            watch.report_lost(node)
        self._check_nodes()
        deadline = time.monotonic() + seconds
        if not watch.nodes and watch.can_grow:
            log.warning("No node is left. Waiting up to %g s for another.", seconds)
            while not (watch.nodes or interrupted()) and time.monotonic() < deadline:
                time.sleep(0.1)
                self._check_nodes()
        if interrupted():
            raise KeyboardInterrupt
        if not watch.nodes:
            raise RunError("Every node is lost, and none joined within cluster.wait_seconds.")
        return watch.nodes

    def _await(self, calls: list[Any], interrupted: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while ray.wait(calls, num_returns=len(calls), timeout=0.1)[1]:
            self._check_nodes()
            if interrupted():
                raise KeyboardInterrupt
            if time.monotonic() > deadline:
                raise LostError(f"an actor did not start within {_START_SECONDS} s")

    def _place(self) -> None:
        search = self._search
        swarms = [len(algorithm.edges(search.shop)) - 1 for algorithm in search.algorithms]
        allocations = allocate(self._nodes, swarms, self._cluster.actors_per_node)
        shared = ray.put(search)
        for index, allocation in enumerate(allocations):
            swarm_actors = allocation.swarms if self._placement == "swarms" else []
            self._place_island(shared, index, allocation._replace(swarms=swarm_actors))
        if 0 < len(self._swarms) < sum(swarms):
            log.info(
                "%d swarms share %d actors, as cluster.actors_per_node is %d.",
                *(sum(swarms), len(self._swarms), self._cluster.actors_per_node),
            )

    def _place_island(self, shared: Any, index: int, allocation: Allocation) -> None:
        search, new = self._search, self._actors.new
        algorithm, cores = search.algorithms[index], Counter(allocation.cores)
        at_home, refiners = cores.pop(allocation.home), []
        for node, count in cores.items() if algorithm.local_search else []:
            refiners += [new("refiner", RefinerActor, node, count + 1, shared)] * count
        groups = [group for group, _ in allocation.swarms]
        role = "coordinator" if groups else "island"
        threads = len(groups) + 2  # each swarm's call waits in one, and one runs the epochs
        parts = (at_home, refiners, groups, self._cluster.patience)
        island = new(role, IslandActor, allocation.home, threads, shared, index, *parts)
        self._islands.append((allocation.home, island))
        arguments = (algorithm, search.seed, index, algorithm.edges(search.shop))
        for number, (group, node) in enumerate(allocation.swarms):
            swarm = new("swarm", SwarmActor, node, 1, *arguments, group)
            self._swarms.append((swarm, island, number))
