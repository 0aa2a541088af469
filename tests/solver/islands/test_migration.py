import numpy as np
import pytest

import swarmshop
from swarmshop.solver.islands.migration import Islands
from swarmshop.solver.islands.topologies import TOPOLOGIES
from swarmshop.solver.swarms.batch import Batch
from tests.shops import essence

RANDOM = np.random.default_rng(0)


def batch(*makespans):
    lists = np.array(makespans, np.uint32)[:, None]
    return Batch(lists, lists, np.array(makespans)[:, None])


def solve(iterations=20, **islands):
    config = {"islands": {"count": 4, "interval": 5, **islands}}
    return swarmshop.solve("la21", preset="paper", iterations=iterations, config=config).to_dict()


@pytest.mark.parametrize(
    ("name", "count", "expected"),
    [("none", 9, []), ("ring", 9, [5]), ("torus", 9, [1, 3, 5, 7]), ("torus", 12, [0, 5, 7, 8])],
)
def test_the_neighbours_of_island_4(name, count, expected):
    assert sorted(TOPOLOGIES[name].destinations(4, count, RANDOM)) == expected


def test_newcomers_replace_the_worst_only_if_better_and_new():
    assert Islands().replace(batch(5, 9, 7), batch(8, 5, 6), RANDOM) == [(1, 2)]


def test_random_replacement_takes_anyone_but_spares_the_best():
    pairs = Islands(replacement="random").replace(batch(9, 5, 7), batch(20, 30, 40), RANDOM)
    assert sorted(row for row, _ in pairs) == [0, 2]


def test_selection():
    residents = batch(7, 3, 9, 5)
    assert Islands(migrants=2).select(residents, RANDOM).tolist() == [1, 3]
    drawn = {int(Islands(selection="random").select(residents, RANDOM)[0]) for _ in range(50)}
    assert drawn == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("topology", "links"), [("none", 0), ("ring", 4), ("torus", 8), ("full", 12), ("random", 4)]
)
def test_the_log_has_every_migrant(topology, links):
    log = solve(topology=topology, migrants=2)["migrations"]
    assert [move["iteration"] for move in log] == [i for i in (5, 10, 15) for _ in range(2 * links)]
    assert all(move["source"] != move["destination"] for move in log)


def test_a_migrant_arrives_whole_so_the_best_spreads():
    result = solve(topology="full", iterations=11)
    first, second = ([m for m in result["migrations"] if m["iteration"] == i] for i in (5, 10))
    assert max(move["makespan"] for move in second) <= min(move["makespan"] for move in first)


def test_an_isolated_island_searches_as_if_alone():
    alone, among = solve(count=1), solve(topology="none")
    assert alone["diversity"] == [row for row in among["diversity"] if row["island"] == 0]
    assert among["makespan"] <= alone["makespan"]


def test_settings_may_differ_by_island():
    result = solve(overrides=[{}, {"swarm.particles": 5, "decoder": {"kind": "active"}}])
    assert result["evaluations"] == 20 * (20 + 5 + 20 + 5)


def test_asynchronous_islands_all_finish_and_migrate():
    result = solve(asynchronous=True, iterations=200)
    assert result["evaluations"] == 4 * 200 * 20
    assert {move["destination"] for move in result["migrations"]} == {0, 1, 2, 3}


@pytest.mark.parametrize("stop", [{"target": 1150}, {"stagnation": 12}])
def test_islands_stop_at_a_common_epoch_however_their_epochs_fall(stop, tmp_path):
    config = {"islands": {"count": 3, "interval": 25}, "stop": stop}
    results = [
        swarmshop.solve("la21", preset="paper", workers=workers, config=config | extra, out=out)
        for workers, extra, out in [
            (2, {}, None),
            (1, {"recovery.snapshot_seconds": 0.01}, tmp_path),
        ]
    ]
    assert results[0].stopped_by == next(iter(stop))
    assert essence(results[0]) == essence(results[1])


def test_timed_islands_do_not_wait_for_a_migration_to_stop():
    config = {"islands": {"count": 2, "interval": 10**9}}
    result = swarmshop.solve("la21", preset="paper", time_limit=30, target=1400, config=config)
    assert (result.stopped_by, result.iterations < 1000) == ("target", True)
