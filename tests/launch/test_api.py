import os
import signal
import time
from decimal import Decimal
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

import swarmshop
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.model.validator import violations
from tests import shops

QUICK = {"tabu.moves": 300, "swarm.particles": 6}


def cpsat_optimum(instance):
    """With a plain either-or for each pair, so that it shares nothing with the baseline's model."""
    model, work = cp_model.CpModel(), instance.duration.tolist()
    horizon = sum(work) + int(instance.release.max())
    starts = [model.new_int_var(int(instance.release[job]), horizon, "") for job in instance.job]
    makespan = model.new_int_var(0, horizon, "")
    for a, start in enumerate(starts):
        model.add(start + work[a] <= makespan)
        for b in range(a):
            if instance.job[a] == instance.job[b]:
                model.add(starts[b] + work[b] <= start)
            elif instance.machine[a] == instance.machine[b]:
                first = model.new_bool_var("")
                model.add(start + work[a] <= starts[b]).only_enforce_if(first)
                model.add(starts[b] + work[b] <= start).only_enforce_if(~first)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.value(makespan)


def test_the_default_search_finds_cpsats_optimum_on_messy_shops():
    above_the_bound = 0
    for seed in range(100):
        instance = shops.messy(seed, 5, 5, 6, zeros=seed % 3 * 0.2)
        result = swarmshop.solve(instance, iterations=10, seed=seed, config=QUICK)
        assert result.lower_bound <= result.makespan == cpsat_optimum(instance)
        assert (result.status == "optimal") == (result.makespan == result.lower_bound)
        above_the_bound += result.makespan > makespan_bound(instance)
    assert above_the_bound > 10


def test_the_papers_method_solves_la01_in_fewer_evaluations_than_the_paper():
    results = [swarmshop.solve("la01", preset="paper", seed=seed) for seed in range(15)]
    assert {result.makespan for result in results} == {666}
    assert sum(result.evaluations for result in results) / 15 < 441


@pytest.mark.parametrize(
    ("stop", "reason"),
    [
        ({"iterations": 7}, "iterations"),
        ({"evaluations": 140}, "evaluations"),
        ({"time_limit": 0.05}, "time_limit"),
        ({"target": 1200}, "target"),
        ({"stagnation": 5}, "stagnation"),
    ],
)
def test_it_says_what_stopped_it(stop, reason):
    result = swarmshop.solve("la21", preset="paper", config={"stop": stop})
    assert result.stopped_by == reason
    if reason in ("iterations", "evaluations"):
        assert (result.iterations, result.evaluations) == (7, 140)
    if reason == "stagnation":
        assert result.iterations == result.to_dict()["trace"][-1]["iteration"] + 5
    assert reason != "target" or result.makespan <= 1200


def test_a_known_bound_only_stops_the_search():
    bundled = swarmshop.read("la16")
    routes = [
        list(zip(bundled.machine[k : k + 10], bundled.duration[k : k + 10], strict=True))
        for k in range(0, 100, 10)
    ]
    known, unknown = (
        swarmshop.solve(shop, iterations=1, config={"tabu.moves": 20})
        for shop in (bundled, swarmshop.Instance.from_jobs(routes))
    )
    assert known.schedule == unknown.schedule
    assert known.lower_bound == 945 > unknown.lower_bound


@pytest.mark.parametrize("preset", ["memetic", "cooperative", "paper", "single_swarm"])
def test_a_seed_and_an_iteration_budget_decide_the_result(preset):
    one, two, other = (
        swarmshop.solve(
            "ta21", preset=preset, iterations=4, seed=seed, workers=workers, config=QUICK
        )
        for seed, workers in [(1, 1), (1, 3), (2, 1)]
    )
    assert shops.essence(one) == shops.essence(two) != shops.essence(other)


def test_a_record_holds_enough_to_repeat_its_run():
    first = swarmshop.solve("abz7", iterations=1, seed=5).to_dict()
    again = swarmshop.solve("abz7", config=first["config"] | first["resolved"])
    assert shops.essence(first) == shops.essence(again)


@pytest.mark.parametrize("preset", ["memetic", "cooperative", "paper", "random_search"])
def test_an_initial_schedule_is_never_made_worse(preset):
    for instance in (swarmshop.read("la21"), *(shops.messy(s, 8, 5, 8, 0.4) for s in range(8))):
        good = swarmshop.solve(instance, iterations=2, config={"tabu.moves": 2000})
        result = swarmshop.solve(instance, preset=preset, time_limit=0.001, initial=good.schedule)
        assert result.makespan <= good.makespan


def test_an_initial_schedule_of_another_shop_is_refused():
    with pytest.raises(swarmshop.InputError, match="different shop"):
        swarmshop.solve("la02", initial=swarmshop.solve("la01").schedule)


def test_times_stay_exact():
    huge = swarmshop.Instance.from_jobs([[(0, 2**55 + 1), (1, 2)], [(1, 2**55), (0, 1)]])
    assert swarmshop.solve(huge, iterations=2).makespan == 2**55 + 3
    tenths = swarmshop.Instance.from_jobs([[(0, 0.1), (1, 0.2)]])
    assert swarmshop.solve(tenths, target=Decimal("0.3")).makespan == Decimal("0.3")


@pytest.mark.parametrize("jobs", [[[(0, 0)]], [[(0, 5)]], [[(0, 1)], [(0, 2)]], [[(3, 1), (3, 0)]]])
@pytest.mark.parametrize("preset", ["memetic", "cooperative", "paper", "dispatch"])
def test_the_smallest_shops(jobs, preset):
    result = swarmshop.solve(swarmshop.Instance.from_jobs(jobs), preset=preset)
    assert (result.makespan, result.status) == (sum(d for job in jobs for _, d in job), "optimal")


def test_progress_is_reported_and_ctrl_c_returns_the_best_so_far():
    seen = []

    def on_progress(progress):
        seen.append(progress)
        if len(seen) == 2:
            os.kill(os.getpid(), signal.SIGINT)

    result = swarmshop.solve("ta41", iterations=10**6, config=QUICK, on_progress=on_progress)
    assert result.stopped_by == "interrupted"
    assert violations(result.schedule) == []
    assert seen[0].makespan >= seen[-1].makespan == result.makespan
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_sigterm_reaches_the_callers_handler_once_the_result_is_saved(tmp_path):
    saved = []
    before = signal.signal(signal.SIGTERM, lambda *_: saved.extend(tmp_path.glob("result.json")))
    try:
        swarmshop.solve(
            "la21",
            preset="paper",
            iterations=10**6,
            out=tmp_path,
            on_progress=lambda _: os.kill(os.getpid(), signal.SIGTERM),
        )
    finally:
        signal.signal(signal.SIGTERM, before)
    assert saved == [tmp_path / "result.json"]


def test_the_documented_plug_ins_run_and_change_the_search():
    example = Path(__file__).parents[2] / "docs/examples/gossip.yaml"
    result = swarmshop.solve("la21", config=example).to_dict()
    links = {(move["source"], move["destination"]) for move in result["migrations"]}
    assert links == {(0, 1), (0, 2), (1, 0), (2, 0)}
    alone = {"islands.count": 3, "communication.modes": ["write_back"]}
    without = swarmshop.solve("la21", preset="paper", iterations=60, config=alone).to_dict()
    assert result["diversity"][9:12] != without["diversity"][9:12]


def test_a_fault_in_a_users_move_rule_names_its_line_and_keeps_the_best(tmp_path):
    (tmp_path / "rule.py").write_text("class Rule:\n    def move(self, swarms):\n        1 / 0\n")
    with pytest.raises(swarmshop.RunError, match=r"rule.py:Rule, line 3: ZeroDivision") as error:
        swarmshop.solve("la21", preset="paper", config={"swarm.move": f"{tmp_path}/rule.py:Rule"})
    assert error.value.result.stopped_by == "failure"


@pytest.mark.parametrize("cut", ["interrupted", "time_limit"])
def test_a_last_iteration_that_is_cut_short_does_not_pass_for_whole(cut, monkeypatch):
    refining = []

    def refine(chain, shop, request, clock):
        refining.append(request)
        while not clock.is_up:
            time.sleep(0.01)

    monkeypatch.setattr("swarmshop.solver.local_search.chain.Chain.refine", refine)
    if cut == "interrupted":
        monkeypatch.setattr("swarmshop.api.Interruption.__call__", lambda _: bool(refining))
    limit = 0.05 if cut == "time_limit" else None
    assert swarmshop.solve("ta41", iterations=1, time_limit=limit).stopped_by == cut
