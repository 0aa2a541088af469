"""The `swarms` and `islands` placements: Ray actors on given nodes."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from threading import Event, Thread
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from swarmshop.distributed.cluster.nodes import Node, on, unreachable
from swarmshop.distributed.placements.allocation import Seat, seating
from swarmshop.distributed.placements.island_actors import CoordinatorActor, IslandActor
from swarmshop.distributed.placements.recovery import LostError
from swarmshop.distributed.placements.swarm_actor import RemoteSwarms, SwarmActor
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.errors import RunError
from swarmshop.solver.islands.island import Epoch, Report
from swarmshop.solver.islands.outcome import Actor
from swarmshop.solver.islands.search import Search

log = logging.getLogger("swarmshop")


class RayPlacement:
    """`nodes` is the caller's list. Lost ones are struck from it, for the next attempt's sake."""

    def __init__(self, search: Search, placement: str, nodes: list[Node], cluster: Cluster) -> None:
        self._plan, self._placement, self._nodes, self._cluster = search, placement, nodes, cluster
        self.actors: list[Actor] = []
        self._handles: list[tuple[str, Node, Any]] = []
        self._islands: list[tuple[Node, Any]] = []
        # No more islands run at once on a node than it has cores.
        self._pools = {node: ThreadPoolExecutor(node.cores) for node in nodes}
        self._closed = Event()
        self._lost: list[Node] = []
        self._watcher = Thread(target=self._watch, daemon=True)

    def start(self, states: Sequence[dict[str, Any]], interrupted: Callable[[], bool]) -> None:
        self._strike(unreachable(self._nodes, self._cluster.patience, interrupted))
        if interrupted():
            raise KeyboardInterrupt
        if not self._nodes:
            raise RunError("No node of the cluster is left.")
        self._watcher.start()
        self._place()
        calls = [handle.pid.remote() for role, _, handle in self._handles if role == "swarm"]
        for index, (_, island) in enumerate(self._islands):
            calls.append(island.start.remote(states[index] if states else None))
        while ray.wait(calls, num_returns=len(calls), timeout=0.1)[1]:
            self.check()
            if interrupted():
                raise KeyboardInterrupt
        in_order = sorted(self._handles, key=lambda entry: entry[0] != "swarm")
        self.actors = [
            Actor(role, node.id, self._get(call))
            for (role, node, _), call in zip(in_order, calls, strict=True)
        ]
        for actor in self.actors:
            log.debug("%s actor: pid %d on node %s", actor.role, actor.pid, actor.node)

    def advance(self, island: int, epoch: Epoch) -> Future[Report]:
        home, actor = self._islands[island]
        return self._pools[home].submit(lambda: self._get(actor.advance.remote(epoch)))

    def save(self, island: int) -> Future[dict[str, Any]]:
        home, actor = self._islands[island]
        return self._pools[home].submit(lambda: self._get(actor.save.remote()))

    def halt(self) -> None:
        for _, actor in self._islands:
            actor.halt.remote()

    def check(self) -> None:
        if self._lost:
            self._strike(self._lost)
            raise LostError(f"node {', '.join(map(str, self._lost))} does not answer")

    def close(self) -> None:
        self._closed.set()
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)
        for _, _, handle in self._handles:
            ray.kill(handle)
        if self._watcher.is_alive():
            self._watcher.join(timeout=1)  # it must not be inside Ray when Ray is shut down

    def _place(self) -> None:
        search = self._plan
        swarms = [len(algorithm.edges(search.shop)) - 1 for algorithm in search.algorithms]
        seats = seating(self._nodes, swarms, self._cluster.actors_per_node)
        shared_plan = ray.put(search)
        for index, seat in enumerate(seats):
            if self._placement == "islands":
                actor = self._new(
                    "island", IslandActor, seat.home, shared_plan, index, seat.threads
                )
            else:
                arguments = (shared_plan, index, self._new_swarms(index, seat), seat.cores)
                actor = self._new("coordinator", CoordinatorActor, seat.home, *arguments)
            self._islands.append((seat.home, actor))
        if self._placement == "swarms" and (hired := len(self._handles) - len(seats)) < sum(swarms):
            log.info(
                "%d swarms share %d actors, as cluster.actors_per_node is %d.",
                *(sum(swarms), hired, self._cluster.actors_per_node),
            )

    def _new_swarms(self, island: int, seat: Seat) -> RemoteSwarms:
        algorithm = self._plan.algorithms[island]
        edges = algorithm.edges(self._plan.shop)
        actors = [
            self._new("swarm", SwarmActor, node, algorithm, self._plan.seed, island, edges, group)
            for group, node in seat.swarms
        ]
        return RemoteSwarms(actors, [group for group, _ in seat.swarms], edges)

    def _new(self, role: str, kind: type, node: Node, *arguments: Any) -> Any:
        """Actors mostly wait, so they reserve no CPU. An island has a second thread for `halt`."""
        options = {"num_cpus": 0, "max_concurrency": 1 if role == "swarm" else 2}
        # A swarm's calls are too many and too small to be worth a line each in Ray's dashboard.
        options["enable_task_events"] = role != "swarm"
        remote: Any = ray.remote(kind)
        handle = remote.options(scheduling_strategy=on(node), **options).remote(*arguments)
        self._handles.append((role, node, handle))
        return handle

    def _get(self, reference: Any) -> Any:
        while not ray.wait([reference], timeout=0.05)[0]:
            if self._closed.is_set():
                raise CancelledError
        try:
            return ray.get(reference)
        except RayError as error:
            cause: BaseException = error
            while isinstance(cause, RayTaskError):
                cause = cause.cause
            if isinstance(cause, RayError):
                raise LostError(f"an actor or worker is gone ({type(cause).__name__})") from error
            raise cause from None

    def _watch(self) -> None:
        while not self._lost and not self._closed.wait(1.0):
            self._lost = unreachable(self._nodes, self._cluster.patience, self._closed.is_set)

    def _strike(self, lost: Sequence[Node]) -> None:
        self._nodes[:] = [node for node in self._nodes if node not in lost]
