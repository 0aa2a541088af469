"""Solves on a real Ray whose actors, nodes and head come and go."""

import json
import random
import re
import subprocess
import sys
import time

import pytest

import swarmshop
from swarmshop.cli import main
from swarmshop.solver.model.validator import violations
from tests import faults
from tests.clusters import Cluster
from tests.shops import essence

pytestmark = pytest.mark.trial


@pytest.fixture(scope="module")
def cluster():
    """The tests that cost it a node come last."""
    with Cluster(nodes=2) as cluster:
        yield cluster


def test_repeated_failure_ends_with_an_error_and_the_best_so_far(cluster):
    def on_progress(progress):
        faults.strike(cluster, actors[-1:], "island", random.Random(0))

    config = {"recovery": {"attempts": 1, "snapshot_seconds": 1000}, "placement": "islands"}
    with faults.hired() as actors, pytest.raises(swarmshop.RunError, match="Gave up") as error:
        swarmshop.solve(
            "la21", preset="paper", config=config, address=cluster.address, on_progress=on_progress
        )
    assert error.value.result.to_dict()["restarts"] == 1
    assert violations(error.value.result.schedule) == []


def test_frozen_actors_do_not_change_the_result(cluster):
    kinds = ["frozen swarm", "frozen coordinator"]
    hurt, whole = faults.disturbed(cluster, kinds, "swarms", 3, actors_per_node=1, islands=1)
    assert (essence(hurt), hurt["restarts"]) == (essence(whole), 2)


def test_a_lost_and_a_frozen_refiner_do_not_change_the_result(cluster):
    hurt, whole = faults.disturbed(cluster, ["refiner", "frozen refiner"], "islands", 3, islands=1)
    assert (essence(hurt), hurt["restarts"]) == (essence(whole), 2)


def test_lost_actors_and_nodes_do_not_change_the_result(cluster):
    kinds = ["swarm", "coordinator", "node"]
    hurt, whole = faults.disturbed(cluster, kinds, "swarms", seed=3, actors_per_node=1)
    assert (essence(hurt), hurt["restarts"]) == (essence(whole), 3)


def test_a_lost_island_and_a_silent_node_do_not_change_the_result(cluster):
    cluster.add()
    hurt, whole = faults.disturbed(cluster, ["island", "cut"], "islands", seed=3)
    assert (essence(hurt), hurt["restarts"]) == (essence(whole), 2)


def test_a_replacement_and_a_node_that_joins_are_used_and_do_not_change_the_result(caplog):
    def on_progress(progress):
        if len(cluster.ids) == 2:
            cluster.kill(1)
            cluster.add()
        elif len(cluster.ids) == 3 and actors[-1][2] == cluster.ids[2]:
            cluster.add()
        elif len(cluster.ids) == 4 and "Going on with" not in caplog.text:
            time.sleep(2)  # or the run would end before the node is ready

    islands = {"count": 2, "interval": 1}
    search = {"stop.iterations": 100, "swarm.particles": 4, "tabu.moves": 300, "islands": islands}
    config = search | faults.QUICK_TO_NOTICE | {"cluster.nodes": 1, "placement": "islands"}
    with Cluster(nodes=1, cores=0) as cluster, faults.hired() as actors:
        cluster.add()
        grown = swarmshop.solve(
            "ta21", config=config, address=cluster.address, on_progress=on_progress
        ).to_dict()
    assert {actor["node"] for actor in grown["actors"]} == set(cluster.ids[2:])
    assert grown["restarts"] == 1
    assert essence(grown) == essence(swarmshop.solve("ta21", config=search))


@pytest.mark.parametrize("node_too", [False, True], ids=["server", "machine"])
def test_without_its_head_a_solve_says_so_and_saves_its_best(tmp_path, node_too):
    words = ["solve", "la21", "--preset", "paper", "--iterations", "1000000000", "--out", tmp_path]
    words += ["--placement", "islands", "cluster.patience=5", "recovery.snapshot_seconds=0.1"]
    with Cluster(nodes=1, cores=0) as cluster:
        cluster.add()
        command = [sys.executable, "-P", "-m", "swarmshop", *words, "--address", cluster.address]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as driver:
            try:
                assert any("iteration" in line for line in driver.stderr)
                cluster.kill_head(node_too)
                said = driver.stderr.read()
                assert driver.wait() == 1
            finally:
                driver.kill()
    assert re.search(r"error: Ray's head at .* no longer answers", said), said
    assert "Traceback" not in said
    assert json.loads((tmp_path / "result.json").read_text())["stopped_by"] == "failure"
    assert main(["check", "la21", str(tmp_path / "result.json")]) == 0
