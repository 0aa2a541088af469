"""Local searches, decoders, policies of migration, topologies and rivals of a researcher's own."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import swarmshop
from swarmshop.conf.loader import load_settings
from swarmshop.conf.planning import make_algorithms
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.model.validator import violations
from tests.shops import essence

PARTS = Path(__file__).parents[2] / "docs/examples/parts.py"
by_priority = runpy.run_path(str(PARTS))["by_priority"]
SMALL = {"swarm.particles": 3, "islands": {"count": 2, "interval": 1}}
EVERY_KIND = {
    "local_search": [f"{PARTS}:Descent"],
    "options.Descent.tries": 1,
    "decoder": {"kind": f"{PARTS}:ByRank", "reverse_every": 1},
    "islands.selection": f"{PARTS}:Tournament",
    "islands.replacement": f"{PARTS}:Tournament",
    "islands.topology": f"{PARTS}:ToTheWorst",
}
FLEXIBLE = swarmshop.Instance.from_tables(
    operations=[
        {"job": job, "step": step, "machine": machines, "duration": 1 + (job * 5 + step * 3) % 7}
        for job in range(5)
        for step, machines in enumerate(["A|B", "C", "B|D"])
    ],
    downtime=[{"machine": "C", "from": 9, "to": 12}],
)
FLOW = swarmshop.Instance.from_jobs(
    [[(step, 1 + (job * 5 + step * job) % 9) for step in range(4)] for job in range(6)]
)
SHOPS = [("ft06", {}), (FLEXIBLE, {"objective": "flow_time"}), (FLOW, {"permutation": True})]


def solve(config, shop="ft10", iterations=3, **arguments):
    return swarmshop.solve(shop, preset="paper", iterations=iterations, config=config, **arguments)


def in_turn(shop):
    return by_priority(shop, shop.operation)


@pytest.mark.parametrize(("shop", "arguments"), SHOPS)
def test_every_kind_gives_feasible_schedules_that_repeat(shop, arguments):
    for config in SMALL | EVERY_KIND, {"method": f"{PARTS}:Walk"}:
        one, two = (solve(config, shop, workers=workers, **arguments) for workers in (1, 2))
        assert not violations(one.schedule)
        assert one.cost == one.to_dict()["trace"][-1]["cost"]
        assert essence(one) == essence(two)


def test_the_decoders_order_is_the_schedule_and_a_local_search_never_spoils_it():
    class InTurn:
        def decode(self, lists, shop):
            return in_turn(shop)

        def improve(self, order, search):
            order[:] = in_turn(search.shop)
            return order

    shop = swarmshop.Instance.from_jobs([[(0, 5), (1, 1)], [(0, 1), (1, 5)]])
    assert solve({"decoder.kind": InTurn}, shop).makespan == 11
    assert solve({"local_search": InTurn}, shop).makespan == 7


def test_a_local_search_improves_and_keeps_its_place_without_changing_the_sizes():
    mine = f"{PARTS}:Descent"
    config = {"swarm.particles": 2, "decoder.kind": "semi_active"}
    refined = solve(config | {"local_search": [mine]}, iterations=1)
    assert refined.makespan < solve(config, iterations=1).makespan

    def moves(*names):
        settings = load_settings({"local_search": list(names)})
        sizes = {"swarm.particles": 2, "tabu.moves": 5000}
        (algorithm,) = make_algorithms(compile_shop(swarmshop.read("ft10")), settings, sizes)
        return [stage.moves for stage in algorithm.local_search.stages]

    sweeps, tabu = moves("sweeps", "tabu")
    assert moves("sweeps", mine, "tabu", mine) == [sweeps, 1, tabu, 1]


def test_migration_does_what_the_plug_ins_say_and_a_topology_knows_the_standing():
    sent, standings = [], {}

    class Contrary:
        def select(self, residents, count, random):
            assert (residents.schedules.ends.max(axis=1) == residents.makespans).all()
            sent.append(residents.costs.max())
            return [residents.costs.argmax()]

        def replace(self, residents, newcomers, random):
            residents.costs[:] = 0
            return []

        def destinations(self, island, count, random, costs, iteration):
            standings[iteration] = costs.tolist()
            return [1 - island]

    keys = dict.fromkeys(["islands.selection", "islands.replacement", "islands.topology"], Contrary)
    result = solve(SMALL | keys, workers=1).to_dict()
    assert sorted(move["cost"] for move in result["migrations"]) == sorted(sent[:4])
    assert not any(move["accepted"] for move in result["migrations"])
    best = [row["value"] for row in result["records"]["island.best"]]
    assert standings == {1: best[:2], 2: best[2:4], 3: best[4:]}
    assert min(best) == result["makespan"]


@pytest.mark.parametrize(
    ("key", "answer", "complaint"),
    [
        ("local_search", None, "`improve` must return one order"),
        ("local_search", range(100), "which it must follow"),
        ("decoder.kind", [0] * 100, "has no column of operation"),
        ("decoder.kind", [1, 2], "must be 100 whole numbers"),
        ("islands.selection", [3], "names row 3, but the residents have rows 0 to 2"),
        ("islands.selection", [0, 1], "gave 2 rows, but `count` is 1"),
        ("islands.selection", [0.5], "whole numbers"),
        ("islands.replacement", None, "must return pairs"),
        ("islands.replacement", 0, "must return pairs"),
        ("islands.replacement", [0, 0], "must return pairs"),
        ("islands.replacement", [(0, -1)], "names row -1, but the newcomers"),
        ("islands.replacement", [(0, 0), (0, 0)], "twice"),
        ("islands.topology", [2], "names island 2, but there are 2"),
        ("method", None, "must evaluate an order"),
        ("method", range(1, 101), "must be from 0 to 99"),
    ],
)
def test_a_wrong_answer_names_the_plug_in(key, answer, complaint):
    methods = ["improve", "decode", "select", "replace", "destinations", "solve"]
    wrong = type("Wrong", (), dict.fromkeys(methods, lambda *_: answer))
    with pytest.raises(swarmshop.RunError, match=f"python:Wrong: .*{complaint}"):
        solve(SMALL | {key: wrong})


class Endless:
    def __init__(self, breaks_at=0):
        self.breaks_at = breaks_at

    def solve(self, search):
        for turn in range(1, 1000):
            orders = [by_priority(search.shop, search.random.random(36)) for _ in range(2)]
            search.record("least", search.evaluate(orders).fitness.min())
            assert turn != self.breaks_at


@pytest.mark.parametrize(
    ("limit", "iterations"), [({"iterations": 5}, 5), ({"evaluations": 7}, 4), ({"target": 999}, 1)]
)
def test_a_rival_is_held_to_the_limits_and_its_best_schedule_counts(limit, iterations):
    result = swarmshop.solve("ft06", config={"method": Endless, "stop": limit})
    assert (result.stopped_by, result.iterations) == (*limit, iterations)
    assert result.evaluations == 2 * iterations
    least = [row["value"] for row in result.records["least"]]
    best = [row["value"] for row in result.records["island.best"]]
    assert best == np.minimum.accumulate(least).tolist()
    assert result.makespan == best[-1]


def test_a_rival_may_just_return_an_order_and_one_that_fails_leaves_its_best():
    class Once:
        def solve(self, search):
            return in_turn(search.shop)

    assert solve({"method": Once}).stopped_by == "finished"
    with pytest.raises(swarmshop.RunError, match=r"python:Endless, line \d+: Assert") as error:
        solve({"method": Endless, "options.Endless.breaks_at": 2}, "ft06")
    assert error.value.result.iterations == 2


@pytest.mark.parametrize(
    ("limit", "seconds", "evaluates", "makespan", "notice"),
    [
        ({"iterations": 2}, 0, True, 7, None),
        ({"iterations": 1}, 0, True, 11, "does not count"),
        ({"time_limit": 1000}, 1001, True, 7, None),
        ({"time_limit": 1000}, 2000, True, 11, "does not count"),
        ({"time_limit": 1000}, 2000, False, 7, "only order came after"),
    ],
)
def test_an_order_that_a_rival_returns_too_late_does_not_count(
    limit, seconds, evaluates, makespan, notice
):
    class Slow:
        def solve(self, search):
            if evaluates:
                search.evaluate(in_turn(search.shop))
            search._clock._zero -= seconds
            return by_priority(search.shop, -search.shop.job)

    shop = swarmshop.Instance.from_jobs([[(0, 5), (1, 1)], [(0, 1), (1, 5)]])
    result = swarmshop.solve(shop, config={"method": Slow, "stop": limit})
    assert result.makespan == makespan
    notices = result.to_dict()["record_notices"]
    assert [notice in each for each in notices] == [True] * bool(notice)


def test_a_decoder_sees_due_dates_only_in_the_forward_rounds():
    seen = []

    class Looks:
        def decode(self, lists, shop):
            seen.append(shop.due is not None)
            return in_turn(shop)

    config = {"decoder": {"kind": Looks, "reverse_every": 1}, "swarm.particles": 2}
    solve(config, "ft06-due", iterations=2, objective="tardiness")
    assert seen == [True, True, False, False]
