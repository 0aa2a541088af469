import random
from collections import Counter

import numpy as np

from swarmshop import Instance
from swarmshop.solver.errors import ShopError
from swarmshop.solver.model import consistency
from swarmshop.solver.model.changeovers import Changeovers, Rule
from swarmshop.solver.model.limits import UNSET
from tests.oracle import all_plans
from tests.plants import FEATURES, KNOTS, messy_fields

REASONS = ("collide", "after a changeover", "does not work", "it follows", "longest shift")


def test_only_shops_without_a_schedule_are_refused(monkeypatch):
    refused = []
    for seed in range(600):
        rng = random.Random(seed)
        features = {"fixed", KNOTS, *(name for name in FEATURES if rng.random() < 0.6)}
        fields = messy_fields(rng, features, 4, 1 + seed % 2)
        fields["fixed_start"] = np.array(
            [rng.choice([UNSET, UNSET, 8, 8, 11, 16]) for _ in range(4)]
        )
        try:
            Instance(**fields)
        except ShopError as error:
            refused.append((fields, str(error)))
    monkeypatch.setattr(consistency, "check_meaning", lambda _: None)
    for fields, message in refused:
        assert not all_plans(Instance(**fields)), message
    assert len(Counter(why for _, text in refused for why in REASONS if why in text)) == 5


def test_an_operation_of_no_length_at_the_same_moment_may_spare_the_changeover():
    table = Changeovers.from_rules([Rule(0, 0, 1, 5)], np.arange(3), np.array([UNSET]), "ABC")
    columns = ([0, 1, 2, 3], [0, 0, 0], [2, 0, 0], [0, 0, 0])
    shop = Instance(*map(np.array, columns), 1, fixed_start=np.array([0, 2, 2]), changeovers=table)
    assert [plan.turns for plan in all_plans(shop)] == [[0, 2, 1]]
