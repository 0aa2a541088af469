"""The searches on whole jobs, against every permutation timed by the definition."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import swarmshop
from swarmshop import Instance
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.scores import costs_of, schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.job_orders import order_of_jobs, permitted
from swarmshop.solver.local_search.jobs import exchanges, taillard
from swarmshop.solver.local_search.jobs.annealer import Jobs
from swarmshop.solver.local_search.jobs.beam import Beam
from swarmshop.solver.local_search.jobs.beam_search import Guide, beam_search
from swarmshop.solver.local_search.jobs.insertions import Insertions, neh
from swarmshop.solver.local_search.jobs.line import is_line, new_line, with_sentinels
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import Changeovers, Rule
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.validator import violations
from tests.plants import EVERY_OBJECTIVE, FEATURES, brute_force, messy_line

OBJECTIVES = [
    "makespan",
    "tardiness",
    "flow_time",
    "late_jobs",
    "max_tardiness",
    {"changeover": 3, "tardiness": 1, "makespan": 2},
]


def flow_shop(seed, jobs, machines, features=()):
    random = np.random.default_rng(seed)
    route = random.permutation(machines)
    shop = Instance.from_arrays([route] * jobs, random.integers(0, 20, (jobs, machines)))
    parts = {"due": random.integers(0, 10 * (jobs + machines), jobs)}
    parts["weight"] = random.integers(1, 5, jobs)
    if "releases" in features:
        parts["release"] = random.integers(0, 8 * jobs, jobs)
    if "waits" in features:
        parts["wait"] = random.integers(0, 9, jobs * machines)
    if "calendars" in features:
        parts["calendars"] = tuple(Calendar(30, ((m, m + 22),)) for m in range(machines))
    if "changeovers" in features:
        rules = [
            Rule(machine, before, after, int(random.integers(1, 15)))
            for machine in range(machines)
            for before, after in permutations((-1, 0, 1, 2), 2)
            if after >= 0
        ]
        family = np.repeat(random.integers(0, 4, jobs), machines)
        parts["changeovers"] = Changeovers.from_rules(rules, family, np.full(machines, -1), "abcd")
    return replace(shop, **parts)


def cost_of(shop, objective, jobs):
    """By the definitions, with none of the search's code."""
    free, last = [0] * shop.machines, [-1] * shop.machines
    starts = np.zeros(shop.operations, np.int64)
    for job in jobs:
        ready = int(shop.release[job])
        for op in range(*shop.job_start[job : job + 2]):
            machine, work = shop.machine[op], int(shop.duration[op])
            calendar, change = shop.machine_calendars[machine], 0
            if table := shop.changeovers:
                change = int(table.between(machine, np.array(last[machine]), table.family[op]))
                last[machine] = table.family[op]
            start = max(ready, calendar.finish(free[machine], change))
            starts[op] = start = calendar.next_open(start) if work else start
            free[machine] = calendar.finish(start, work)
            ready = free[machine] + int(shop.wait[op])
    turns = np.argsort(jobs)[shop.job]
    return objective.cost_ticks(swarmshop.Schedule(shop, starts, turns=turns))


def optimum(shop, objective):
    return min(cost_of(shop, objective, jobs) for jobs in permutations(range(shop.jobs)))


def refined(method, instance, objective, moves):
    shop = compile_shop(instance, objective)
    order = permitted(shop, order_of_jobs(shop, np.arange(instance.jobs)))
    request = Request(order, -1, (), cost_bound=-1)
    found = method(moves).refine(shop, request, moves, stream(1), Clock())
    assert violations(schedule_of(instance, shop, found.order)) == []
    return costs_of(found.scores)


@pytest.mark.parametrize("objective", OBJECTIVES, ids=str)
@pytest.mark.parametrize(
    "features", [(), ("releases", "changeovers"), ("releases", "waits", "calendars", "changeovers")]
)
def test_exchanges_find_the_optimum(objective, features):
    objective = Objective.of(objective)
    for seed, machines in enumerate((1, 2, 4)):
        shop = flow_shop(seed, 5, machines, features)
        assert refined(Jobs, shop, objective, 20_000) == optimum(shop, objective)


def test_exchanges_find_the_optimum_around_fixed_starts_and_started_work():
    solved = 0
    for seed in range(40):
        shop = messy_line(seed, FEATURES, machines=1 + seed % 3)
        objective = EVERY_OBJECTIVE[seed % len(EVERY_OBJECTIVE)]
        if best := brute_force(shop, objective):
            least, _ = best
            assert refined(Jobs, shop, objective, 2000) == least, seed
            solved += 1
    assert solved > 10


def test_a_fixed_start_that_is_missed_by_one_tick_weighs_on_the_job_before_it():
    instance = Instance.from_arrays([[0], [0]], [[3], [2]])
    shop = compile_shop(replace(instance, fixed_start=np.array([UNSET, 2])))
    line = new_line(shop)
    state = exchanges.new_state(line, with_sentinels(np.arange(2)), 1)
    exchanges.anneal(line, shop.plant, state, exchanges.Conditions(0, 1.0, 1, 1))
    assert state.marginals[1, 0] > 1000


@pytest.mark.parametrize("features", [(), ("releases",), ("releases", "changeovers")])
def test_insertions_find_the_optimum(features):
    for seed, machines in enumerate((1, 3, 6)):
        shop = flow_shop(seed, 6, machines, features)
        assert refined(Insertions, shop, Objective(), 5000) == optimum(shop, Objective())


@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
def test_a_beam_with_room_for_every_sequence_finds_the_optimum(objective):
    objective = Objective.of(objective)
    for seed in range(4):
        shop = replace(flow_shop(seed, 5, 4), weight=np.ones(5, int))
        assert refined(Beam, shop, objective, 120) == optimum(shop, objective)


def test_an_insertion_is_priced_exactly_however_stale_the_ends_and_tails():
    instance = flow_shop(1, 14, 4, ("releases", "changeovers"))
    line = new_line(compile_shop(instance))
    state = taillard.new_state(line, with_sentinels(np.arange(14)), 1)
    costs = set()
    for _ in range(100):
        state.best_makespan[0] = 10**9
        taillard.reinsert(line, state, taillard.Conditions(1, 4, 30.0))
        assert state.best_makespan[0] == cost_of(instance, Objective(), state.sequence[1:-1])
        costs.add(state.best_makespan[0])
    assert len(costs) > 20


@pytest.mark.parametrize("objective", OBJECTIVES, ids=str)
def test_the_energy_of_an_exchange_is_its_cost(objective):
    objective = Objective.of(objective)
    for features in (("changeovers",), ("releases", "waits", "calendars", "changeovers")):
        instance = flow_shop(2, 12, 3, features)
        shop = compile_shop(instance, objective)
        line = new_line(shop)
        state = exchanges.new_state(line, with_sentinels(np.arange(12)), 1)
        for _ in range(20):
            exchanges.anneal(line, shop.plant, state, exchanges.Conditions(15, 20.0, 4, 2))
            assert state.best_energy[0] == cost_of(instance, objective, state.best[1:-1])
        assert (state.best[1:-1] != np.arange(12)).any()


def test_neh_puts_each_job_where_the_makespan_so_far_is_least():
    durations = np.random.default_rng(0).integers(1, 10**6, (12, 5))  # so that nothing ties

    def makespan(jobs):
        ends = np.zeros(6, int)
        for job in jobs:
            for machine in range(5):
                ends[machine] = max(ends[machine], ends[machine - 1]) + durations[job, machine]
        return ends[4]

    jobs = []
    for job in np.argsort(-durations.sum(axis=1)):
        jobs = min(([*jobs[:k], job, *jobs[k:]] for k in range(len(jobs) + 1)), key=makespan)
    line = new_line(compile_shop(Instance.from_arrays([range(5)] * 12, durations)))
    assert makespan(neh(line, 1, Clock())[1:-1]) == makespan(jobs)


def test_a_beam_gives_nothing_when_time_is_up_or_the_cutoff_cannot_be_beaten():
    durations = np.ones((4, 2), int)
    assert sorted(beam_search(durations, Guide(1.0, 6.0, False), 3, Clock())) == [0, 1, 2, 3]
    assert beam_search(durations, Guide(1.0, 5.0, False), 3, Clock()) is None
    assert beam_search(durations, Guide(1.0, 6.0, False), 3, Clock(1, elapsed=1)) is None


@pytest.mark.parametrize(
    "routes", [[[0, 1], [1, 0]], [[0, 1], [0]], [[0, 1, 0], [0, 1, 0]], [[0, 1], [0, 2]]]
)
def test_other_routes_make_no_line(routes):
    assert not is_line(compile_shop(Instance.from_jobs([[(m, 1) for m in r] for r in routes])))


@pytest.mark.parametrize("arcs", [[[0, 1], [1, 2], [2, 3]], [[0, 3], [2, 1]], [[0, 1]]])
def test_links_of_its_own_make_no_line(arcs):
    assert not is_line(compile_shop(replace(flow_shop(0, 2, 2), after=np.array(arcs))))


@pytest.mark.parametrize("moves", ["auto", 1000])
@pytest.mark.parametrize(
    ("machines", "features", "objective", "methods"),
    [
        (5, (), "makespan", ["beam", "insertions", "tabu"]),
        (5, ("changeovers",), "makespan", ["insertions", "annealing"]),
        (5, ("waits",), "makespan", ["jobs", "tabu"]),
        (5, (), "flow_time", ["beam", "jobs", "annealing"]),
        (1, ("changeovers",), "tardiness", ["jobs", "annealing"]),
    ],
)
def test_auto_chains_the_methods_that_suit_a_line(machines, features, objective, methods, moves):
    shop = compile_shop(flow_shop(0, 20, machines, features), Objective.of(objective))
    stages = Portfolio(shop, "auto", Tabu(moves, sweeps="auto")).chain(1000).stages
    assert [stage.method.name for stage in stages] == methods
    assert stages[0].moves != stages[-1].moves == 1000


def test_auto_beats_neh_on_a_large_flow_shop():
    instance = flow_shop(0, 100, 20)
    by_neh = neh(new_line(compile_shop(instance)), 1, Clock())[1:-1]
    config = {"swarm.particles": 2, "tabu.moves": 1000}
    result = swarmshop.solve(instance, iterations=2, config=config, placement="local")
    assert result.makespan < 0.98 * cost_of(instance, Objective(), by_neh)
