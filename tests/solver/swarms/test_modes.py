"""Each mode, seen in the real swarms and coordinator of one island."""

from dataclasses import replace

import numpy as np
import pytest

import swarmshop
from swarmshop.benchmarks.generator import flexible
from swarmshop.solver.compiled.shop import NEVER
from swarmshop.solver.messages import addressed_to, part, whole
from swarmshop.solver.swarms.algorithm import Communication
from swarmshop.solver.swarms.particles import greatest_value_first
from swarmshop.solver.swarms.swarm import Swarms
from swarmshop.solver.swarms.view import Schedules
from tests.islands import EXAMPLES, coordinator_for
from tests.shops import schedule_of

MODES = list(Communication().built_in())
LATEST = f"{EXAMPLES}:WriteLatest"


def ranked(coordinator, positions):
    return greatest_value_first(positions, coordinator.edges)


def traits(shop, orders):
    """[schedules, operations] Each one's place on its machine."""
    turn = np.argsort(orders, axis=1)
    shares = shop.machine[:, None] == shop.machine
    return ((turn[:, None, :] < turn[:, :, None]) & shares).sum(axis=2)


def test_without_modes_a_swarm_receives_nothing_but_makespans():
    coordinator, heard = coordinator_for([]), []
    step = coordinator.swarms.step
    coordinator.swarms.step = lambda feedback, inbox: heard.append(feedback) or step(feedback)
    rounds = [coordinator.run_round(0) for _ in range(20)]
    assert heard[0] == {}
    for feedback, schedules in zip(heard[1:], rounds, strict=False):
        assert list(feedback) == ["scores"]
        to_all, by_swarm, by_operation = feedback["scores"]
        assert (to_all[:, 0].tolist(), by_swarm, by_operation) == (
            schedules.makespans.tolist(),
            None,
            None,
        )


@pytest.mark.parametrize("move", ["pso", "blend", "differential", "random"])
@pytest.mark.parametrize("modes", [[], *([mode] for mode in MODES), MODES], ids=str)
@pytest.mark.parametrize("shop", ["la16", flexible(5, 10, 3, 0)], ids=["textbook", "flexible"])
def test_swarms_apart_do_exactly_what_they_do_together(modes, move, shop):
    coordinator = coordinator_for(modes, shop, swarm__move=move, communication__relink__patience=2)
    algorithm, edges = coordinator.evaluate.algorithm, coordinator.edges
    apart = [Swarms(algorithm, 0, 0, edges, range(m, m + 1)) for m in range(10)]
    for _ in range(12):
        parts = [
            part(coordinator.feedback, slice(m, m + 1), slice(edges[m], edges[m + 1]))
            for m in range(10)
        ]
        for m, (swarm, feedback) in enumerate(zip(apart, parts, strict=True)):
            swarm.step(feedback, addressed_to(slice(m, m + 1), coordinator.traffic.letters))
        coordinator.run_round(0.5)
        together = whole([swarm.save({}) for swarm in apart])["position"].by_operation
        assert (together == coordinator.swarms.position).all()


@pytest.mark.parametrize(("delay", "loss"), [(0, 0), (0, 0.4), (2, 0), (3, 0.4)])
@pytest.mark.parametrize(
    "modes",
    [[], *([mode] for mode in MODES), MODES, [LATEST, "diversity"], [LATEST, *MODES]],
    ids=lambda modes: str([mode.rpartition(":")[2] for mode in modes]),
)
def test_the_coordinators_copy_of_the_pbests_stays_true(modes, delay, loss):
    network = {"communication__delay": delay, "communication__loss": loss}
    coordinator = coordinator_for(modes, communication__relink__patience=3, **network)
    for _ in range(30):
        coordinator.run_round(0.5)
        coordinator.save()
        swarms, pbests = coordinator.swarms, coordinator.pbests
        assert (swarms.pbest_makespans == pbests.makespans).all()
        known = pbests.makespans < NEVER
        assert (ranked(coordinator, swarms.pbest)[known] == pbests.lists[known]).all()
        schedules = Schedules(coordinator.view, pbests.orders)
        assert (schedules.fitness == pbests.makespans)[known].all()


def test_write_back_leaves_the_schedules_sequences_in_the_particles():
    coordinator = coordinator_for(["write_back"], tabu__moves=100)
    schedules = coordinator.run_round(0)
    coordinator.save()
    shop = coordinator.evaluate.shop
    sequences = traits(shop, schedules.orders)[:, shop.alternative]
    assert (ranked(coordinator, coordinator.swarms.position) == sequences).all()


@pytest.mark.parametrize("shared", [True, False])
def test_with_shared_coefficients_a_linked_set_moves_along_one_line(shared):
    coordinator = coordinator_for(["shared_coefficients"] * shared, swarm__move="blend")
    coordinator.run_round(0)
    pbest = coordinator.swarms.position.copy()
    coordinator.run_round(0)
    step = coordinator.swarms.position[0] - pbest[0]
    guides = [row for row in range(1, 20) if np.ptp(step / (pbest[row] - pbest[0])) < 1e-6]
    assert len(guides) == shared


def test_diversity_keeps_pbests_apart_where_they_would_close_in():
    def least_distance(modes):
        coordinator = coordinator_for(modes, "la02", swarm__move="blend", swarm__particles=8)
        for _ in range(60):
            coordinator.run_round(0)
        ranks = traits(coordinator.evaluate.shop, coordinator.pbests.orders).astype(int)
        return np.abs(ranks[:, None] - ranks).sum(axis=2)[np.triu_indices(8, 1)].min()

    base = ["write_back", "shared_coefficients"]
    assert least_distance([*base, "diversity"]) > 2 * least_distance(base)


def test_context_trials_are_counted_and_can_win():
    coordinator, wins = coordinator_for(["context"]), 0
    for _ in range(30):
        coordinator.run_round(0)
        wins += "context" in coordinator.feedback
    assert coordinator.evaluate.counters.evaluations == 20 + 29 * 40
    assert wins > 0


def test_relink_shuffles_stagnant_particles_within_each_swarm_and_spares_the_gbest():
    coordinator = coordinator_for(["relink"], communication__relink__patience=1)
    coordinator.run_round(0)
    swarms, leader = coordinator.swarms, coordinator.pbests.makespans.argmin()
    before = swarms.position.copy()
    coordinator.save()
    assert (swarms.pbest[leader] == before[leader]).all()
    assert (np.sort(swarms.pbest, axis=0) == np.sort(before, axis=0)).all()
    origins = (swarms.pbest[:, None] == before).argmax(axis=1)
    assert (origins[:, 0] == origins[:, 9]).all()  # one swarm
    assert (origins[:, 0] != origins[:, 10]).any()  # two swarms


def test_the_swarms_take_turns_to_explore():
    coordinator = coordinator_for(["turns"], communication__turns__length=2)
    explorers = []
    for _ in range(22):
        coordinator.run_round(0)
        coordinator.save()
        (explorer,) = np.flatnonzero(coordinator.swarms.constants["inertia"] == 0.9)
        assert (coordinator.swarms.loose == (np.arange(100) // 10 == explorer)).all()
        explorers.append(explorer)
    assert explorers == [turn // 2 % 10 for turn in range(22)]


def test_bottleneck_frees_a_run_of_critical_operations_on_one_machine():
    coordinator, instance = coordinator_for(["bottleneck"]), swarmshop.read("la16")
    coordinator.run_round(0)
    coordinator.save()
    shop = coordinator.evaluate.shop
    for order, loose in zip(coordinator.pbests.orders, coordinator.swarms.loose, strict=True):
        schedule, block = schedule_of(instance, order), shop.alternative[loose]
        assert len(block) > 1 == len(set(instance.machine[block]))
        assert (
            np.ptp([*schedule.starts[block], *schedule.ends[block]])
            == instance.duration[block].sum()
        )
        for op in block:  # by definition, a critical operation cannot grow unnoticed
            longer = replace(instance, duration=instance.duration + (np.arange(100) == op))
            assert schedule_of(longer, order).makespan == schedule.makespan + 1


def test_after_a_shared_blend_just_one_machine_claims_each_operation():
    modes = ["write_back", "shared_coefficients"]
    coordinator = coordinator_for(modes, flexible(6, 5, 3, 0), swarm__move="blend")
    first, shop = coordinator.run_round(0), coordinator.evaluate.shop
    second = coordinator.run_round(0)
    for position, order in zip(coordinator.swarms.position, second.orders, strict=True):
        assert sorted(shop.alternative[position >= 0.5]) == sorted(order)
    assert (np.sort(first.orders) != np.sort(second.orders)).any()
