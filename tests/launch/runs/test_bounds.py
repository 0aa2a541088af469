"""No false bound or proof reaches the user, and no true shop is refused for its costs."""

from dataclasses import replace
from decimal import Decimal

import pytest

from swarmshop import Instance, RunError, benchmarks, solve
from swarmshop.formats.results.reading import read_record
from swarmshop.formats.results.record import record_text
from swarmshop.runs import baselines
from swarmshop.solver.model.instance import KnownBounds
from swarmshop.solver.model.objective import Objective
from tests.results import list_schedule, plant_result, result_of

SHIFTS = [
    {"days": "Mon-Fri", "from": "06:00", "to": "14:00"},
    {"days": "2027-03-06", "from": "06:00", "to": "12:00"},
]
QUICK = {"iterations": 2, "config": {"tabu.moves": 100}}


def test_a_published_bound_that_the_swarms_beat_is_no_proof():
    shop, seen = replace(benchmarks.load("ft06"), known=KnownBounds(500)), []
    result = solve(shop, on_progress=seen.append, **QUICK)
    assert 0 < result.lower_bound == result.cost_bound < 55
    assert (result.status, result.stopped_by) == ("feasible", "false_bound")
    assert all(step.cost_bound <= step.cost for step in seen)


@pytest.mark.parametrize("bound", [0, 10**6])
def test_a_baseline_cannot_claim_a_proof_that_its_schedule_refutes(bound, monkeypatch):
    shop = benchmarks.load("ft06")
    claim = {"objective": Objective.of("flow_time"), "stopped_by": "lower_bound"}
    outcome = result_of(list_schedule(shop), cost_bound=bound, **claim)._outcome
    monkeypatch.setattr(baselines, "solve_with_cpsat", lambda *_, **__: outcome)
    result = solve(shop, preset="cpsat", objective="flow_time")
    assert 0 < result.cost_bound <= 265 < result.cost  # The optimum is 265.
    assert (result.status, result.stopped_by) == ("feasible", "false_bound")


def test_a_stored_bound_above_the_cost_is_not_shown(tmp_path):
    (path := tmp_path / "result.json").write_text(
        record_text(plant_result(cost_bound=10**6).to_dict())
    )
    assert read_record(path)["cost_bound"] == 0


def test_a_changed_copy_of_a_benchmark_loses_its_published_bounds():
    shop = benchmarks.load("ft06")
    assert replace(shop, name="mine").known == shop.known == (55, 55)
    assert replace(shop, duration=shop.duration // 2).known == (None, None)


def test_a_proof_that_there_is_no_schedule_ends_the_run():
    rows = [{"job": j, "machine": "M|N", "duration": 9, "fixed_start": j} for j in range(3)]
    with pytest.raises(RunError, match="proved that no schedule"):
        solve(Instance.from_tables(rows), prove=True, time_limit=3000)


@pytest.mark.parametrize("third", [0, "1/3", 1 / 3])
def test_order_values_as_weights_are_solved_in_a_shop_with_shifts(third):
    rows = [{"job": j, "machine": j % 9, "duration (h)": 1.0001} for j in range(900)]
    jobs = [{"job": j, "due": "2027-03-02 06:00", "weight": 50_000.01} for j in range(900)]
    shop = Instance.from_tables(rows, jobs=jobs, shifts=SHIFTS, start="2027-03-01")
    assert shop.horizon * int(shop.weight.sum()) > 2**60
    result = solve(shop, objective={"tardiness": 1, "makespan": third}, preset="dispatch")
    late = sum(job["tardiness"] for job in result.jobs) * 50_000.01
    assert float(result.cost) == pytest.approx(
        late + bool(third) * float(result.makespan) / 3, 1e-12
    )
    assert Objective.of(result.objective) == Objective.of({"tardiness": 1, "makespan": third})


def test_a_weight_with_many_places_stays_as_it_is_written():
    assert Objective.of({"makespan": 0.3333333}).weights == (("makespan", Decimal("0.3333333")),)
