"""Whole solves on a real Ray of two nodes."""

import os
import random
from pathlib import Path

import pytest

import swarmshop
from swarmshop.solver.recipe import Communication
from swarmshop.solver.validate import violations
from tests import faults
from tests.clusters import Cluster
from tests.shops import essence

FEW_ACTORS = {"cluster.actors_per_node": 2}


@pytest.fixture(scope="module")
def cluster():
    with Cluster(nodes=2) as cluster:
        yield cluster


def test_each_machine_has_its_own_actor_and_they_spread_over_the_nodes(cluster):
    search = {"instance": "la02", "preset": "paper", "iterations": 30}
    record = swarmshop.solve(**search, address=cluster.address).to_dict()
    assert (record["placement"], record["nodes"]) == ("swarms", 2)
    assert [actor["role"] for actor in record["actors"]] == ["swarm"] * 5 + ["coordinator"]
    assert len({actor["pid"] for actor in record["actors"]} - {os.getpid()}) == 6
    assert {actor["node"] for actor in record["actors"]} == set(cluster.ids)
    assert essence(record) == essence(swarmshop.solve(**search))


@pytest.mark.parametrize("placement", ["swarms", "islands"])
def test_every_mode_and_a_users_plug_ins_give_the_local_result(cluster, placement, tmp_path):
    plug_ins = tmp_path / "gossip.py"
    plug_ins.write_bytes((Path(__file__).parents[2] / "docs/examples/gossip.py").read_bytes())
    config = FEW_ACTORS | {
        "communication.modes": [*Communication().built_in(), f"{plug_ins}:Gossip"],
        "communication.relink.patience": 2,
        "swarm.particles": 4,
        "tabu.moves": 200,
        "islands": {"count": 2, "interval": 3, "topology": f"{plug_ins}:Star"},
        "islands.overrides": [{}, {"swarm.move": "pso", "decoder.kind": "direct"}],
    }
    local = swarmshop.solve("ta21", iterations=10, config=config)
    where = {"placement": placement, "address": cluster.address}
    assert essence(swarmshop.solve("ta21", iterations=10, config=config, **where)) == essence(local)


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


@pytest.mark.parametrize("kind", faults.KINDS)
def test_a_fault_does_not_change_the_result(cluster, kind):
    if kind in ("node", "cut"):
        cluster.kill(len(cluster.pids) - 1)  # so that the one which the fault takes is in use
        cluster.add()
    hurt, whole = faults.disturbed(cluster, kind, seed=3)
    assert essence(hurt) == essence(whole)
    assert kind == "worker" or hurt["restarts"] >= 1
