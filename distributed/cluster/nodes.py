"""The nodes of the connected Ray: which there are, whether they are fit, and which are lost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from swarmshop.distributed.cluster.fingerprint import fingerprint
from swarmshop.distributed.cluster.greeting import silent
from swarmshop.distributed.cluster.head import PATIENCE, ask, gist, require_head
from swarmshop.solver.errors import RunError, counted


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


def describe(nodes: Sequence[Node], limit: int | None = None) -> str:
    """Such as '2 nodes with 8 cores', counting no more cores than `limit`."""
    total = sum(node.cores for node in nodes)
    count, cores = len(nodes), min(total, limit or total)
    return f"{counted(count, 'node')} with {counted(cores, 'core')}"


def survey(patience: float = PATIENCE) -> list[Node]:
    """The live nodes that have CPUs, in a stable order."""
    nodes = [node for node in _live(patience) if node.cores]
    return sorted(nodes, key=lambda node: (node.address, node.id))


def prepare(
    nodes: Sequence[Node], warm_up: Callable[[], object] | None = None, patience: float = PATIENCE
) -> dict[Node, object]:
    """Check that every node has this very swarmshop, then return what `warm_up` gives on each.

    A node that is lost meanwhile is passed over: the run meets that loss as it meets any other.
    """

    def identify() -> str:  # nested, so that it travels whole to a node that has no swarmshop
        try:
            from swarmshop.distributed.cluster.fingerprint import fingerprint

            return f"swarmshop {fingerprint()}"
        except ImportError as error:
            return f"no working swarmshop ({error})"

    found = _call_on_each(nodes, identify, patience)
    expected = f"swarmshop {fingerprint()}"
    odd = [f"node {node} has {theirs}" for node, theirs in found.items() if theirs != expected]
    if odd:
        raise RunError(
            f"This is {expected}, but {'; '.join(odd)}. Install the same swarmshop on every node "
            "and restart Ray there; with a cluster file, run `make wheels` and `ray up` again."
        )
    return {} if warm_up is None else _call_on_each(list(found), warm_up, patience)


def unreachable(
    nodes: Sequence[Node], patience: float, abandoned: Callable[[], bool] = lambda: False
) -> list[Node]:
    """The nodes that Ray calls dead, or whose raylet stays silent for `patience` seconds.

    Ray alone can take over half a minute to notice that a node lost power. Once the question is
    `abandoned`, the answer comes at once and names no node.
    """
    live = {node.id for node in _live(patience)}
    raylets = {node.id: (node.address, node.port) for node in nodes if node.id in live}
    unheard = silent(raylets.values(), patience, abandoned)
    if abandoned():
        return []
    return [node for node in nodes if node.id not in live or raylets[node.id] in unheard]


def _live(patience: float) -> list[Node]:
    return [
        Node(
            entry["NodeID"],
            entry["NodeManagerAddress"],
            entry["NodeManagerPort"],
            int(entry["Resources"].get("CPU", 0)),
        )
        for entry in ask(ray.nodes, patience)
        if entry["Alive"]
    ]


def _call_on_each(
    nodes: Sequence[Node], function: Callable[[], object], patience: float
) -> dict[Node, object]:
    """What `function` returns on each of the nodes that last until it has."""
    task: Any = ray.remote(lambda call: call())
    tasks = {node: task.options(num_cpus=0, scheduling_strategy=on(node)) for node in nodes}
    pending = ask(
        lambda: {node: pinned.remote(function) for node, pinned in tasks.items()}, patience
    )
    while ray.wait(list(pending.values()), num_returns=len(pending), timeout=2)[1]:
        require_head(patience)
        for node in unreachable(list(pending), patience):
            del pending[node]
    results = {}
    for node, reference in pending.items():
        try:
            results[node] = ray.get(reference)
        except RayTaskError as error:
            raise RunError(f"Node {node} could not get ready: {error.cause!r}") from error
        except RayError as error:
            if not unreachable([node], patience):
                raise RunError(f"Node {node} could not start a worker: {gist(error)}") from error
    return results
