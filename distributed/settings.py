"""Settings that say where a search runs and how it survives. None of them changes its result."""

from dataclasses import dataclass

from swarmshop.solver.checks import within

PLACEMENTS = ("auto", "swarms", "islands", "local")


@dataclass
class Cluster:
    address: str | None = None
    nodes: int = 1  # wait until this many have a free core
    wait_seconds: float = 300
    actors_per_node: int = 64  # past this, machines share swarm actors
    patience: float = 10  # seconds of silence after which a node or an actor counts as lost

    def __post_init__(self) -> None:
        within("cluster.nodes", self.nodes, 1)
        within("cluster.wait_seconds", self.wait_seconds, 0)
        within("cluster.actors_per_node", self.actors_per_node, 1)
        within("cluster.patience", self.patience, 0.1, 86_400)


@dataclass
class Recovery:
    snapshot_seconds: float = 5
    attempts: int = 3  # restarts from one snapshot before the run gives up

    def __post_init__(self) -> None:
        within("recovery.snapshot_seconds", self.snapshot_seconds, 0.01)
        within("recovery.attempts", self.attempts, 0)
