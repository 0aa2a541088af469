from swarmshop.commands.summary import result_lines
from swarmshop.solver.model.objective import Objective
from tests.results import plant_result, result_of, small_result


def test_a_plan_is_told_in_costs_dates_and_late_jobs():
    assert list(result_lines(plant_result(warnings=())))[:4] == [
        "plant: tardiness 2760, makespan 1620 minutes, verified, feasible (lower bound 600)",
        "Time 0 is 2027-01-04 06:00 (--start sets it), "
        "and the last operation ends at 2027-01-05 09:00.",
        "By 2027-01-04 07:00, 1 operation had started, and 2 moved.",
        "1 of 4 jobs is late: Bike by 23 h.",
    ]


def test_only_late_jobs_under_the_makespan_bring_the_hint():
    for result, hinted in [
        (plant_result("makespan"), True),
        (plant_result("late_jobs", 0), False),
        (small_result(), False),
    ]:
        assert ("--objective tardiness" in " ".join(result_lines(result))) == hinted


def test_optimal_never_stands_alone_if_something_was_left_out():
    first, *_, last = result_lines(plant_result(cost_bound=2760))
    assert "optimal (lower bound 2760), but see 1 warning on what was left out" in first
    assert last == "Warning: The column 'Operator' was left out."


def test_tardiness_without_due_dates_is_pointed_out():
    result = result_of(small_result().schedule, objective=Objective.of("tardiness"))
    assert "No job has a due date" in " ".join(result_lines(result))
