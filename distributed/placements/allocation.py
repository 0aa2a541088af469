"""Which node and cores each island gets, and where its swarms run."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, cycle, islice, pairwise
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from swarmshop.distributed.cluster.nodes import Node


class Allocation(NamedTuple):
    """What one island gets."""

    home: "Node"  # of the coordinator or island actor
    cores: list["Node"]  # a node for each core that refines the island's schedules
    swarms: list[tuple[range, "Node"]]  # for each swarm actor, its machines and its node


def allocate(
    nodes: Sequence["Node"], swarms: Sequence[int], actors_per_node: int
) -> list[Allocation]:
    """`swarms` has each island's number of swarms. An island keeps to one node if all get one."""
    count = len(swarms)
    cores = cores_of(nodes)
    homes = [cores[island % len(cores)] for island in range(count)]
    sharing = Counter(homes)  # how many islands each node has
    placed = Counter["Node"]()  # how many of those have their cores
    allocations = []
    shares = _shares(nodes, count)
    for island, home in enumerate(homes):
        if count >= len(nodes):
            own = [home] * max(len(range(placed[home], home.cores, sharing[home])), 1)
            hosts = [home]
            room = actors_per_node // sharing[home]
        else:
            own = shares[island]
            hosts = [*nodes[island:], *nodes[:island]]
            room = actors_per_node // count * len(nodes)
        placed[home] += 1
        groups = _groups(swarms[island], min(swarms[island], max(room, 1)))
        allocations.append(Allocation(home, own, list(zip(groups, cycle(hosts)))))
    return allocations


def cores_of(nodes: Sequence["Node"]) -> list["Node"]:
    """Each node once for each of its cores, taking turns, so that any first few are spread out."""
    turns = range(max(node.cores for node in nodes))
    return [node for turn in turns for node in nodes if turn < node.cores]


def _shares(nodes: Sequence["Node"], islands: int) -> list[list["Node"]]:
    """Equal shares of the cores for fewer islands than nodes, each first from its own node."""
    cores = cores_of(nodes)
    sizes = [len(cores[island::islands]) for island in range(islands)]
    shares = [[home] * min(home.cores, size) for home, size in zip(nodes, sizes, strict=False)]
    spare = (Counter(cores) - Counter(chain(*shares))).elements()
    return [
        [*own, *islice(spare, size - len(own))] for own, size in zip(shares, sizes, strict=False)
    ]


def _groups(swarms: int, actors: int) -> list[range]:
    return [range(*ends) for ends in pairwise(swarms * k // actors for k in range(actors + 1))]
