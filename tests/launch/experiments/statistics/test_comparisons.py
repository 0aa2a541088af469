import pytest

from swarmshop.experiments.statistics.comparisons import compare


@pytest.fixture
def three(made_up):
    for instance in "x", "y":
        made_up.add("good", instance, 100, 101, 102, 103, 104)
        made_up.add("fair", instance, 105, 106, 107, 108, 109)
    made_up.add("poor", "x", 110, 111, 112, 113, 114)
    return made_up


def test_each_variant_meets_the_reference_on_the_instances_that_both_have(three):
    good, poor = compare(three.load(reference="fair")).overall
    assert (good.variant, good.against, good.effect, good.verdict) == ("good", "fair", 1, "better")
    assert (poor.variant, poor.against, poor.effect, poor.verdict) == ("poor", "fair", 0, "worse")
    assert (good.gap_difference, poor.gap_difference) == pytest.approx((-5, 5))
    # Ten runs split into fives in 252 ways, of which one at each end is this extreme.
    assert (good.p, good.p_holm) == pytest.approx((2 / 252**2, 4 / 252**2))
    assert (poor.p, poor.p_holm) == pytest.approx((2 / 252, 2 / 252))


def test_without_a_reference_all_pairs_meet_and_each_instance_is_a_family(three):
    tests = compare(three.load())
    assert {test[:3]: test.p_holm for test in tests.by_instance} == pytest.approx(
        {
            ("good", "fair", "x"): 6 / 252,
            ("good", "poor", "x"): 6 / 252,
            ("fair", "poor", "x"): 6 / 252,
            ("good", "fair", "y"): 2 / 252,
        }
    )
    assert tests.tallies()["good", "fair"] == {"better": 2}


def test_variants_with_no_instance_in_common_are_not_compared(made_up):
    made_up.add("a", "x", 100)
    made_up.add("b", "y", 110)
    assert compare(made_up.load()) == ([], [])


def test_single_runs_decide_nothing(made_up):
    made_up.add("a", "x", 100)
    made_up.add("b", "x", 200)
    (test,) = compare(made_up.load()).overall
    assert (test.p, test.verdict) == (1, "unclear")


def test_costs_of_unlike_objectives_are_not_compared(made_up):
    made_up.add("short", "x", 110)
    made_up.add("timely", "x", 10, objective="tardiness")
    made_up.add("late", "x", 15, objective="tardiness")
    experiment = made_up.load()
    assert experiment.baselines == {"x (makespan)": (100, True), "x (tardiness)": (10, False)}
    (test,) = compare(experiment).overall
    assert (test.variant, test.against, test.gap_difference) == ("timely", "late", -50)
