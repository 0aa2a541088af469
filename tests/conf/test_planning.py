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


def stages(algorithm):
    return {stage.method.name: stage.moves for stage in algorithm.local_search.stages}


@pytest.mark.parametrize(
    ("name", "methods"),
    [
        ("ta21", ["tabu"]),
        ("flexible-2000-1", ["tabu"]),
        ("plant-2000-1", ["annealing"]),
        ("ta71", ["sweeps", "tabu"]),
    ],
)
def test_auto_sweeps_only_large_shops_with_fixed_routes(name, methods):
    assert list(stages(algorithms(name, {})[0])) == methods


@pytest.mark.parametrize(("own", "other"), [("auto", 0), (0, "auto")])
def test_an_island_that_overrides_the_sweeps_is_sized_as_if_all_did(own, other):
    mixed = algorithms(
        "ta71", {"tabu.sweeps": own, "islands.overrides": [{}, {"tabu.sweeps": other}]}
    )
    alike = algorithms("ta71", {"tabu.sweeps": other})[0]
    assert stages(mixed[1])["tabu"] == pytest.approx(stages(alike)["tabu"], rel=0.001)
    assert mixed[1].move == alike.move != mixed[0].move


def test_a_number_of_sweeps_changes_nothing_else():
    none, one = (algorithms("ta71", {"tabu.sweeps": count})[0] for count in (0, 1))
    assert stages(one) == {"sweeps": 1, **stages(none)}
    assert one.move == none.move


def test_each_island_may_have_its_own_methods():
    keys = {"islands.overrides": [{"local_search": "sweeps"}, {"local_search": []}]}
    swept, unrefined = algorithms("ta21", keys)
    assert list(stages(swept)) == ["sweeps"]
    assert stages(unrefined) == {}
