"""Watching for nodes that are lost and nodes that join, without ever making the caller wait."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, Literal, NamedTuple

import ray
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from swarmshop.distributed.cluster.countdown import Countdown
from swarmshop.distributed.cluster.head import ask, require_head
from swarmshop.distributed.cluster.nodes import Node, prepare, unreachable

_INTERVAL = 1.0


class Change(NamedTuple):
    kind: Literal["lost", "seen", "joined", "grown", "refused"]
    node: Node
    reason: str = ""

    def __str__(self) -> str:
        news = {
            "lost": "is lost.",
            "grown": "has more free cores.",
            "refused": f"joined, but is not used. {self.reason}",
        }
        return f"Node {self.node} {news.get(self.kind, 'joined.')}"


class NodeWatch:
    """A lost node is never taken back, because it may still be busy with its old jobs."""

    def __init__(
        self,
        nodes: Iterable[Node],
        patience: float,
        warm_up: Callable[[], object] | None,
        offered: Callable[[], Iterable[Node]] | None,
    ) -> None:
        """`offered` says which nodes and cores the run may have by now, if that can change."""
        self._usable = {node.id: node for node in nodes}
        self._patience, self._warm_up, self._offered = patience, warm_up, offered
        self._preparing: dict[str, tuple[Node, Any]] = {}
        self._news: SimpleQueue[Change | Exception] = SimpleQueue()
        self._stopped = Event()
        self._thread = Thread(target=self._watch, args=(dict(self._usable),), daemon=True)

    def __enter__(self) -> "NodeWatch":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        # The thread must not be inside Ray when Ray is shut down.
        countdown = Countdown(5)
        while self._thread.is_alive() and not countdown.is_over():
            self._thread.join(countdown.step)

    @property
    def nodes(self) -> list[Node]:
        """Those that are fit for work, as of the last `changes`."""
        return list(self._usable.values())

    @property
    def can_grow(self) -> bool:
        return self._offered is not None

    def report_lost(self, node: Node) -> None:
        self._news.put(Change("lost", node))

    def changes(self) -> Iterator[Change]:
        """What has happened since the last call. The loss of Ray's head is raised."""
        while not self._news.empty():
            change = self._news.get()
            if isinstance(change, Exception):
                raise change
            node = change.node
            if change.kind == "seen":
                self._preparing[node.id] = node, ask(partial(self._prepare, node), self._patience)
            elif change.kind == "lost":
                self._preparing.pop(node.id, None)
                if self._usable.pop(node.id, None):
                    yield change
            elif node.id in self._preparing:
                self._preparing[node.id] = node, self._preparing[node.id][1]
            elif node.id in self._usable:
                self._usable[node.id] = node
                yield change
        for node, reference in list(self._preparing.values()):
            if ray.wait([reference], timeout=0)[0]:
                del self._preparing[node.id]
                try:
                    ray.get(reference)
                except RayError as error:
                    yield Change("refused", node, str(getattr(error, "cause", error)))
                else:
                    self._usable[node.id] = node
                    yield Change("joined", node)

    def _prepare(self, node: Node) -> Any:
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        task: Any = ray.remote(prepare)
        pinned = task.options(num_cpus=0, scheduling_strategy=here)
        return pinned.remote([node], self._warm_up, self._patience)

    def _watch(self, watched: dict[str, Node]) -> None:
        seen, stopped = set(watched), self._stopped.is_set
        try:
            while not self._stopped.wait(_INTERVAL):
                require_head(self._patience, stopped)
                for node in unreachable(list(watched.values()), self._patience, stopped):
                    self._news.put(Change("lost", watched.pop(node.id)))
                for node in self._offered() if self._offered and not stopped() else []:
                    if node.id not in seen:
                        self._news.put(Change("seen", node))
                    elif node.cores > watched.get(node.id, node).cores:
                        self._news.put(Change("grown", node))
                    else:
                        continue
                    seen.add(node.id)
                    watched[node.id] = node
        except Exception as error:
            self._news.put(error)
