"""An account of the free cores on each node, so that no two tasks share one.

Ray sees only the reservation of them all, so the tasks and their actors ask it for no CPUs.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import accumulate, cycle
from typing import NamedTuple

from swarmshop.distributed.cluster.nodes import Node

Share = list[Node]  # the nodes of one task, each with `cores` cut down to that task's


class Need(NamedTuple):
    """What a task asks for. With `cores` None it takes its nodes whole."""

    cores: int | None = 1
    nodes: int | None = 1  # None: as few as hold `cores`, or else all
    starts_actors: bool = False  # then it gets a process of its own, with which they end


class CorePool:
    def __init__(self, nodes: Iterable[Node], limit: int | None = None) -> None:
        self._nodes = {node.id: node for node in nodes}
        self._busy = dict.fromkeys(self._nodes, 0)
        self._limit = limit  # on the cores in use at once

    @property
    def nodes(self) -> list[Node]:
        return list(self._nodes.values())

    @property
    def cores(self) -> int:
        total = sum(node.cores for node in self._nodes.values())
        return min(total, self._limit or total)

    @property
    def free_cores(self) -> int:
        return self.cores - sum(self._busy.values())

    def add(self, node: Node) -> None:
        """A new node, or one that has more cores for us than before."""
        self._nodes[node.id] = node
        self._busy.setdefault(node.id, 0)

    def remove(self, node: Node) -> None:
        del self._nodes[node.id], self._busy[node.id]

    def when_idle(self, need: Need, among: Iterable[Node] | None = None) -> Share | None:
        """What the task would get if nothing else ran. None means that it can never run here."""
        return CorePool(self.nodes if among is None else among, self._limit).take(need)

    def take(self, need: Need, avoid: Collection[str] = ()) -> Share | None:
        """Reserve the task's cores if they are free, keeping off the nodes to avoid if it can."""
        nodes = self.nodes
        count = need.nodes or self._node_count(need.cores)
        others = [node for node in nodes if node.id not in avoid]
        if avoid and self.when_idle(need._replace(nodes=count), others):
            nodes = others
        free = {node.id: node.cores - self._busy[node.id] for node in nodes}
        usable = [n for n in nodes if free[n.id] >= (1 if need.cores else n.cores)]
        chosen = sorted(usable, key=lambda node: -free[node.id])[:count]
        room = {node.id: free[node.id] for node in chosen}
        cores = need.cores or min(sum(room.values()), self.cores)
        if not 0 < count == len(chosen) <= cores <= min(sum(room.values()), self.free_cores):
            return None
        dealt = _deal(cores, room)
        for node_id, taken in dealt.items():
            self._busy[node_id] += taken
        return [replace(node, cores=dealt[node.id]) for node in nodes if node.id in dealt]

    def give_back(self, share: Share) -> None:
        for node in share:
            if node.id in self._busy:
                self._busy[node.id] -= node.cores

    def _node_count(self, cores: int | None) -> int:
        if cores is None:
            return min(len(self._nodes), self.cores)
        largest_first = sorted((node.cores for node in self.nodes), reverse=True)
        return 1 + sum(total < cores for total in accumulate(largest_first))


def _deal(cores: int, room: dict[str, int]) -> dict[str, int]:
    """Spread the cores as evenly as the room on each node allows."""
    dealt = dict.fromkeys(room, 0)
    turns = cycle(room)
    for _ in range(cores):
        dealt[next(node for node in turns if dealt[node] < room[node])] += 1
    return dealt
