from collections import Counter

from swarmshop.distributed.cluster.nodes import Node
from swarmshop.distributed.placements.allocation import seating

A, B, C = NODES = [Node(name, "", 0, cores) for name, cores in zip("abc", (4, 2, 2), strict=True)]


def test_one_island_spreads_its_swarms_and_uses_every_core():
    (seat,) = seating(NODES, [15], 64)
    assert [list(group) for group, _ in seat.swarms] == [[m] for m in range(15)]
    assert Counter(node for _, node in seat.swarms) == {A: 5, B: 5, C: 5}
    assert Counter(seat.cores) == {A: 4, B: 2, C: 2}


def test_with_an_island_for_every_node_each_keeps_to_one_and_they_share_its_cores():
    seats = seating(NODES, [5] * 4, 64)
    assert [seat.cores for seat in seats] == [[A, A], [B, B], [C, C], [A, A]]
    assert all(node == seat.home for seat in seats for _, node in seat.swarms)


def test_past_the_limit_machines_share_actors():
    seats = seating(NODES, [100, 100], 8)
    assert max(Counter(node for seat in seats for _, node in seat.swarms).values()) == 8
    assert all([m for group, _ in seat.swarms for m in group] == list(range(100)) for seat in seats)


def test_an_island_alone_on_its_node_has_a_thread_for_every_core_there():
    assert [seat.cores.count(seat.home) for seat in seating(NODES, [5] * 2, 64)] == [4, 2]
    assert [seat.cores for seat in seating(NODES, [5] * 2, 64)] == [[A] * 4, [B, B, C, C]]
