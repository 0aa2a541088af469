"""Every field is declared, and what follows from a declaration is true of the shop."""

from dataclasses import fields, replace
from fractions import Fraction

import numpy as np
import pytest

from swarmshop import InputError, Instance
from swarmshop.solver.model.columns import COLUMNS, DESCRIPTION, FEATURES, PARTS, SHAPE
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import refined
from swarmshop.solver.model.validator import violations
from tests import plants
from tests.oracle import all_plans
from tests.plants import EVERY_OBJECTIVE, brute_force, messy_line, messy_plant


def least_cost(shop, objective):
    best = brute_force(shop, objective)
    return best and Fraction(best[0], objective.resolution(shop))


def test_every_field_of_an_instance_is_declared_once():
    declared = [*COLUMNS, *PARTS, *SHAPE, *DESCRIPTION]
    assert sorted(declared) == sorted(field.name for field in fields(Instance))


def test_the_shops_of_the_tests_have_every_feature():
    """Or the tests against brute force would say nothing of a new one."""
    shops = [messy_plant(seed, plants.FEATURES) for seed in range(30)]
    shops.append(refined(shops[0], [Fraction(1, 3)]))
    shops.append(messy_line(0))
    assert set().union(*(shop.features for shop in shops)) == set(FEATURES)


def test_finer_ticks_change_no_cost_and_break_no_schedule():
    """This fails if a time is not declared as one, or if something else is."""
    objective = EVERY_OBJECTIVE[-1]
    for seed in range(40):
        shop = messy_plant(seed, plants.FEATURES, operations=4)
        finer = refined(shop, [Fraction(1, 3)])
        assert least_cost(finer, objective) == least_cost(shop, objective), seed
        for plan in all_plans(shop)[:3]:
            starts, chosen, turns = map(np.array, plan[:3])
            assert violations(Schedule(finer, 3 * starts, chosen, turns)) == [], seed


@pytest.mark.parametrize("name", [name for name, each in FEATURES.items() if not each.can_relax])
def test_a_feature_that_cannot_relax_never_lowers_the_cost_in_ticks(name):
    objective = EVERY_OBJECTIVE[-1]
    blank = getattr(Instance.from_jobs([[(0, 1)]]), name)
    for seed in range(15):
        shop = messy_plant(seed, plants.FEATURES, operations=4)
        if name == "permutation":
            shop = messy_line(seed, jobs=3, machines=2)
        without = replace(shop, **{name: blank[:0] if name in COLUMNS else blank})
        if best := brute_force(shop, objective):
            assert brute_force(without, objective)[0] <= best[0], seed


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        ("duration", "duration"),
        ("release", "release time"),
        ("wait", "wait"),
        ("earliest", "release time"),
        ("fixed_start", "fixed start"),
        ("weight", "weight"),
    ],
)
def test_a_negative_entry_is_refused_with_its_job(name, entry):
    shop = Instance.from_jobs([[(0, 1), (1, 1)], [(1, 1), (0, 1)]])
    values = getattr(shop, name).copy()
    values[-1] = -2
    with pytest.raises(InputError, match=f"Job 1 has a negative {entry}"):
        replace(shop, **{name: values})
