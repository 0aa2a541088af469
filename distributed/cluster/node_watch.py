"""Watching for nodes that are lost and nodes that join, without ever making the caller wait."""

from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, Literal, NamedTuple

import ray
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from swarmshop.distributed.cluster.nodes import Node, prepare, survey, unreachable
from swarmshop.solver.errors import RunError

_INTERVAL = 2.0


class Change(NamedTuple):
    kind: Literal["lost", "seen", "joined", "refused"]
    node: Node
    reason: str = ""


class NodeWatch:
    """A lost node is never taken back, because it may still be busy with its old jobs."""

    def __init__(
        self, nodes: Iterable[Node], patience: float, warm_up: Callable[[], object] | None
    ) -> None:
        self._patience = patience
        self._warm_up = warm_up
        self._preparing: dict[Node, Any] = {}
        self._news: SimpleQueue[Change | Exception] = SimpleQueue()
        self._stopped = Event()
        self._thread = Thread(target=self._watch, args=(set(nodes),), daemon=True)

    def __enter__(self) -> "NodeWatch":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._thread.join(timeout=1)

    def changes(self) -> Iterator[Change]:
        """What has happened since the last call."""
        while not self._news.empty():
            change = self._news.get()
            if isinstance(change, Exception):
                raise RunError(f"The cluster no longer answers: {change}") from change
            if change.kind == "seen":
                self._preparing[change.node] = self._prepare(change.node)
            elif self._preparing.pop(change.node, None) is None:
                yield change
        for node, reference in list(self._preparing.items()):
            if ray.wait([reference], timeout=0)[0]:
                del self._preparing[node]
                try:
                    ray.get(reference)
                except RayError as error:
                    yield Change("refused", node, str(getattr(error, "cause", error)))
                else:
                    yield Change("joined", node)

    def _prepare(self, node: Node) -> Any:
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        task: Any = ray.remote(prepare)
        return task.options(num_cpus=0, scheduling_strategy=here).remote([node], self._warm_up)

    def _watch(self, watched: set[Node]) -> None:
        seen = set(watched)
        try:
            while not self._stopped.wait(_INTERVAL):
                for node in set(survey(at_least=0)) - seen:
                    seen.add(node)
                    watched.add(node)
                    self._news.put(Change("seen", node))
                for node in unreachable(list(watched), self._patience):
                    watched.remove(node)
                    self._news.put(Change("lost", node))
        except Exception as error:
            self._news.put(error)
