import numpy as np
import pytest

import swarmshop
from swarmshop.solver.compiled.scores import costs_of, schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.decoders import KINDS, Decoder
from swarmshop.solver.model.validator import violations
from swarmshop.solver.swarms.positions import priority_lists
from tests import shops
from tests.plants import EVERY_OBJECTIVE, FEATURES, messy_plant


def decode(instance, kind, lists, delay=0.5, reverse_every=1, iteration=1):
    shop, decoder = compile_shop(instance), Decoder(kind, delay, reverse_every)
    orders, makespans = decoder.decode(shop, shop.machine_start, lists, iteration)
    schedules = [shops.schedule_of(instance, order) for order in orders]
    assert makespans[:, 0].tolist() == [schedule.makespan for schedule in schedules]
    return schedules


def idle_before(schedule):
    """For each operation: its length, and each gap on its machine in which its job was waiting."""
    rows = list(schedule)
    for index, row in enumerate(rows):
        ready = rows[index - 1].end if row.operation else schedule.instance.release[row.job]
        others = sorted((r.start, r.end) for r in rows if r.machine == row.machine and r is not row)
        for (_, opens), (closes, _) in zip([(0, 0), *others], [*others, (np.inf, 0)], strict=True):
            if max(opens, ready) < row.start:
                yield row.end - row.start, closes - max(opens, ready), closes > row.start


def is_non_delay(schedule):
    return all(room <= 0 for _, room, _ in idle_before(schedule))


def is_active(schedule):
    return all(room < length for length, room, _ in idle_before(schedule))


def is_semi_active(schedule):
    return not any(own_gap for _, _, own_gap in idle_before(schedule))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scale", [1, 2**50])
@pytest.mark.parametrize("iteration", [1, 2], ids=["forward", "backward"])
def test_every_decoder_gives_feasible_schedules_of_messy_shops(kind, scale, iteration):
    for seed in range(40):
        instance = shops.messy(seed, jobs=5, longest=5, scale=scale)
        lists = shops.random_lists(instance, 5, seed)
        for schedule in decode(instance, kind, lists, iteration=iteration):
            assert violations(schedule) == []


@pytest.mark.parametrize("kind", ["non_delay", "active", "parameterized", "direct"])
def test_decoding_backward_is_decoding_the_shop_with_its_routes_reversed(kind):
    ft10 = swarmshop.read("ft10")
    steps = np.stack([ft10.machine, ft10.duration], axis=1).reshape(10, 10, 2)
    reversed_shop = swarmshop.Instance.from_jobs(steps[::-1, ::-1].tolist())
    lists = shops.random_lists(ft10, 10)
    last_first = 9 - lists.reshape(-1, 10, 10)[:, :, ::-1].reshape(-1, 100)
    backward = decode(ft10, kind, lists, iteration=2)
    expected = decode(reversed_shop, kind, last_first)
    assert [s.makespan for s in backward] == [s.makespan for s in expected]


@pytest.mark.parametrize(("every", "directions"), [(0, ">>>>>>>"), (1, "><><><>"), (3, ">>><<<>")])
def test_the_direction_changes_after_so_many_rounds(every, directions):
    instance = swarmshop.read("ft06")
    lists = shops.random_lists(instance, 5)
    rounds = [decode(instance, "active", lists, 0.5, every, number) for number in range(1, 8)]
    assert "".join(">" if each == rounds[0] else "<" for each in rounds) == directions


@pytest.mark.parametrize(
    ("kind", "meets", "need_not_meet"),
    [
        ("non_delay", is_non_delay, None),
        ("active", is_active, is_non_delay),
        ("parameterized", is_active, is_non_delay),
        ("semi_active", is_semi_active, is_active),
        ("direct", is_semi_active, is_active),
    ],
)
@pytest.mark.parametrize("jobs", [6, 70])
def test_schedules_meet_the_definition_of_their_class(kind, meets, need_not_meet, jobs):
    instances = [shops.messy(seed, jobs, 4, 4, zeros=0) for seed in range(120 // jobs)]
    schedules = [s for i in instances for s in decode(i, kind, shops.random_lists(i, 3))]
    assert all(map(meets, schedules))
    assert need_not_meet is None or not all(map(need_not_meet, schedules))


@pytest.mark.parametrize("kind", ["active", "direct"])
def test_some_priority_lists_reach_the_optimum(kind):
    for seed in range(60):
        instance = shops.messy(seed)
        if max(map(len, shops.machine_operations(instance))) > 5:
            continue
        lists = [shops.lists_of(instance, each) for each in shops.all_sequences(instance)]
        shop = compile_shop(instance)
        _, makespans = Decoder(kind).decode(shop, shop.machine_start, np.array(lists, np.uint32))
        assert makespans.min() == shops.brute_force(instance)


def test_direct_changes_nothing_unless_there_is_a_deadlock():
    instance = swarmshop.Instance.from_jobs([[(0, 3), (1, 2)], [(1, 4), (0, 1)], [(0, 0), (1, 2)]])
    deadlocks = 0
    for sequences in shops.all_sequences(instance):
        lists = np.array([shops.lists_of(instance, sequences)], np.uint32)
        (schedule,) = decode(instance, "direct", lists)
        expected = shops.earliest_starts(instance, sequences)
        deadlocks += expected is None
        assert violations(schedule) == []
        assert expected is None or schedule.starts.tolist() == expected.tolist()
    assert deadlocks > 0


def test_the_small_and_the_general_non_delay_kernel_agree():
    for seed in range(20):
        small, large = (shops.messy(seed, 8, 4, 5, zeros=0, scale=s) for s in (1, 2**45))
        lists = shops.random_lists(small, 5)
        pairs = zip(
            decode(small, "non_delay", lists), decode(large, "non_delay", lists), strict=True
        )
        assert all((a.starts * 2**45 == b.starts).all() for a, b in pairs)


def test_the_delay_parameter_runs_from_non_delay_to_active():
    instance = swarmshop.read("ft06")
    lists = shops.random_lists(instance, 20)
    assert decode(instance, "parameterized", lists, 0) == decode(instance, "non_delay", lists)
    assert decode(instance, "parameterized", lists, 1) == decode(instance, "active", lists)


def test_a_permutation_with_repetition_is_read_from_left_to_right():
    instance = swarmshop.Instance.from_jobs([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])
    # The columns belong to jobs 0, 1, 0, 1, so these ranks spell the jobs 1, 1, 0, 0.
    one_list, edges = np.array([[2, 0, 3, 1]], np.uint32), np.array([0, 4], np.uint32)
    orders, _ = Decoder("semi_active").decode(compile_shop(instance), edges, one_list)
    assert shops.schedule_of(instance, orders[0]).starts.tolist() == [5, 8, 0, 4]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("iteration", [1, 2], ids=["forward", "backward"])
def test_any_plant_is_decoded_with_its_true_cost_and_its_claims_honoured(kind, iteration):
    for seed, objective in enumerate(EVERY_OBJECTIVE * 5):
        instance = messy_plant(seed, set(FEATURES) - {"fixed", "progress"}, operations=14)
        shop, random = compile_shop(instance, objective), np.random.default_rng(seed)
        wanted = random.integers(shop.alternative_start[:-1], shop.alternative_start[1:])
        position = random.random((1, len(shop.owner))) - 1
        position[0, shop.column[wanted]] += 2
        lists = priority_lists(position, shop.machine_start, has_claims=True)
        (order,), (row,) = Decoder(kind, 0.5, 1).decode(shop, shop.machine_start, lists, iteration)
        schedule = schedule_of(instance, shop, order)
        assert violations(schedule) == []
        assert sorted(order) == wanted.tolist()
        assert costs_of(row) == objective.cost_ticks(schedule)
