from itertools import pairwise

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmshop.reports.analysis import busy_percent, busy_ticks, chains, critical_path
from swarmshop.solver.model.schedule import Schedule
from tests.results import list_schedule, messy_schedules, shop_of, small_result

ROUTES = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3)), min_size=1, max_size=4)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(ROUTES, st.integers(0, 4)), min_size=1, max_size=4))
def test_the_critical_path_runs_without_a_pause_from_a_release_to_the_makespan(jobs):
    routes, releases = zip(*jobs, strict=True)
    schedule = list_schedule(shop_of(routes, releases))
    rows = list(schedule)
    path = [rows[step] for step in critical_path(schedule)]
    assert len(set(path)) == len(path)
    assert path[0].start == releases[path[0].job]
    assert path[-1].end == schedule.makespan
    for before, after in pairwise(path):
        assert before.end == after.start
        in_route = (before.job, before.operation + 1) == (after.job, after.operation)
        assert in_route or before.machine == after.machine


def test_the_critical_path_avoids_a_branch_that_waits_needlessly():
    shop = shop_of([[(0, 4), (1, 2)], [(1, 1)]])
    assert critical_path(Schedule(shop, np.array([0, 4, 3]))) == [0, 1]


def test_the_critical_path_stops_at_a_needless_wait():
    shop = shop_of([[(0, 4), (1, 2), (0, 1)]])
    assert critical_path(Schedule(shop, np.array([0, 5, 7]))) == [1, 2]


def test_in_any_shop_each_operation_that_cannot_start_sooner_has_a_chain_without_slack():
    for schedule in messy_schedules():
        found, arcs = chains(schedule), schedule.instance.arcs.tolist()
        assert not any(found.slack)
        path = critical_path(schedule)
        assert schedule.ends[path[-1]] == schedule.makespan_ticks
        for before, after in pairwise(path):
            assert [before, after] in arcs or schedule.machines[before] == schedule.machines[after]
            assert schedule.ends[before] <= schedule.starts[after]


def test_working_time_is_exact_and_an_idle_machine_has_none():
    scale = 10**16 + 1
    assert busy_ticks(small_result(scale, machines=3).schedule).tolist() == [
        4 * scale,
        6 * scale,
        0,
    ]


def test_no_machine_is_busy_when_nothing_takes_time():
    assert busy_percent(small_result(0).schedule).tolist() == [0, 0]
