import random
from itertools import product

import numpy as np

from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.limits import UNSET


def by_the_rules(rules, machine, before, after):
    """The first rule that applies, in the manual's order."""
    for key in product((machine, UNSET), (before, ANY), (after, ANY)):
        if (
            key in rules
            and not (ANY in key and before == after)
            and (before, key[1]) != (UNSET, ANY)
        ):
            return rules[key]
    return 0


def test_the_most_particular_rule_applies():
    for seed in range(100):
        rng = random.Random(seed)
        keys = product((UNSET, 0, 2), (UNSET, ANY, 0, 1, 3), (ANY, 0, 1, 3))
        rules = {key: rng.randint(0, 99) for key in rng.sample(list(keys), seed % 25)}
        listed = [Rule(*key, time) for key, time in rules.items()]
        table = Changeovers.from_rules(listed, np.arange(5), np.full(3, UNSET), "ABCDE")
        cases = list(product(range(3), range(UNSET, 5), range(5)))
        assert table.between(*np.array(cases).T).tolist() == [
            by_the_rules(rules, *c) for c in cases
        ]
