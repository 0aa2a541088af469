from types import SimpleNamespace

import pytest

import swarmshop
from swarmshop.conf.loader import load_settings
from swarmshop.conf.planning import make_search, resolve
from swarmshop.solver.compiled.shop import compile_shop


def algorithms(name, keys):
    instance, settings = swarmshop.read(name), load_settings({"islands.count": 2, **keys})
    resolved = resolve(compile_shop(instance), settings, SimpleNamespace(cores=2))
    return make_search(instance, settings, resolved, None).algorithms


@pytest.mark.parametrize(
    ("name", "swept"),
    [("ta21", False), ("flexible-2000-1", False), ("plant-2000-1", False), ("ta71", True)],
)
def test_auto_sweeps_only_large_shops_with_fixed_routes(name, swept):
    assert bool(algorithms(name, {})[0].tabu.sweeps) == swept


@pytest.mark.parametrize(("own", "other"), [("auto", 0), (0, "auto")])
def test_an_island_that_overrides_the_sweeps_is_sized_as_if_all_did(own, other):
    mixed = algorithms(
        "ta71", {"tabu.sweeps": own, "islands.overrides": [{}, {"tabu.sweeps": other}]}
    )
    alike = algorithms("ta71", {"tabu.sweeps": other})[0]
    assert mixed[1].tabu.moves == pytest.approx(alike.tabu.moves, rel=0.001)
    assert mixed[1].move == alike.move != mixed[0].move


def test_a_number_of_sweeps_changes_nothing_else():
    none, one = (algorithms("ta71", {"tabu.sweeps": count})[0] for count in (0, 1))
    assert (one.tabu.sweeps, one.tabu.moves, one.move) == (1, none.tabu.moves, none.move)
