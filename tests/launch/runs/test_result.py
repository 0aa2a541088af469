import numpy as np
import pytest

from swarmshop.solver.model.instance import KnownBounds
from swarmshop.solver.model.objective import Objective
from tests.results import plant_result, result_of, small_result


def test_the_fields_of_a_dated_plan():
    record = plant_result().to_dict()
    expected = {
        **{"format": 2, "objective": "tardiness", "cost": 2760, "cost_bound": 600},
        **{"makespan": 1620, "lower_bound": 500, "status": "feasible", "moved": 2},
        **{"unit": "minutes", "start": "2027-01-04T06:00:00", "now": 60},
        "warnings": ["The column 'Operator' was left out."],
    }
    assert {key: record[key] for key in expected} == expected
    assert [(step["makespan"], step["cost"]) for step in record["trace"]][-1] == (1620, 2760)
    assert [tuple(job.values()) for job in record["jobs"][1:3]] == [
        ("Fork", 1500, None, 0, "2027-01-05T07:00:00", None),
        ("Bike", 1620, 240, 1380, "2027-01-05T09:00:00", "2027-01-04T10:00:00"),
    ]
    assert record["schedule"][3] == {
        **{"job": 1, "operation": 1, "machine": 1, "start": 330, "end": 1500, "changeover": 60},
        **{"job_name": "Fork", "operation_name": "paint", "machine_name": "Paint"},
        **{"start_time": "2027-01-04T11:30:00", "end_time": "2027-01-05T07:00:00"},
    }
    assert record["schedule"][4]["machine_name"] == "Bench"


def test_a_weighted_cost_is_in_the_users_units_and_optimal_at_its_bound():
    result = plant_result({"late_jobs": 10, "changeover": 0.5}, cost_bound=500)
    assert (result.cost, result.cost_bound, result.status) == (50, 50, "optimal")
    assert result.to_dict()["trace"][0]["cost"] == 50.4
    assert "with warnings" in repr(result)


@pytest.mark.parametrize(
    ("fields", "version"),
    [({}, 1), ({"due": np.array([3, 9])}, 1), ({"wait": np.array([1, 0, 0, 0])}, 2)],
)
def test_the_format_is_1_while_a_reader_of_that_format_is_right(fields, version):
    record = small_result(**fields).to_dict()
    assert (record["format"], record["cost"], record["cost_bound"]) == (version, 6, 5)
    assert record["moved"] is None


def test_a_published_makespan_says_nothing_of_another_objective():
    shop = small_result(known=KnownBounds(5, 5)).instance
    assert (result_of(shop).best_known, result_of(shop).gap) == (5, 20)
    result = result_of(shop, objective=Objective.of("flow_time"), lower_bound=6)
    assert (result.best_known, result.gap, result.status) == (None, None, "feasible")
    assert result.to_dict()["format"] == 2


def test_changing_a_record_changes_no_later_one():
    record = (result := small_result()).to_dict()
    del record["versions"]["swarmshop"], record["config"]["stop"]["target"]
    again = result.to_dict()
    assert "swarmshop" in again["versions"]
    assert "target" in again["config"]["stop"]
