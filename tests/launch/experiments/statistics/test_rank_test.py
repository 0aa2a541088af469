from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from swarmshop.experiments.statistics.rank_test import Block, effect, holm, p_value


def wins(first, second):
    return sum((a < b) + (a == b) / 2 for a in first for b in second)


def every_deal(first, second):
    """The wins of each way to deal the runs into two samples of these sizes."""
    both = [*first, *second]
    for chosen in combinations(range(len(both)), len(first)):
        rest = [value for index, value in enumerate(both) if index not in chosen]
        yield wins([both[index] for index in chosen], rest)


tied_samples = st.lists(st.integers(0, 3), min_size=1, max_size=4)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(st.lists(st.tuples(tied_samples, tied_samples), min_size=1, max_size=2))
def test_small_samples_match_every_permutation_within_their_blocks(samples):
    pairs = sum(len(first) * len(second) for first, second in samples)
    seen = sum(wins(*sample) for sample in samples)
    deals = [sum(deal) for deal in product(*(every_deal(*sample) for sample in samples))]
    as_far = np.mean([abs(deal - pairs / 2) >= abs(seen - pairs / 2) for deal in deals])
    blocks = [Block.of(*sample) for sample in samples]
    assert p_value(blocks) == pytest.approx(as_far)
    assert effect(blocks) == pytest.approx(seen / pairs)


@pytest.mark.parametrize("sizes", [(5, 9), (30, 30), (40, 3)])
def test_without_ties_it_is_scipys_exact_mann_whitney_test(sizes):
    rng = np.random.default_rng(1)
    first, second = rng.normal(0, 1, sizes[0]), rng.normal(1, 1, sizes[1])
    expected = stats.mannwhitneyu(first, second, method="exact").pvalue
    assert p_value([Block.of(first, second)]) == pytest.approx(expected)


def test_large_samples_with_many_values_get_scipys_approximation():
    rng = np.random.default_rng(2)
    first, second = rng.integers(0, 60, 180), rng.integers(8, 60, 150)
    expected = stats.mannwhitneyu(first, second, method="asymptotic").pvalue
    assert p_value([Block.of(first, second)]) == pytest.approx(expected)


def test_no_miss_against_four_in_32_runs_is_not_significant():
    # The normal approximation gives 0.042.
    assert round(p_value([Block.of([55] * 32, [55] * 28 + [57] * 4)]), 3) == 0.113


@pytest.mark.parametrize(
    ("runs", "few", "many"), [(30, 0, 4), (100, 40, 55), (1000, 1, 7), (5000, 20, 33)]
)
def test_hits_and_misses_get_fishers_exact_test_at_any_size(runs, few, many):
    table = [[runs - misses, misses] for misses in (few, many)]
    first, second = ([55] * hits + [57] * misses for hits, misses in table)
    assert p_value([Block.of(first, second)]) == pytest.approx(stats.fisher_exact(table).pvalue)


def test_one_unlike_miss_on_each_of_many_instances_is_the_sign_test():
    won = [Block.of([55] * 100, [55] * 99 + [56 + number]) for number in range(5)]
    assert p_value(won) == pytest.approx(2 / 2**5)


def test_one_seed_on_fifty_instances_is_the_sign_test():
    blocks = [Block.of([1], [2])] * 31 + [Block.of([2], [1])] * 14 + [Block.of([1], [1])] * 5
    assert p_value(blocks) == pytest.approx(stats.binomtest(31, 45).pvalue)


def test_thirty_seeds_on_ten_instances_match_a_sampled_permutation_test():
    rng = np.random.default_rng(3)
    runs = rng.poisson([4.0] * 30 + [4.3] * 30, (10, 60)) + 1000 * np.arange(10)[:, None]
    ranks = stats.rankdata(runs, axis=1) - 30.5
    dealt = rng.permuted(np.tile(ranks, (10_000, 1, 1)), axis=2)[:, :, :30].sum(axis=(1, 2))
    sampled = np.mean(np.abs(dealt) >= abs(ranks[:, :30].sum()))
    found = p_value([Block.of(row[:30], row[30:]) for row in runs])
    assert 0.005 < sampled < 0.5
    assert found == pytest.approx(sampled, abs=3 * np.sqrt(sampled / 10_000))


@pytest.mark.parametrize("runs", [1, 3, 200])
def test_equal_samples_are_no_evidence(runs):
    blocks = [Block.of([7] * runs, [7] * runs)]
    assert (p_value(blocks), effect(blocks)) == (1, 0.5)


def test_holm_on_a_worked_example():
    # Sorted: 0.005 × 5, 0.01 × 4, 0.03 × 3, 0.035 × 2 (raised to the one before), 0.6 × 1.
    assert holm([0.01, 0.035, 0.6, 0.03, 0.005]) == pytest.approx([0.04, 0.09, 0.6, 0.09, 0.025])
    assert holm([0.7, 0.8]) == [1, 1]
    assert holm([]) == []
