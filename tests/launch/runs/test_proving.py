"""`prove` and the baselines, from end to end."""

import signal
import sys
from dataclasses import replace

import psutil
import pytest

from swarmshop import InputError, benchmarks, solve
from swarmshop.distributed.cpsat.prover import Prover
from swarmshop.distributed.placements.site import Site
from swarmshop.solver.model.instance import KnownBounds
from tests import faults
from tests.clusters import Cluster
from tests.plants import EVERY_OBJECTIVE, FEATURES, brute_force, messy_plant

WEAK = {"preset": "random_search", "time_limit": 300}
COST = EVERY_OBJECTIVE[-1]


def nameless(name):
    return replace(benchmarks.load(name), name="shop", known=KnownBounds())


def plant():
    return messy_plant(3, set(FEATURES) - {"fixed", "progress"})


def provers():
    children = psutil.Process().children()
    return [child for child in children if "cpsat.child" in " ".join(child.cmdline())]


def test_the_run_stops_at_a_proof():
    shop, seen = nameless("la04"), []
    assert solve(shop, iterations=1).lower_bound < 590
    result = solve(shop, prove=True, time_limit=300, on_progress=seen.append)
    assert (result.status, result.stopped_by) == ("optimal", "lower_bound")
    assert result.makespan == result.lower_bound == seen[-1].lower_bound == 590
    assert not provers()


def test_cp_sats_schedules_become_the_best_and_reach_the_islands():
    found = solve(nameless("ft10"), prove=True, target=935, **WEAK).to_dict()
    assert (found["stopped_by"], found["trace"][-1]["island"]) == ("target", -1)
    assert found["trace"][-1]["makespan"] == found["makespan"]
    assert any(move["source"] == -1 and move["accepted"] for move in found["migrations"])


@pytest.mark.parametrize("how", [{"prove": True}, {"preset": "cpsat"}], ids=["prove", "cpsat"])
def test_any_cost_is_proved(how):
    result = solve(plant(), objective=COST.setting, time_limit=300, **how)
    assert (result.status, result.stopped_by) == ("optimal", "lower_bound")
    assert result.cost == COST.value(plant(), brute_force(plant(), COST)[0])
    assert result.lower_bound <= result.makespan


def test_a_resumed_run_may_add_a_proof(tmp_path):
    shop = nameless("la04")
    first = solve(shop, preset="random_search", iterations=2, out=tmp_path)
    again = solve(shop, prove=True, time_limit=300, out=tmp_path, resume=True)
    assert (first.status, again.status, again.makespan) == ("feasible", "optimal", 590)
    assert again.to_dict()["trace"][0] == first.to_dict()["trace"][0]


def test_a_plan_made_again_is_proved_around_the_work_that_has_started():
    shop, seen = nameless("la04"), []
    first = solve(shop, preset="dispatch")
    again = {"previous": first, "now": 100}
    least = solve(shop, preset="cpsat", time_limit=300, **again)

    def stop_at_the_proof(progress):
        if progress.lower_bound == progress.makespan and not seen:
            seen.append(progress)
            signal.raise_signal(signal.SIGINT)

    result = solve(shop, prove=True, time_limit=300, on_progress=stop_at_the_proof, **again)
    assert (result.status, result.makespan) == ("optimal", least.makespan)
    assert result.makespan > 590
    started = first.schedule.starts < 100
    assert (result.schedule.starts[started] == first.schedule.starts[started]).all()


def test_a_dispatching_rule_reports_its_cost():
    result = solve(plant(), objective=COST.setting, preset="dispatch")
    assert result.to_dict()["trace"][-1]["cost"] == float(result.cost) >= result.cost_bound > 0
    with pytest.raises(InputError, match="beside the swarms"):
        solve(plant(), preset="dispatch", prove=True)


def test_a_missing_ortools_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match="--prove needs OR-Tools"):
        solve("ft06", prove=True)


@pytest.mark.trial
def test_it_works_on_a_cluster():
    with Cluster(nodes=1) as cluster:
        for placement in ("swarms", "islands"):
            where = {"placement": placement, "address": cluster.address}
            result = solve(
                nameless("la04"), prove=True, config={"islands.count": 2}, **where, **WEAK
            )
            assert (result.placement, result.status, result.makespan) == (placement, "optimal", 590)
    assert not provers()


@pytest.mark.trial
def test_a_proof_outlives_a_lost_node(monkeypatch):
    def on_progress(_):
        if living:
            cluster.kill(living.pop())

    # A quick proof would end the run before the loss is noticed, so it waits for the restart.
    def place(site, search, place=Site.place):
        placed.append(search)
        return place(site, search)

    def poll(prover, poll=Prover.poll):
        return poll(prover) if len(placed) > 1 else (0, None)

    monkeypatch.setattr(Site, "place", place)
    monkeypatch.setattr(Prover, "poll", poll)
    placed = []
    living, config = [1], faults.QUICK_TO_NOTICE | {"islands.count": 2}
    with Cluster(nodes=2) as cluster:
        where = {"placement": "islands", "address": cluster.address}
        result = solve(
            nameless("ft10"), prove=True, config=config, on_progress=on_progress, **where, **WEAK
        )
    assert (result.status, result.makespan, result.to_dict()["restarts"]) == ("optimal", 930, 1)
    assert not provers()
