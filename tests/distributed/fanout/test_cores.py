import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmshop.distributed.cluster.nodes import Node
from swarmshop.distributed.fanout.cores import CorePool, Need


def pool_of(*sizes, limit=None):
    return CorePool([Node("abcdefgh"[i], "", 0, size) for i, size in enumerate(sizes)], limit)


def shape(share):
    return share and {node.id: node.cores for node in share}


@pytest.mark.parametrize(
    ("need", "limit", "expected"),
    [
        (Need(3), None, {"b": 3}),
        (Need(5), None, None),
        (Need(None, None), None, {"a": 2, "b": 4, "c": 1}),
        (Need(None, None), 4, {"a": 1, "b": 2, "c": 1}),
        (Need(None, None), 1, {"b": 1}),
        (Need(None, 2), None, {"a": 2, "b": 4}),
        (Need(None, 3), 2, None),
        (Need(None, 4), None, None),
        (Need(4, None), None, {"b": 4}),
        (Need(5, None), None, {"a": 2, "b": 3}),
        (Need(8, None), None, None),
        (Need(2, 2), None, {"a": 1, "b": 1}),
        (Need(2), 1, None),
    ],
)
def test_what_a_task_gets_on_idle_nodes(need, limit, expected):
    assert shape(pool_of(2, 4, 1, limit=limit).take(need)) == expected


def test_a_task_that_takes_nodes_whole_waits_until_they_are_idle():
    pool = pool_of(2, 2)
    small = pool.take(Need())
    assert pool.take(Need(None, None)) is None
    assert shape(pool.when_idle(Need(None, None))) == {"a": 2, "b": 2}
    pool.give_back(small)
    assert shape(pool.take(Need(None, None))) == {"a": 2, "b": 2}


def test_a_task_waits_for_another_node_than_the_one_to_avoid_if_there_is_one():
    pool = pool_of(2, 1)
    assert shape(pool.take(Need(), avoid=["a"])) == {"b": 1}
    assert pool.take(Need(), avoid=["a"]) is None
    assert shape(pool.take(Need(2), avoid=["a"])) == {"a": 2}


needs = st.builds(Need, st.none() | st.integers(1, 6), st.none() | st.integers(1, 3))


@settings(derandomize=True, deadline=None, database=None)
@given(
    sizes=st.lists(st.integers(1, 4), min_size=1, max_size=4),
    limit=st.none() | st.integers(1, 9),
    steps=st.lists(st.none() | needs, max_size=20),
)
def test_no_core_is_ever_given_twice(sizes, limit, steps):
    pool, held = pool_of(*sizes, limit=limit), []
    for need in steps:
        if need is None:
            pool.give_back(held.pop(0) if held else [])
        elif share := pool.take(need):
            held.append(share)
            assert need.cores in (None, sum(node.cores for node in share))
            assert need.nodes in (None, len(share))
            assert all(node.cores for node in share)
        used = [sum(shape(share).get(name, 0) for share in held) for name in "abcd"]
        assert all(taken <= size for taken, size in zip(used, sizes, strict=False))
        assert sum(used) <= (limit or sum(sizes))
