from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from swarmshop import Instance
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.replanning import Planned, replan
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations
from tests.oracle import Rules
from tests.results import messy_schedules

# Job 0 runs on machine 0 in 0-4 and on machine 1 in 4-6. Job 1 runs on machine 0 in 6-9.
SHOP = Instance.from_jobs([[(0, 4), (1, 2)], [(0, 3)]])
PLAN = [Planned(0, 0, Fraction(0)), Planned(1, 1, Fraction(4)), Planned(2, 0, Fraction(6))]


def changing_over(duration):
    rules = [Rule(0, ANY, ANY, duration)]
    return Changeovers.from_rules(rules, np.array([0, 0, 1]), np.full(2, -1), "AB")


def down(*span):
    return (Calendar(downtime=(span,)), Calendar())


def test_in_an_unchanged_shop_the_plan_stays_feasible_at_every_moment():
    schedules = [each for each in messy_schedules() if each.instance.progress is None][::2]
    assert len(schedules) > 40
    for schedule in schedules:
        columns = (schedule.starts, schedule.ends, schedule.changeovers)
        plan = [
            Planned(operation, int(machine), *(Fraction(int(c[operation])) for c in columns))
            for operation, machine in enumerate(schedule.machines)
        ]
        for now in range(0, schedule.makespan_ticks + 2, 2):
            shop = replan(schedule.instance, plan, Fraction(now))
            assert shop.warnings == ()
            assert shop.started.tolist() == (schedule.starts < now).tolist()
            chosen = np.flatnonzero(shop.machine == schedule.machines[shop.owner]).tolist()
            assert Rules(shop).allows(schedule.starts.tolist(), chosen, schedule.turns.tolist())


def test_running_work_pauses_for_new_downtime():
    progress = replan(replace(SHOP, calendars=down(2, 7)), PLAN, Fraction(2)).progress
    assert (progress.started.tolist(), progress.finished[0]) == ([0, -1, -1], 9)


@pytest.mark.parametrize(
    ("change", "started", "reason"),
    [
        ({"calendars": down(5, 8)}, [0, 4, -1], "its machine did not work then"),
        ({"release": np.array([0, 7])}, [0, 4, -1], "it is not released until 7"),
        ({"release": np.array([1, 0])}, [-1, -1, 6], "which has not started"),
        ({"duration": np.array([7, 2, 3])}, [0, -1, -1], "has the machine until 7"),
        ({"wait": np.array([1, 0, 0])}, [0, -1, 6], "has to wait for job 0"),
        ({"machine": np.array([0, 1, 1])}, [0, 4, -1], "can no longer do it"),
        ({"fixed_start": np.array([-1, -1, 20])}, [0, 4, -1], "it is now fixed at 20"),
        ({"changeovers": changing_over(3)}, [0, 4, -1], "no time for its changeover of 3"),
    ],
)
def test_a_start_that_has_become_impossible_is_freed(change, started, reason):
    shop = replan(replace(SHOP, **change), PLAN, Fraction(8))
    assert shop.progress.started.tolist() == started
    assert reason in shop.warnings[-1]


def test_what_the_shop_calls_started_overrules_the_plan():
    facts = Progress.blank(3)._replace(
        started=np.array([-1, -1, 1]), finished=np.array([-1, -1, 4])
    )
    shop = replan(replace(SHOP, progress=facts), PLAN, Fraction(3))
    assert shop.progress.started.tolist() == [-1, -1, 1]
    assert len(shop.warnings) == 1


@pytest.mark.parametrize(("now", "prepared"), [(4, False), (5, True)])
def test_a_changeover_that_has_begun_is_not_lost(now, prepared):
    shop = replan(replace(SHOP, changeovers=changing_over(2)), PLAN, Fraction(now))
    assert shop.progress.prepared[2] == prepared


def test_now_may_be_finer_than_the_shops_times():
    shop = replan(SHOP, PLAN, Fraction(9, 2))
    assert [shop.time(tick) for tick in (shop.progress.now, shop.progress.finished[1])] == [4.5, 6]


def test_a_past_fixed_start_leaves_the_rest_of_the_progress_as_it_is():
    given = Progress.blank(3, now=2)
    given.previous_machine[2], given.previous_start[2], given.prepared[2] = 0, 6, True
    shop = replace(SHOP, progress=given, fixed_start=np.array([1, -1, -1]))
    progress = replan(shop, None, None).progress
    assert progress.started.tolist() == [1, -1, -1]
    assert (progress.previous_start[2], progress.prepared[2]) == (6, True)


def test_a_changeover_that_has_begun_still_takes_all_of_its_time():
    """It began at 8, although the machine has been idle since 4."""
    plan = [*PLAN[:2], Planned(2, 0, Fraction(13))]
    shop = replan(replace(SHOP, changeovers=changing_over(5)), plan, Fraction(9))
    assert violations(Schedule(shop, np.array([0, 4, 13]))) == []
    assert "leaves 4 for a changeover of 5" in violations(Schedule(shop, np.array([0, 4, 12])))[0]
