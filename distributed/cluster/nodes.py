"""The nodes of the connected Ray: which there are, whether they are fit, and which are lost."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import Thread
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from swarmshop.distributed.cluster.fingerprint import fingerprint
from swarmshop.distributed.cluster.joining import greet, is_from_ray
from swarmshop.solver.errors import RunError

_POLL_SECONDS = 0.25
_PREPARE_PATIENCE = 10.0


@dataclass(frozen=True)
class Node:
    id: str
    address: str
    port: int  # the raylet's
    cores: int

    def __str__(self) -> str:
        return f"{self.address} ({self.id[:8]})"


def on(node: Node) -> NodeAffinitySchedulingStrategy:
    """The scheduling strategy that pins a task or an actor to the node."""
    return NodeAffinitySchedulingStrategy(node.id, soft=False)


def survey(at_least: int = 1, wait_seconds: float = 300) -> list[Node]:
    """The live nodes that have CPUs, in a stable order, once there are `at_least` of them."""
    deadline = time.monotonic() + wait_seconds
    while len(nodes := [node for node in _live() if node.cores]) < at_least:
        if time.monotonic() >= deadline:
            raise RunError(
                f"After {wait_seconds:g} s the cluster has {len(nodes)} of the {at_least} nodes "
                "asked for. See `ray status`; lower cluster.nodes or raise cluster.wait_seconds."
            )
        time.sleep(_POLL_SECONDS)
    return sorted(nodes, key=lambda node: (node.address, node.id))


def prepare(nodes: Sequence[Node], warm_up: Callable[[], object] | None = None) -> None:
    """Check that every node has this very swarmshop, then call `warm_up` once on each.

    A node that is lost meanwhile is passed over: the run meets that loss as it meets any other.
    """

    def identify() -> str:  # nested, so that it travels whole to a node that has no swarmshop
        try:
            from swarmshop.distributed.cluster.fingerprint import fingerprint

            return f"swarmshop {fingerprint()}"
        except ImportError as error:
            return f"no working swarmshop ({error})"

    found = _call_on_each(nodes, identify)
    expected = f"swarmshop {fingerprint()}"
    odd = [f"node {node} has {theirs}" for node, theirs in found.items() if theirs != expected]
    if odd:
        raise RunError(
            f"This is {expected}, but {'; '.join(odd)}. Install the same swarmshop on every node "
            "and restart Ray there; with a cluster file, run `make wheels` and `ray up` again."
        )
    if warm_up is not None:
        _call_on_each(list(found), warm_up)


def unreachable(
    nodes: Sequence[Node], patience: float, abandoned: Callable[[], bool] = lambda: False
) -> list[Node]:
    """The nodes that Ray calls dead, or whose raylet stays silent for `patience` seconds.

    Ray alone can take over half a minute to notice that a node lost power. Once the question is
    `abandoned`, the answer comes at once and names no node.
    """
    deadline = time.monotonic() + patience
    live, answered = {node.id for node in _live()}, set()

    def listen(node: Node) -> None:
        while True:
            seconds = max(deadline - time.monotonic(), _POLL_SECONDS)
            if is_from_ray(greet(node.address, node.port, seconds)):
                answered.add(node)
            if node in answered or time.monotonic() >= deadline:
                return
            time.sleep(_POLL_SECONDS)

    # Daemons, so that a silent node does not keep this process from ending.
    listeners = [Thread(target=listen, args=[n], daemon=True) for n in nodes if n.id in live]
    for listener in listeners:
        listener.start()
    for listener in listeners:
        while listener.is_alive():
            if abandoned():
                return []
            listener.join(0.1)
    return [node for node in nodes if node not in answered]


def _live() -> list[Node]:
    return [
        Node(
            entry["NodeID"],
            entry["NodeManagerAddress"],
            entry["NodeManagerPort"],
            int(entry["Resources"].get("CPU", 0)),
        )
        for entry in ray.nodes()  # type: ignore[no-untyped-call]
        if entry["Alive"]
    ]


def _call_on_each(nodes: Sequence[Node], function: Callable[[], object]) -> dict[Node, object]:
    """What `function` returns on each of the nodes that last until it has."""
    task: Any = ray.remote(lambda call: call())
    pending = {
        node: task.options(num_cpus=0, scheduling_strategy=on(node)).remote(function)
        for node in nodes
    }
    while ray.wait(list(pending.values()), num_returns=len(pending), timeout=2)[1]:
        for node in unreachable(list(pending), _PREPARE_PATIENCE):
            del pending[node]
    results = {}
    for node, reference in pending.items():
        try:
            results[node] = ray.get(reference)
        except RayTaskError as error:
            raise RunError(f"Node {node} could not get ready: {error.cause!r}") from error
        except RayError as error:
            if not unreachable([node], _PREPARE_PATIENCE):
                raise RunError(f"Node {node} could not start a worker: {error}") from error
    return results
