import pytest

import swarmshop
from swarmshop import InputError, Instance
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.local_search.sweeps import Sweeps
from swarmshop.solver.local_search.tabu import Tabu


def solve(name, **keys):
    config = {"swarm.particles": 2, "tabu.moves": 200} | keys
    return swarmshop.solve(name, iterations=2, placement="local", config=config)


@pytest.mark.parametrize(("jobs", "swept"), [(20, True), (110, True), (120, False)])
def test_a_shop_that_is_crowded_with_jobs_is_not_swept(jobs, swept):
    crowd = Instance.from_jobs([[(machine, 1) for machine in range(20)]] * jobs + [[(20, 1)]])
    assert (Sweeps("auto").weight(compile_shop(crowd)) > 0) == swept


@pytest.mark.parametrize(
    ("name", "methods"),
    [("ta21", "tabu"), ("ta41", ["sweeps", "tabu"]), ("plant-30-1", "annealing")],
)
def test_naming_what_auto_chooses_gives_the_same_schedule(name, methods):
    assert solve(name, local_search=methods).schedule == solve(name).schedule


def test_an_empty_list_is_no_local_search():
    none = solve("ta21", local_search=[])
    assert none.schedule == solve("ta21", **{"tabu.moves": 0}).schedule
    assert none.to_dict()["tabu_iterations"] == 0


@pytest.mark.parametrize("methods", [["sweeps"], ["tabu", "sweeps"], ["sweeps", "tabu", "sweeps"]])
def test_any_chain_improves_on_the_decoded_schedules(methods):
    refined = solve("ta21", local_search=methods, **{"tabu.sweeps": 200})
    assert refined.makespan < 0.97 * solve("ta21", local_search=[]).makespan


@pytest.mark.parametrize(
    ("methods", "key"), [(["tabu", "sweeps"], "tabu.sweeps"), (["sweeps", "tabu"], "tabu.moves")]
)
def test_the_size_of_the_last_method_is_recorded_under_its_own_key(methods, key):
    record = solve("la01", local_search=methods, **{"tabu.moves": "auto"}).to_dict()
    assert record["resolved"].keys() - {"islands.count"} == {key}


def test_a_named_method_that_auto_leaves_out_gets_an_equal_share_of_the_time():
    shop = compile_shop(swarmshop.read("ft10"))
    portfolio = Portfolio(shop, ["sweeps", "tabu"], Tabu(moves="auto", sweeps="auto"))
    seconds = [
        moves / method.moves_a_second(shop) for method, moves in portfolio.chain(10**5).stages
    ]
    assert seconds[0] == pytest.approx(seconds[1], rel=0.01)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("ft06", {"local_search": ["taboo"]}, "Unknown local_search 'taboo'. Did you mean 'tabu'"),
        ("ft06", {"local_search": 3}, "takes 'auto', or a list"),
        ("ft06", {"local_search": "none"}, r"or \[\] for none"),
        ("ft06", {"local_search": "sweeps,tabu"}, r"as in local_search=\[sweeps,tabu\]"),
        ("ft06", {"local_search": None}, "takes 'auto', or a list"),
        ("ft06", {"local_search": [["tabu"]]}, "Unknown local_search"),
        ("ft06", {"local_search": "tabu", "tabu.moves": 0}, "but tabu.moves is 0"),
        ("ft06", {"local_search": "annealing"}, "'annealing', which needs changeovers"),
        ("plant-30-1", {"local_search": "tabu"}, "'tabu', which only makes the makespan small"),
    ],
)
def test_a_chain_that_cannot_run_is_refused(name, keys, message):
    with pytest.raises(InputError, match=message):
        solve(name, **keys)
