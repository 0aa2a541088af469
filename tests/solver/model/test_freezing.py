from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from swarmshop import InputError, Instance
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.decoding.earlier_plan import repaired_plan
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.freezing import with_freeze
from swarmshop.solver.model.replanning import Planned, replan
from tests.oracle import Rules
from tests.plants import FEATURES, messy_plant

# Job 0 runs on machine 0 in 2-6 and on machine 1 in 6-8. Job 1 runs on machine 0 in 7-10.
SHOP = Instance.from_jobs([[(0, 4), (1, 2)], [(0, 3)]], machines=3)
PLAN = [Planned(0, 0, Fraction(2)), Planned(1, 1, Fraction(6)), Planned(2, 0, Fraction(7))]


def frozen(shop, length, plan=PLAN, now=0):
    return with_freeze(replan(shop, plan, Fraction(now)), Fraction(length))


def plan_of(schedule):
    rows = enumerate(zip(schedule.machines.tolist(), schedule.starts.tolist(), strict=True))
    return [Planned(operation, machine, Fraction(start)) for operation, (machine, start) in rows]


def with_breakdown(shop, machine, span):
    calendars = list(shop.machine_calendars)
    calendars[machine] = replace(calendars[machine], downtime=(*calendars[machine].downtime, span))
    return replace(shop, calendars=tuple(calendars))


def test_after_a_breakdown_frozen_work_keeps_its_order_and_slips_only_as_far_as_it_must():
    slipped = 0
    for seed in range(60):
        base = messy_plant(seed, set(FEATURES) - {"fixed", "progress", "zeros"}, operations=12)
        compiled = compile_shop(base)
        plan = schedule_of(base, compiled, dispatch(compiled, "random", seed))
        shop = frozen(with_breakdown(base, seed % 3, (5, 14)), 25, plan_of(plan), now=5)
        compiled = compile_shop(shop)
        new = schedule_of(shop, compiled, repaired_plan(shop, compiled))
        rules, starts, chosen = Rules(shop), new.starts.tolist(), new.alternatives.tolist()
        assert rules.allows(starts, chosen, new.turns.tolist()), seed
        assert shop.frozen.tolist() == ((plan.starts < 30) & ~shop.started).tolist()
        assert not shop.pinned.any()
        for operation in np.flatnonzero(shop.frozen).tolist():
            assert new.machines[operation] == plan.machines[operation]
            same = [op for op in plan.sequence if plan.machines[op] == plan.machines[operation]]
            ahead = [op for op in same if shop.started[op]]
            ahead += [op for op in same[: same.index(operation)] if not shop.started[op]]
            ready = max(rules.ready(operation, chosen, ahead, new.ends), plan.starts[operation])
            assert starts[operation] == rules.first_start(chosen[operation], ready), seed
            assert all(starts[a] < starts[b] for a, b in pairwise([*ahead, operation]))
            slipped += starts[operation] > plan.starts[operation]
    assert slipped > 30


def test_work_at_the_end_of_the_freeze_is_free_and_none_counts_as_started():
    shop = frozen(SHOP, 7)
    assert (shop.frozen.tolist(), shop.fixed_start.tolist()) == ([True, True, False], [2, 6, -1])
    assert not shop.started.any()


def test_work_that_has_lost_its_machine_is_freed_and_what_follows_it_stays_frozen():
    calendars = (Calendar(), Calendar(), Calendar(downtime=((0, 5),)))
    shop = frozen(replace(SHOP, machine=np.array([2, 1, 0]), calendars=calendars), 20)
    assert (shop.frozen.tolist(), shop.fixed_start.tolist()) == ([False, True, True], [5, 9, 7])
    assert "job 0, operation 0 on machine 0 is not frozen, as the machine" in shop.warnings[0]


def test_a_new_step_that_frozen_work_waits_for_delays_no_other_frozen_work():
    shop = Instance.from_jobs([[(0, 4), (1, 2)], [(1, 7), (0, 3)]])
    plan = [*PLAN[:2], Planned(3, 0, Fraction(7))]
    assert frozen(shop, 20, plan).fixed_start.tolist() == [2, 6, 8, 15]


def test_work_that_takes_no_time_on_its_planned_machine_keeps_its_turn():
    choice = {"machine": np.array([0, 0, 1]), "duration": np.array([4, 0, 5])}
    shop = Instance(
        np.arange(3),
        release=np.zeros(2, int),
        machines=2,
        alternative_start=np.array([0, 1, 3]),
        **choice,
    )
    plan = [Planned(0, 0, Fraction(2)), Planned(1, 0, Fraction(2))]
    assert frozen(shop, 20, plan).fixed_start.tolist() == [2, 2]


def test_frozen_work_gives_way_to_a_fixed_start():
    shop = frozen(replace(SHOP, fixed_start=np.array([-1, -1, 3])), 20)
    assert shop.fixed_start.tolist() == [6, 10, 3]
    assert shop.pinned.tolist() == [False, False, True]


def test_frozen_work_that_would_come_too_late_for_a_fixed_start_is_refused():
    with pytest.raises(InputError, match="Shorten --freeze"):
        frozen(replace(SHOP, fixed_start=np.array([-1, 5, -1])), 20)


def test_a_route_that_contradicts_the_frozen_order_frees_work():
    shop = frozen(replace(SHOP, after=np.array([[0, 1], [2, 0]])), 20)
    assert shop.fixed_start.tolist() == [10, 14, 7]
    assert "has to wait for work that was planned after it" in shop.warnings[0]


def test_the_next_plan_is_not_bound_by_an_earlier_freeze():
    assert "fixed_start" not in replan(frozen(SHOP, 20), PLAN, Fraction(1)).features
