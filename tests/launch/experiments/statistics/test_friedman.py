from math import exp

import pytest

from swarmshop.experiments.statistics.friedman import Friedman, friedman


def test_three_variants_on_ten_instances_give_the_textbooks_numbers(made_up):
    for shop in range(10):
        costs = (102, 101, 103) if shop < 2 else (101, 102, 103)
        for variant, cost in zip("abc", costs, strict=True):
            made_up.add(variant, f"shop{shop}", cost)
    made_up.add("c", "unshared", 100)
    test = friedman(made_up.load())
    assert test.ranks == pytest.approx({"a": 1.2, "b": 1.8, "c": 3})
    assert test.statistic == pytest.approx(12 / (10 * 3 * 4) * (12**2 + 18**2 + 30**2) - 3 * 10 * 4)
    assert test.p == pytest.approx(exp(-test.statistic / 2))  # with two degrees of freedom
    assert test.critical_difference == pytest.approx(2.343 * (12 / 60) ** 0.5, rel=1e-3)
    assert test.groups() == [(1.2, 1.8)]


def test_variants_that_always_tie_do_not_differ(made_up):
    for variant in "abc":
        made_up.add(variant, "x", 100)
        assert friedman(made_up.load()) is None
    for variant in "abc":
        made_up.add(variant, "y", 100)
    assert friedman(made_up.load()).p == 1


def test_bars_overlap_but_none_lies_inside_another():
    test = Friedman(dict(zip("abcde", (1, 1.5, 2.4, 3, 5), strict=True)), 9, 0, 0.01, 1.5)
    assert test.groups() == [(1, 2.4), (2.4, 3)]
    assert test._replace(p=0.2).groups() == [(1, 5)]
