"""Whole solves on a real Ray of two nodes."""

import logging
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Event

import pytest
import ray

import swarmshop
from swarmshop.benchmarks import generator
from swarmshop.distributed.cluster.runtime import connect
from swarmshop.distributed.placements.site import site
from swarmshop.distributed.settings import Cluster as ClusterSettings
from swarmshop.solver.swarms.algorithm import Communication
from tests.clusters import Cluster, other_job, wait_for
from tests.plants import messy_line
from tests.shops import essence, messy

FUSSY = """
import sys

class Fussy:
    def __init__(self):
        if sys.modules.get("ray") and sys.modules["ray"].get_runtime_context().get_actor_id():
            raise OSError("cannot be unpacked here")

    def send(self, round): ...
    def receive(self, swarms, message): ...
"""


@pytest.fixture(scope="module")
def cluster():
    with Cluster(nodes=2) as cluster:
        yield cluster


def test_each_machine_has_its_own_actor_and_they_spread_over_the_nodes(cluster):
    search = {
        "instance": messy(2, jobs=8, machines=3, longest=6, zeros=0),
        "preset": "paper",
        "iterations": 30,
    }
    talk = {"communication": {"modes": ["write_back", "job_times"], "delay": 1, "loss": 0.3}}
    record = swarmshop.solve(
        **search, address=cluster.address, config=talk | {"cluster.nodes": 2}
    ).to_dict()
    assert (record["placement"], record["nodes"]) == ("swarms", 2)
    assert [actor["role"] for actor in record["actors"]] == ["swarm"] * 3 + ["coordinator"]
    assert len({actor["pid"] for actor in record["actors"]} - {os.getpid()}) == 4
    assert {actor["node"] for actor in record["actors"]} == set(cluster.ids)
    assert essence(record) == essence(swarmshop.solve(**search, config=talk))


@pytest.mark.trial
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
        "islands": {"count": 2, "interval": 3, "topology": f"{plug_ins}:Star", "delay": 4},
        "islands.overrides": [
            {},
            {"swarm.move": "pso", "decoder.kind": "direct", "communication.delay": 2},
        ],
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


def test_a_real_shop_gets_the_same_schedule_under_every_placement(cluster):
    shop = generator.plant(60, 1, calendars=True, unbroken=True)
    assert {"alternative_start", "changeovers", "calendars", "after", "due"} <= shop.features
    search = {"swarm.particles": 4, "tabu.moves": 500, "cluster.actors_per_node": 2}
    solve = partial(swarmshop.solve, shop, objective="tardiness", iterations=5)
    for placement, islands in (("swarms", 1), ("islands", 2)):
        config = search | {"islands": {"count": islands, "interval": 2}}
        local = solve(config=config, workers=1)
        spread = solve(
            config=config | {"cluster.nodes": 2}, placement=placement, address=cluster.address
        )
        assert len(local.to_dict()["trace"]) > 1
        assert essence(spread) == essence(local)


def test_a_permutation_is_the_same_under_every_placement(cluster):
    shop = messy_line(1, {"changeovers", "due"}, jobs=12)
    solve = partial(swarmshop.solve, shop, objective="tardiness", iterations=3)
    for placement, islands in (("swarms", 1), ("islands", 2)):
        config = {"swarm.particles": 4, "tabu.moves": 50, "islands.count": islands}
        spread = solve(
            config=config | {"cluster.nodes": 2}, placement=placement, address=cluster.address
        )
        assert essence(spread) == essence(solve(config=config, workers=1))


@pytest.mark.trial
def test_ctrl_c_leaves_no_tabu_search_on_the_callers_ray(cluster):
    def interrupt_once_busy():
        try:
            wait_for(lambda: ended.is_set() or cluster.running("RefinerActor.refine"))
        finally:
            if not ended.is_set():
                os.kill(os.getpid(), signal.SIGINT)

    ended = Event()
    config = {"tabu.moves": 10**11, "cluster": {"actors_per_node": 1, "nodes": 2}}
    with connect(cluster.address, None), ThreadPoolExecutor() as threads:
        interruption = threads.submit(interrupt_once_busy)
        try:
            assert swarmshop.solve("ta21", iterations=1, config=config).stopped_by == "interrupted"
        finally:
            ended.set()
        interruption.result()
        wait_for(lambda: not cluster.running("RefinerActor"))


@pytest.mark.trial
def test_an_actor_that_cannot_start_says_why(cluster, tmp_path):
    (tmp_path / "fussy.py").write_text(FUSSY)
    config = {"communication.modes": [f"{tmp_path / 'fussy.py'}:Fussy"], "placement": "islands"}
    with connect(cluster.address, None), pytest.raises(swarmshop.RunError, match="unpacked here"):
        swarmshop.solve("ft06", preset="paper", config=config)


@pytest.mark.trial
def test_a_solve_beside_another_job_uses_the_core_that_is_free(cluster):
    search = {"instance": "ta21", "iterations": 2, "config": {"tabu.moves": 100}}
    with connect(cluster.address, None), other_job(cluster.ids[0]):
        record = swarmshop.solve(**search, placement="islands").to_dict()
    assert {actor["node"] for actor in record["actors"]} == {cluster.ids[1]}
    assert record["workers"] == 1
    assert essence(record) == essence(swarmshop.solve(**search))


def test_a_failure_of_rays_is_an_error_without_a_traceback(cluster, monkeypatch):
    def put(_):
        raise ray.exceptions.ObjectStoreFullError("no room")

    monkeypatch.setattr(ray, "put", put)
    with pytest.raises(swarmshop.RunError, match=r"Ray failed: ObjectStoreFullError.*no room"):
        swarmshop.solve("ft06", preset="paper", address=cluster.address)


def test_a_running_ray_that_goes_unused_is_mentioned(cluster, monkeypatch, caplog):
    def notices(**arguments):
        caplog.clear()
        with caplog.at_level(logging.INFO, "swarmshop"):
            swarmshop.solve("ft06", preset="paper", iterations=1, **arguments)
        return caplog.text

    monkeypatch.setenv("RAY_TMPDIR", cluster.folder)
    assert f"The Ray at {cluster.address} is not used. To use it, add --address auto" in notices()
    assert "not used" not in notices(address="local")
    assert "because the placement is local" in notices(address="auto", placement="local")


def test_inside_a_task_a_solve_keeps_to_the_cores_of_that_task(cluster):
    def trial():
        result = swarmshop.solve("ft06", preset="paper", iterations=2).to_dict()
        with site("auto", 2, ClusterSettings()) as larger:
            return result["placement"], result["workers"], larger.placement, larger.cores

    with connect(cluster.address, None):
        assert ray.get(ray.remote(trial).remote()) == ("local", 1, "swarms", 2)


def test_the_address_auto_prefers_ray_address(cluster, monkeypatch):
    monkeypatch.setenv("RAY_TMPDIR", cluster.folder)  # by which `auto` alone finds the cluster
    monkeypatch.setenv("RAY_ADDRESS", "no-port")
    with pytest.raises(swarmshop.InputError, match=r"'no-port' \(from RAY_ADDRESS"):
        swarmshop.solve("ft06", address="auto")
