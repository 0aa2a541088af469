"""What the figures of sweeps and records show."""

from swarmshop.experiments.report import line_plots
from swarmshop.experiments.report.sweep_plot import sweep_plot
from swarmshop.experiments.statistics import curves
from swarmshop.experiments.statistics.sweeps import sweeps


def test_a_far_level_is_named_and_does_not_flatten_a_sweep(made_up):
    for size in 1, 2:
        made_up.add(f"a tabu.moves={size}", "x", 105 + size, config={"tabu": {"moves": size}})
    made_up.add("near", "x", 109)
    made_up.add("far", "x", 180)
    (sweep,) = sweeps(made_up.load(), made_up.configs)
    figure = sweep_plot(sweep, "gap")
    low, high = figure.axes[0].get_ylim()
    assert 5 < low < 6
    assert 9 < high < 10
    labels = [text.get_text() for text in figure.legends[0].texts]
    assert labels == ["a", "near", "far (off the scale, at 80.0)"]


def test_the_few_variants_that_have_a_record_share_one_plot(made_up):
    rows = [{"iteration": at, "island": 0, "value": at} for at in (1, 2)]
    for number in range(10):
        made_up.add(f"v{number}", "x", 100, records={"own": rows})
    experiment = made_up.load()
    found = {name: curves.recorded(experiment.of(name), "own") for name in ("v0", "v8")}
    figure = line_plots.by_variant(found, experiment.variants, line_plots.record_scales, "x", "y")
    (ax,) = figure.axes
    assert len({line.get_color() for line in ax.lines}) == 2
