import pytest

from swarmshop.experiments.report.rank_plot import rank_plot
from swarmshop.experiments.statistics.friedman import friedman


@pytest.mark.parametrize("variants", [6, 14])
def test_all_words_lie_inside_the_figure(made_up, variants):
    for number in range(variants):
        for instance in "xyz":
            made_up.add(f"v{number}", instance, 100 + number)
    figure = rank_plot(friedman(made_up.load()))
    figure.draw_without_rendering()
    for text in figure.axes[0].texts:
        assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())
