from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

import swarmshop
from swarmshop import InputError
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.local_search.stages import Stages
from swarmshop.solver.local_search.stages.decoding import decode, new_plan, order_of
from swarmshop.solver.local_search.stages.line import line_of
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.model.validator import violations
from tests.shops import hybrid_flow_shop

SETTINGS = Tabu(moves="auto")
KINDS = list(product([True, False], repeat=2))


def plain_makespan(instance, sequence):
    """The first stage takes the sequence, and the others take the jobs as they arrive."""
    stages = instance.operations // instance.jobs
    free = [0] * instance.machines
    arrival = instance.release.tolist()
    for stage in range(stages):
        for job in sequence:
            operation = job * stages + stage
            options = range(*instance.alternative_start[operation : operation + 2])
            end, chosen = min(
                (max(free[instance.machine[a]], arrival[job]) + instance.duration[a], a)
                for a in options
            )
            if is_uniform(instance, stage):
                chosen = min(options, key=lambda a: free[instance.machine[a]])
            free[instance.machine[chosen]] = end
            arrival[job] = end + instance.wait[chosen]
        sequence = sorted(sequence, key=lambda job: (arrival[job], job))
    return max(free)


def is_uniform(instance, stage):
    """Then a job takes the machine that has been free for longest."""
    at_stage = instance.owner % (instance.operations // instance.jobs) == stage
    times = set(zip(instance.owner[at_stage], instance.duration[at_stage], strict=True))
    machines = set(instance.machine[at_stage])
    return len(times) == instance.jobs and at_stage.sum() == instance.jobs * len(machines)


def solve(instance, **keys):
    config = {"swarm.particles": 2, "tabu.moves": 500} | keys
    return swarmshop.solve(instance, iterations=2, placement="local", config=config)


@pytest.mark.parametrize(("alike", "waits"), KINDS)
def test_decoding_from_the_first_stage_agrees_with_plain_python(alike, waits):
    for seed in range(20):
        instance = hybrid_flow_shop(seed, 2 + seed, (2, 1, 4, 3), alike, waits, shortest=0)
        line = line_of(compile_shop(instance))
        sequence = np.random.default_rng(seed).permutation(instance.jobs).astype(np.uint32)
        makespan, _ = decode(line, new_plan(line, 0), sequence)
        assert makespan == plain_makespan(instance, sequence.tolist())


@pytest.mark.parametrize(("alike", "waits"), KINDS)
def test_every_direction_gives_a_valid_schedule_of_the_makespan_that_it_claims(alike, waits):
    for seed, is_backward, pivot in product(range(10), [False, True], range(4)):
        instance = hybrid_flow_shop(seed, 2 + seed, (3, 1, 4, 2), alike, waits, shortest=0)
        shop = compile_shop(instance)
        line = line_of(shop, is_backward)
        plan = new_plan(line, pivot)
        sequence = np.random.default_rng(seed).permutation(instance.jobs).astype(np.uint32)
        order = order_of(line, plan, sequence)
        schedule = schedule_of(instance, shop, order[::-1].copy() if is_backward else order)
        assert violations(schedule) == []
        assert schedule.makespan == decode(line, plan, sequence)[0]


@pytest.mark.parametrize("is_first", [True, False])
def test_a_search_matches_the_best_of_all_sequences(is_first):
    instance = hybrid_flow_shop(1, 6, (1, 2, 2), waits=True)
    shop = compile_shop(instance)
    request = Request(shop.alternative_start[:-1], 0, (0,), is_first=is_first)
    found = Stages("auto").refine(shop, request, 20_000, np.random.default_rng(0), Clock())
    assert found.fitness <= min(plain_makespan(instance, each) for each in permutations(range(6)))


def test_auto_chains_it_and_beats_the_tabu_search_alone():
    instance = hybrid_flow_shop(0, 40, (3,) * 6)
    result = solve(instance)
    assert result.schedule == solve(instance, local_search=["stages", "tabu"]).schedule
    assert result.makespan < solve(instance, local_search="tabu", **{"tabu.moves": 5000}).makespan


def test_many_jobs_with_releases_start_no_worse_than_in_their_order_of_release():
    release = np.random.default_rng(0).integers(2000, size=400)
    instance = replace(hybrid_flow_shop(0, 400, (3, 3, 3)), release=release)
    shop = compile_shop(instance)
    request = Request(shop.alternative_start[:-1], 0, (0,), is_first=True)
    found = Stages("auto").refine(shop, request, 100, np.random.default_rng(0), Clock())
    assert found.fitness <= plain_makespan(instance, np.argsort(release, kind="stable").tolist())


def test_a_release_within_a_route_is_kept():
    instance = hybrid_flow_shop(0, 8, (2, 2))
    instance = replace(instance, earliest=np.arange(16) % 4 // 3 * 200)
    assert violations(solve(instance, local_search="stages").schedule) == []


def test_auto_takes_it_for_machines_with_speeds_but_not_for_unrelated_or_shared_ones():
    def chosen(instance):
        methods = Portfolio(compile_shop(instance), "auto", SETTINGS).methods
        return [method.name for method in methods]

    alike = hybrid_flow_shop(0, 20, (2, 2))
    speeds = replace(alike, duration=alike.duration * (1 + alike.machine))
    shared = replace(alike, machine=np.where(alike.machine == 3, 0, alike.machine))
    assert chosen(speeds) == ["stages", "tabu"]
    assert chosen(shared) == ["tabu"]
    assert chosen(hybrid_flow_shop(0, 20, (4, 4), alike=False)) == ["tabu"]


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        ("ft06", "needs jobs that all pass the same stages"),
        ("flexible-60-1", "needs jobs that all pass the same stages"),
        (hybrid_flow_shop(0, 1, (2, 2)), "needs jobs that all pass the same stages"),
        (replace(hybrid_flow_shop(0, 2, (2,)), duration=np.full(4, 2**40)), "times so long"),
        ("plant-30-1", "only makes the makespan small"),
    ],
)
def test_a_shop_that_it_cannot_search_is_refused(instance, message):
    with pytest.raises(InputError, match=message):
        solve(instance, local_search="stages")
