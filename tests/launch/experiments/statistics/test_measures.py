import numpy as np
import pytest

from swarmshop.experiments.statistics import curves, measures
from swarmshop.experiments.statistics.samples import EVALUATIONS, SECONDS


def test_every_instance_counts_the_same_whatever_its_runs(made_up):
    made_up.add("a", "x", 100, 102, 104)
    made_up.add("a", "y", 220, 260, best_known=200)
    found = measures.quality(made_up.load().overall("a"))
    assert found == pytest.approx((5, 11, (2 + 200**0.5) / 2, (4 / 3 + 200 / 2) ** 0.5 / 2))


def test_a_single_run_has_no_deviation_and_may_beat_the_best_known(made_up):
    made_up.add("a", "x", 99)
    assert measures.quality(made_up.load().overall("a")) == (-1, -1, None, None)


def test_without_a_bound_the_best_found_is_the_baseline_and_the_target(made_up):
    made_up.add("a", "x", 55, best_known=None)
    made_up.add("b", "x", 50, 60, best_known=None)
    experiment = made_up.load()
    assert experiment.baselines["x"] == (50, False)
    assert experiment.cells["a", "x"].gaps.tolist() == [10]
    assert measures.target(experiment.overall("b")).hit_rate == 50


def test_missing_a_hard_instance_is_no_advantage(made_up):
    made_up.add("a", "easy", 101)
    made_up.add("b", "easy", 102)
    made_up.add("a", "hard", 150)
    experiment = made_up.load()
    assert [measures.quality(experiment.overall(variant)).gap for variant in "ab"] == [1, 2]
    assert measures.mean_ranks(experiment) == {"a": 1, "b": 2}


@pytest.fixture
def two_hits_of_three(made_up):
    made_up.add("a", "x", 100, trace=[(1, 10, 120), (2, 200, 105), (9, 900, 100)], target=105)
    made_up.add("a", "x", 104, trace=[(1, 10, 130), (4, 400, 104)], target=105)
    made_up.add("a", "x", 110, trace=[(0.5, 5, 110)], target=105)
    return made_up.load().overall("a")


def test_expected_cost_charges_the_runs_that_never_hit(two_hits_of_three):
    expected = (3, 2, 200 / 3, 300, 3, (200 + 400 + 1000) / 2, (2 + 4 + 10) / 2)
    assert measures.target(two_hits_of_three) == pytest.approx(expected)


def test_the_ecdf_stops_short_by_the_misses(two_hits_of_three):
    x, y, _ = curves.ecdf(two_hits_of_three, EVALUATIONS)
    assert x.tolist() == [5, 200, 200, 400, 400, 1000]
    assert y * 3 / 100 == pytest.approx([0, 0, 1, 1, 2, 2])


def test_convergence_starts_when_all_have_a_schedule_and_ends_at_the_mean_gap(two_hits_of_three):
    x, y, band = curves.convergence(two_hits_of_three, SECONDS)
    assert (x[0], x[-1]) == (1, 10)
    assert y == pytest.approx(np.select([x < 2, x < 4, x < 9], [60, 45, 19], 14) / 3)
    assert band[:, 0].tolist() == [15, 25]


def test_no_hit_has_no_time_to_target(made_up):
    made_up.add("a", "x", 101, 102)
    assert measures.target(made_up.load().overall("a")) == (2, 0, 0, None, None, None, None)


def test_a_method_without_evaluations_does_not_seem_to_need_none(made_up):
    made_up.add("cpsat", "x", 100, evaluations=0, trace=[(3, 0, 100)])
    cells = made_up.load().overall("cpsat")
    assert measures.target(cells) == (1, 1, 100, None, 3, None, 3)
    assert measures.work(cells).work_per_second is None
    assert curves.convergence(cells, EVALUATIONS) is curves.ecdf(cells, EVALUATIONS) is None


def test_a_rate_is_the_total_over_the_total_time(made_up):
    made_up.add("a", "x", 100, tabu_iterations=4000, messages=6, message_bytes=80)
    made_up.add("a", "x", 100, search_seconds=30.0)
    assert measures.work(made_up.load().overall("a")) == (20, 1000, 2000, 50, 100, 150, 3, 40)


def test_diversity_follows_the_record_to_the_end_of_the_run(made_up):
    within = [{"iteration": at, "island": 0, "value": 1 / at} for at in (1, 2, 3)]
    sparse = [{"iteration": 1, "island": 0, "swarms": [1.0]}]
    made_up.add("a", "x", 100, diversity=sparse, records={"diversity.within": within})
    x, y, _ = curves.diversity(made_up.load().overall("a"))
    assert x.tolist() == [1, 2, 3]
    assert y == pytest.approx([1, 1 / 2, 1 / 3])


def test_diversity_averages_swarms_and_islands_over_the_runs_still_going(made_up):
    def samples(*rows):
        return [{"iteration": at, "island": island, "swarms": its} for at, island, its in rows]

    made_up.add(
        "a", "x", 100, diversity=samples((0, 0, [1, 0.8]), (0, 1, [0.8, 0.6]), (2, 0, [0.2]))
    )
    made_up.add("a", "x", 100, diversity=samples((0, 0, [1.0]), (1, 0, [0.7])))
    x, y, _ = curves.diversity(made_up.load().overall("a"))
    assert x.tolist() == [0, 1, 2]
    assert y == pytest.approx([0.9, 0.6, 0.2])
