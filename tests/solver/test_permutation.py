"""Permutation flow shops, against brute force over the orders of their jobs."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from swarmshop import InputError, Instance, solve
from swarmshop.solver.compiled.scores import costs_of, schedule_of, score
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.decoders import KINDS, Decoder
from swarmshop.solver.decoding.dispatch import RULES, dispatch
from swarmshop.solver.decoding.job_orders import job_order, order_of_jobs
from swarmshop.solver.model.flow_shops import check_settled_order
from swarmshop.solver.model.instance import KnownBounds
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.neighbours import with_best_turns
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations
from tests.oracle import all_plans
from tests.plants import EVERY_OBJECTIVE, FEATURES, brute_force, messy_line

ALWAYS_FEASIBLE = set(FEATURES) - {"fixed", "progress"}
# The best schedule takes 12 if the jobs change places in the middle, and else 14.
CROSSING = Instance.from_arrays([range(4)] * 2, [[1, 4, 4, 1], [4, 1, 1, 4]])


def schedule_from(shop, plan):
    return Schedule(shop, *map(np.array, plan[:3]))


def test_the_validator_accepts_just_the_times_of_permutations():
    verdicts = set()
    for seed in range(60):
        features = {"zeros", "releases", "waits", "changeovers" if seed % 2 else "shifts"}
        shop = messy_line(seed, features, jobs=3, machines=2)
        for plan in all_plans(shop):
            assert violations(schedule_from(shop, plan)) == [], seed
            assert violations(with_best_turns(Schedule(shop, np.array(plan.starts)))) == [], seed
        for plan in all_plans(replace(shop, permutation=False)):
            schedule = schedule_from(shop, plan)
            turns = plan.turns if shop.changeovers else [0] * 6
            keys = list(zip(plan.starts, schedule.ends, turns, strict=True))
            is_permutation = any(
                all(keys[a + k] <= keys[b + k] <= keys[c + k] for k in range(2))
                for a, b, c in permutations([0, 2, 4])
            )
            assert (not violations(schedule)) == is_permutation, seed
            verdicts.add(is_permutation)
    assert verdicts == {True, False}


def test_the_validator_names_both_jobs_and_both_machines():
    shop = Instance.from_jobs({name: [("Saw", 1), ("Drill", 1)] for name in "AB"})
    schedule = Schedule(shop.with_permutation(), np.array([0, 3, 1, 2]))
    assert violations(schedule) == [
        "job 'B' overtakes job 'A': it comes after it on machine 'Saw' and before it on "
        "machine 'Drill', which --permutation forbids."
    ]
    assert violations(schedule, among=np.array([0, 2, 3])) == []


def test_cpsat_finds_the_least_cost_or_that_there_is_no_schedule():
    pytest.importorskip("ortools")
    from swarmshop.solver.bounds.cpsat import search
    from swarmshop.solver.bounds.cpsat.model import ShopModel
    from swarmshop.solver.model.limits import NEVER

    for seed in range(60):
        shop = messy_line(seed, machines=2 + seed % 2)
        if seed % 5 == 0 and "fixed_start" not in shop.features:  # whole jobs of no length
            shop = replace(shop, duration=shop.duration * (shop.job == 0))
        objective = EVERY_OBJECTIVE[seed % len(EVERY_OBJECTIVE)]
        model = ShopModel(shop, objective)
        found = []
        least = search.minimise(
            model, model.cost, search.new_solver(1, 0), search.Listener(found.append)
        )
        assert least == (brute_force(shop, objective) or [NEVER])[0], seed
        assert not any(map(violations, found)), seed


def test_a_contradiction_is_refused_only_if_there_is_no_schedule():
    refused = 0
    for seed in range(150):
        shop = messy_line(seed, {"zeros", "progress", "fixed" if seed % 2 else "due"})
        try:
            check_settled_order(shop)
        except InputError:
            refused += 1
            assert all_plans(shop) == [], seed
        else:
            assert seed % 2 or all_plans(shop), seed
    assert refused > 10


def test_every_decoder_and_rule_gives_a_permutation_and_its_own_scores():
    rng = np.random.default_rng(0)
    for seed in range(30):
        instance = messy_line(seed, set(FEATURES) - {"fixed"} if seed % 2 else {"zeros"})
        if not all_plans(instance):
            continue
        objective = EVERY_OBJECTIVE[-1 if seed % 2 else 0]
        shop = compile_shop(instance, objective)
        orders = [dispatch(shop, rule) for rule in RULES]
        lists = np.concatenate([rng.permutation(n) for n in np.diff(shop.machine_start)])
        for kind in KINDS:
            for iteration in (1, 2):
                decoder = Decoder(kind, reverse_every=1)
                [order], [scores] = decoder.decode(
                    shop, shop.machine_start, np.array([lists], np.uint32), iteration
                )
                assert costs_of(scores) == objective.cost_ticks(schedule_of(instance, shop, order))
                assert np.array_equal(scores, score(shop, order))
                orders.append(order)
        for order in orders:
            assert np.array_equal(order, order_of_jobs(shop, job_order(shop, order)))
            assert violations(schedule_of(instance, shop, order)) == [], seed


@pytest.mark.parametrize("local_search", [[], "auto"], ids=str)
def test_the_search_finds_the_least_cost(local_search):
    for seed in range(21):
        shop = messy_line(seed, ALWAYS_FEASIBLE if seed % 3 else {"releases"})
        objective = EVERY_OBJECTIVE[seed % len(EVERY_OBJECTIVE)]
        config = {"local_search": local_search, "swarm.particles": 30, "swarm.move": "random"}
        if local_search:
            config |= {"swarm.particles": 4, "tabu.moves": 20}
        result = solve(shop, objective=objective.setting, iterations=8, workers=1, config=config)
        least, _ = brute_force(shop, objective)
        assert objective.cost_ticks(result.schedule) == least, seed
        assert result.cost_bound <= result.cost


@pytest.mark.parametrize(
    "preset", ["memetic", "paper", "cooperative", "random_search", "single_swarm", "dispatch"]
)
def test_no_preset_lets_a_job_overtake(preset):
    result = solve(
        CROSSING,
        permutation=True,
        preset=preset,
        iterations=12,
        workers=1,
        config={"tabu.moves": 20 * (preset == "memetic")},
    )
    assert result.makespan == 14


@pytest.mark.parametrize("method", ["sweeps", "tabu", "annealing"])
def test_a_local_search_that_overtakes_is_refused(method):
    with pytest.raises(InputError, match=f"'{method}', which lets jobs overtake"):
        solve(CROSSING, permutation=True, config={"local_search": [method]}, workers=1)


def test_a_best_known_makespan_with_overtaking_is_not_this_problems():
    shop = replace(CROSSING, known=KnownBounds(12, 12))
    result = solve(shop, permutation=True, preset="dispatch")
    assert (result.best_known, result.gap) == (None, None)
    assert result.instance.fingerprint != shop.fingerprint


@pytest.mark.parametrize(
    ("jobs", "fields", "cause"),
    [
        ([[0, 1], [1, 0]], {}, "job 1, operation 0 on machine 1 differs from job 0, operation 0"),
        ([[0, 1], [1]], {}, "steps is 2 in job 0 and 1 in job 1"),
        ([[0, 1, 0]] * 2, {}, "job 0, operation 2 on machine 0 is a second visit"),
        ([[0, 1]] * 2, {"after": [(0, 1)]}, "job 1, operation 1 on machine 1 need not follow"),
        ([[0], [0]], {"after": [(1, 0)]}, "job 0, operation 0 on machine 0 is linked to follow"),
    ],
)
def test_a_shop_that_is_no_flow_shop_is_refused(jobs, fields, cause):
    shop = Instance.from_jobs([[(machine, 1) for machine in route] for route in jobs])
    with pytest.raises(InputError, match=cause):
        solve(replace(shop, **fields), permutation=True)


def test_a_choice_of_machines_is_refused():
    rows = [{"job": "A", "step": 1, "machine": machine, "duration": 1} for machine in "XY"]
    with pytest.raises(InputError, match=r"job 'A', operation .* has a choice of machines"):
        solve(Instance.from_tables(rows), permutation=True)


def test_started_work_and_fixed_starts_that_overtake_are_refused():
    progress = Progress.blank(8, now=1)
    progress.started[0] = 0
    progress.finished[0] = 1
    fixed = np.array([UNSET, UNSET, UNSET, 30, UNSET, UNSET, UNSET, 20])
    with pytest.raises(
        InputError,
        match="job 0, operation 0 on machine 0 has started ahead of job 1, and "
        "job 1, operation 3 on machine 3 is fixed ahead of job 0",
    ):
        solve(replace(CROSSING, progress=progress, fixed_start=fixed), permutation=True)
