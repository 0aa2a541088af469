"""Holding cores of a cluster that others may use too, and that may grow.

Cores are held by placement groups. One that has to wait is also what an autoscaler acts on, and
unlike `request_resources` it belongs to this job: it overwrites nobody's request, and Ray
withdraws it when the driver ends, however that happens.
"""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from threading import RLock
from typing import Self

import ray
from ray.util.placement_group import (
    PlacementGroup,
    placement_group,
    placement_group_table,
    remove_placement_group,
)

from swarmshop.distributed.cluster.countdown import Countdown
from swarmshop.distributed.cluster.discovery import task_cores
from swarmshop.distributed.cluster.head import ask, require_head
from swarmshop.distributed.cluster.nodes import Node, describe, survey
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.errors import RunError

_POLL_SECONDS = 0.1
_SETTLE_SECONDS = 1.5  # Ray's account of free cores lags behind by less than this
_MOST_ORDERS = 256  # cores that are asked of an autoscaler at once


class Reservation:
    """The free cores, up to `limit`. Entering waits until `cluster.nodes` nodes have one."""

    def __init__(self, cluster: Cluster, limit: int | None, say: Callable[[str], None]) -> None:
        self.nodes: list[Node] = []  # each with the cores that are held there
        self._cluster, self._limit, self._say = cluster, limit, say
        self._groups: dict[PlacementGroup, list[str]] = {}  # each core's node; "" while it waits
        self._own = +Counter({ray.get_runtime_context().get_node_id(): task_cores() or 0})
        self._live: list[Node] = []
        self._changing, self._released = RLock(), False

    def __enter__(self) -> Self:
        require_head(self._cluster.patience)
        wanted = self._cluster.nodes
        try:
            if wanted > len(self._own):
                # All at once, or two jobs could each hold a part of what both wait for.
                first = self._order(wanted, "STRICT_SPREAD")
                what = f"{wanted} nodes with a free core" if wanted > 1 else "a free core"
                self._wait(lambda: all(self._groups[first]), what, self._count)
            self._settle()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._released = True
        with suppress(RunError):  # without a head, nothing is held any more
            ask(self._release, patience=2)

    def extend(self) -> list[Node]:
        """Take what has come free or joined since, and return all that is held."""
        self._count()
        if self._limit is None:
            self._take_free()
        else:
            places = [node for nodes in self._groups.values() for node in nodes]
            missing = self._limit - len(places) - self._own.total()
            for _ in range(min(missing, _MOST_ORDERS - places.count(""))):
                self._order(1)  # singly, since a group is granted whole or not at all
        return self.nodes

    def wait_until(self, suffices: Callable[[list[Node]], bool], what: str) -> None:
        """Cores within the limit may lie on the wrong nodes, so it gives way while we wait."""

        def look() -> None:
            if not suffices(self.nodes):
                self._limit = None if suffices(self._live) else limit
                self.extend()

        limit = self._limit
        try:
            self._wait(lambda: suffices(self.nodes), what, look)
        finally:
            self._limit = limit

    def _wait(self, done: Callable[[], bool], what: str, look: Callable[[], object]) -> None:
        began, said, seconds = time.monotonic(), False, self._cluster.wait_seconds
        look()
        while not done():
            waited = time.monotonic() - began
            if waited > _SETTLE_SECONDS and not said:
                said = True
                self._say(f"Waiting up to {seconds:g} s for {what}: {self._standing()}.")
            if waited > max(seconds, _SETTLE_SECONDS):
                fewer = ", lower cluster.nodes" * (self._cluster.nodes > 1)
                raise RunError(
                    f"Gave up after {seconds:g} s of waiting for {what}: {self._standing()}. "
                    f"See `ray status`. Add nodes{fewer} or raise cluster.wait_seconds."
                )
            time.sleep(1 if said else _POLL_SECONDS)
            look()

    def _standing(self) -> str:
        if not self._live:
            return "the cluster has no node with cores, and its autoscaler, if any, has been asked"
        others = sum(node.cores for node in self._live) - self._free()
        others -= sum(node.cores for node in self.nodes)
        return f"the cluster has {describe(self._live)}, of which other jobs hold {max(others, 0)}"

    def _settle(self) -> None:
        """Cores that an earlier run has just given back take a moment to show as free."""
        countdown = Countdown(_SETTLE_SECONDS)
        self._count()
        while self._room() > 0 and not countdown.is_over():
            if not self._free():
                time.sleep(_POLL_SECONDS)
            elif not self._take_free():
                return

    def _take_free(self) -> bool:
        cores = self._room() and min(self._free(), self._room())
        while cores > 0:
            group = self._order(cores)
            # Ray times a wait by the clock, so a stall of the machine can use up one of the two.
            wait = partial(ask, partial(group.wait, 1), self._cluster.patience)
            granted = wait() or wait()
            if not granted:  # another job was quicker, or fractions of cores were free
                self._cancel(group)
            self._count()
            if granted:
                return True
            cores = min(self._free(), cores // 2)
        return False

    def _room(self) -> int:
        most = min(sum(node.cores for node in self._live), self._limit or inf)
        return int(most) - sum(node.cores for node in self.nodes)

    def _free(self) -> int:
        return int(ask(ray.available_resources, self._cluster.patience).get("CPU", 0))

    def _count(self) -> None:
        """Ray moves the cores of a lost node to another as soon as it can."""
        self._live = survey(patience=self._cluster.patience)
        alive = {node.id for node in self._live}
        for group, nodes in list(self._groups.items()):
            if not alive.issuperset(nodes):
                table = ask(partial(placement_group_table, group), self._cluster.patience)
                self._groups[group] = list(table["bundles_to_node_id"].values())
        held = self._own + Counter(node for nodes in self._groups.values() for node in nodes)
        ours = [node for node in self._live if held[node.id]][: self._limit]
        self.nodes = [replace(node, cores=min(node.cores, held[node.id])) for node in ours]

    def _order(self, cores: int, strategy: str = "SPREAD") -> PlacementGroup:
        def order() -> PlacementGroup:
            with self._changing:
                if self._released:
                    raise RunError("The run has ended.")
                group: PlacementGroup = placement_group([{"CPU": 1}] * cores, strategy)
                self._groups[group] = [""] * cores
                return group

        return ask(order, self._cluster.patience)

    def _cancel(self, group: PlacementGroup) -> None:
        ask(partial(remove_placement_group, group), self._cluster.patience)
        del self._groups[group]

    def _release(self) -> None:
        with self._changing:
            for group in list(self._groups):
                remove_placement_group(group)
