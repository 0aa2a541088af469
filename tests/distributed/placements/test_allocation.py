from collections import Counter

from swarmshop.distributed.cluster.nodes import Node
from swarmshop.distributed.placements.allocation import allocate

A, B, C = NODES = [Node(name, "", 0, cores) for name, cores in zip("abc", (4, 2, 2), strict=True)]


def test_one_island_spreads_its_swarms_and_uses_every_core():
    (allocation,) = allocate(NODES, [15], 64)
    assert [list(group) for group, _ in allocation.swarms] == [[m] for m in range(15)]
    assert Counter(node for _, node in allocation.swarms) == {A: 5, B: 5, C: 5}
    assert Counter(allocation.cores) == {A: 4, B: 2, C: 2}


def test_with_an_island_for_every_node_each_keeps_to_one_and_they_share_its_cores():
    allocations = allocate(NODES, [5] * 4, 64)
    assert [allocation.cores for allocation in allocations] == [[A, A], [B, B], [C, C], [A, A]]
    assert all(
        node == allocation.home for allocation in allocations for _, node in allocation.swarms
    )


def test_past_the_limit_machines_share_actors():
    allocations = allocate(NODES, [100, 100], 8)
    assert (
        max(Counter(node for allocation in allocations for _, node in allocation.swarms).values())
        == 8
    )
    assert all(
        [m for group, _ in allocation.swarms for m in group] == list(range(100))
        for allocation in allocations
    )


def test_an_island_alone_on_its_node_has_a_thread_for_every_core_there():
    assert [
        allocation.cores.count(allocation.home) for allocation in allocate(NODES, [5] * 2, 64)
    ] == [4, 2]
    assert [allocation.cores for allocation in allocate(NODES, [5] * 2, 64)] == [
        [A] * 4,
        [B, B, C, C],
    ]
