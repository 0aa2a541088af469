"""Whole solves on a real Ray of two nodes."""

import os
import random
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import inf
from pathlib import Path
from threading import Event

import pytest

import swarmshop
from swarmshop.distributed.cluster.runtime import connect
from swarmshop.distributed.placements.site import usable_cores
from swarmshop.solver.model.validator import violations
from swarmshop.solver.swarms.algorithm import Communication
from tests import faults
from tests.clusters import Cluster, wait_for
from tests.shops import essence, messy


@pytest.fixture(scope="module")
def cluster():
    with Cluster(nodes=2) as cluster:
        yield cluster


@pytest.mark.parametrize(("quota", "most"), [("50000", 1), ("150000", 2), ("max", inf)])
def test_a_containers_quota_limits_the_cores(tmp_path, quota, most):
    cores = usable_cores(tmp_path)
    (tmp_path / "cpu.max").write_text(f"{quota} 100000\n")
    assert usable_cores(tmp_path) == min(cores, most)


def test_each_machine_has_its_own_actor_and_they_spread_over_the_nodes(cluster):
    search = {
        "instance": messy(2, jobs=8, machines=3, longest=6, zeros=0),
        "preset": "paper",
        "iterations": 30,
    }
    record = swarmshop.solve(**search, address=cluster.address).to_dict()
    assert (record["placement"], record["nodes"]) == ("swarms", 2)
    assert [actor["role"] for actor in record["actors"]] == ["swarm"] * 3 + ["coordinator"]
    assert len({actor["pid"] for actor in record["actors"]} - {os.getpid()}) == 4
    assert {actor["node"] for actor in record["actors"]} == set(cluster.ids)
    assert essence(record) == essence(swarmshop.solve(**search))


@pytest.mark.parametrize("placement", ["swarms", "islands"])
def test_a_local_run_with_every_mode_and_plug_ins_resumes_to_the_same_result(
    cluster, placement, tmp_path, monkeypatch
):
    monkeypatch.setattr("swarmshop.reports.folder.build", lambda record, out: None)
    plug_ins = tmp_path / "gossip.py"
    plug_ins.write_bytes((Path(__file__).parents[3] / "docs/examples/gossip.py").read_bytes())
    config = {
        "cluster.actors_per_node": 2,
        "communication.modes": [*Communication().built_in(), f"{plug_ins}:Gossip"],
        "communication.relink.patience": 2,
        "recovery.snapshot_seconds": 0.01,
        "swarm.particles": 4,
        "tabu.moves": 2000,
        "islands": {"count": 2, "interval": 3, "topology": f"{plug_ins}:Star"},
        "islands.overrides": [{}, {"swarm.move": "pso", "decoder.kind": "direct"}],
    }
    solve = partial(swarmshop.solve, "ta21", iterations=10, config=config, out=tmp_path / "out")

    def crash(progress):
        if progress.iterations > 3:
            raise SystemExit

    with pytest.raises(SystemExit):
        solve(on_progress=crash)
    seen = []
    resumed = solve(
        resume=True, placement=placement, address=cluster.address, on_progress=seen.append
    )
    assert seen[0].iterations > 1
    assert essence(resumed) == essence(solve(out=None))


def test_ctrl_c_leaves_no_tabu_search_on_the_callers_ray(cluster):
    def interrupt_once_busy():
        try:
            wait_for(lambda: ended.is_set() or cluster.running("tabu_search"))
        finally:
            if not ended.is_set():
                os.kill(os.getpid(), signal.SIGINT)

    ended = Event()
    config = {"tabu.moves": 10**11, "cluster.actors_per_node": 1}
    with connect(cluster.address, None), ThreadPoolExecutor() as threads:
        interruption = threads.submit(interrupt_once_busy)
        try:
            assert swarmshop.solve("ta21", iterations=1, config=config).stopped_by == "interrupted"
        finally:
            ended.set()
        interruption.result()
        wait_for(lambda: not cluster.running("tabu_search"))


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


# The last two tests each cost the cluster a node.
def test_lost_workers_actors_and_nodes_do_not_change_the_result(cluster):
    kinds = ["worker", "swarm", "coordinator", "node"]
    hurt, whole = faults.disturbed(cluster, kinds, "swarms", seed=3, actors_per_node=1)
    assert (essence(hurt), hurt["restarts"]) == (essence(whole), 3)


def test_a_lost_island_and_a_silent_node_do_not_change_the_result(cluster):
    cluster.add()
    hurt, whole = faults.disturbed(cluster, ["island", "cut"], "islands", seed=3)
    assert (essence(hurt), hurt["restarts"]) == (essence(whole), 2)
