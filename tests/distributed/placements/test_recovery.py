"""Solves on a real Ray whose actors, nodes and head come and go."""

import json
import random
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import swarmshop
from swarmshop.cli import main
from swarmshop.solver.model.validator import violations
from tests import faults
from tests.clusters import Cluster, wait_for
from tests.shops import essence

pytestmark = pytest.mark.trial


@pytest.fixture(scope="module")
def cluster():
    """The tests that cost it a node come last."""
    with Cluster(nodes=2) as cluster:
        yield cluster


@contextmanager
def endless_solve(cluster, out, *words):
    """The command in a process of its own, once it has reported a schedule."""
    command = [sys.executable, "-P", "-m", "swarmshop", "solve", "la21", "--preset", "paper"]
    command += ["--iterations", "1000000000", "--out", out, "--address", cluster.address]
    command += [*words, "cluster.patience=5", "recovery.snapshot_seconds=0.1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as driver:
        try:
            assert any("iteration" in line for line in driver.stderr)
            yield driver
        finally:
            driver.kill()


def test_a_stall_of_the_whole_machine_is_no_fault(cluster, tmp_path):
    def snapshot_time():
        return (tmp_path / "checkpoint.npz").stat().st_mtime

    with endless_solve(cluster, tmp_path, "cluster.nodes=2", "cluster.actors_per_node=1") as driver:
        # The nodes stop first and go on last, so that the driver is waiting for an answer.
        for node in (1, 0):
            cluster.freeze(node)
        time.sleep(1.2)
        driver.send_signal(signal.SIGSTOP)
        time.sleep(6)  # longer than cluster.patience
        driver.send_signal(signal.SIGCONT)
        time.sleep(0.2)
        for node in (0, 1):
            cluster.thaw(node)
        well_after = time.time() + 1
        wait_for(lambda: driver.poll() is not None or snapshot_time() > well_after)
        driver.send_signal(signal.SIGINT)
        said = driver.communicate()[1]
    record = json.loads((tmp_path / "result.json").read_text())
    assert (record["stopped_by"], record["restarts"]) == ("interrupted", 0), said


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
    with Cluster(nodes=1, cores=0) as cluster:
        cluster.add()
        with endless_solve(cluster, tmp_path, "--placement", "islands") as driver:
            cluster.kill_head(node_too)
            said = driver.stderr.read()
            assert driver.wait() == 1
    assert re.search(r"error: Ray's head at .* no longer answers", said), said
    assert "Traceback" not in said
    assert json.loads((tmp_path / "result.json").read_text())["stopped_by"] == "failure"
    assert main(["check", "la21", str(tmp_path / "result.json")]) == 0
