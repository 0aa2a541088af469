import io
import re
import subprocess
import sys
from dataclasses import replace

import matplotlib
import pytest
from matplotlib.figure import Figure

from swarmshop import InputError, plots
from swarmshop.solver.islands.outcome import Improvement
from swarmshop.solver.model.instance import KnownBounds
from tests.results import (
    AWKWARD,
    awkward_result,
    plant_result,
    random_shop,
    result_of,
    shop_of,
    small_result,
)

PLOTS = [plots.gantt, plots.convergence, plots.utilisation]


@pytest.fixture
def ax():
    return Figure(figsize=(10, 4)).add_subplot()


def drawn_text(ax):
    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(buffer, format="svg")
    return re.findall(r">([^<>]*)</text>", buffer.getvalue())


@pytest.mark.parametrize("as_dict", [False, True])
def test_gantt_has_a_bar_for_each_operation_in_the_users_units(ax, as_dict):
    result = small_result(5, decimals=1, machines=3)
    assert plots.gantt(result.to_dict() if as_dict else result, ax) is ax
    boxes = [box for patch in ax.patches for box in patch.get_path().vertices.reshape(-1, 5, 2)]
    bars = [(round(box[:4, 1].mean()), box[0, 0], box[1, 0]) for box in boxes]
    assert bars == [(0, 0, 1.5), (1, 2, 3), (1, 0, 2), (0, 2, 2.5)]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["0", "1", "2"]


def test_gantt_marks_zero_durations_and_releases(ax):
    plots.gantt(result_of(shop_of([[(0, 10)], [(1, 5), (0, 0), (1, 5)]], [0, 5])), ax)
    marks = {dots.get_label(): dots.get_offsets().round().tolist() for dots in ax.collections}
    assert marks == {"zero duration": [[10, 0]], "release": [[5, 1]]}


def boxes(ax, label):
    """Row, start and end."""
    (patch,) = (each for each in ax.patches if each.get_label() == label)
    corners = patch.get_path().vertices.reshape(-1, 5, 2)
    return [(round(box[:4, 1].mean()), box[0, 0], box[1, 0]) for box in corners]


@pytest.mark.parametrize("as_dict", [False, True])
def test_gantt_of_a_plan_has_dates_closed_time_changeovers_due_marks_and_now(ax, as_dict):
    with matplotlib.rc_context({"timezone": "Pacific/Auckland"}):
        plots.gantt(plant_result().to_dict() if as_dict else plant_result(), ax)
        ticks = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert (ticks["Mon 4 Jan\n09:00"], ticks["Tue 5 Jan"]) == (180, 1080)
    assert boxes(ax, "closed") == [(0, 480, 1440), (1, 480, 1440)]
    assert boxes(ax, "changeover") == [(1, 270, 330)]
    marks = {dots.get_label(): dots.get_offsets().round().tolist() for dots in ax.collections}
    assert marks == {"due": [[480, 1], [480, 2]], "due, and missed": [[240, 2]]}
    assert [line.get_xdata()[0] for line in ax.lines if line.get_label() == "now"] == [60]


def test_gantt_by_job(ax):
    plots.gantt(plant_result(), ax, by="job")
    assert [row.get_text() for row in ax.get_yticklabels()] == ["Frame", "Fork", "Bike", "Spare"]
    with pytest.raises(InputError, match="'machine' or 'job', not 'week'"):
        plots.gantt(plant_result(), ax, by="week")


def test_a_plan_converges_by_its_cost_and_is_busy_in_its_working_time(ax):
    found, bound = plots.convergence(plant_result(), ax).lines
    assert (found.get_ydata().tolist(), bound.get_ydata()[0]) == ([2764, 2760, 2760], 600)
    bars = plots.utilisation(plant_result(), Figure().add_subplot()).patches
    at_work, changing = [180 / 660, 330 / 660, 90 / 1620], [0, 60 / 660, 0]
    assert [bar.get_width() / 100 for bar in bars] == pytest.approx(at_work + changing)


def test_a_bar_is_labelled_only_while_the_name_fits(ax):
    shop = shop_of([[(0, 2)], [(0, 98)]])
    plots.gantt(result_of(replace(shop, names=shop.names._replace(jobs=("short", "long")))), ax)
    assert {"short", "long"} & {*drawn_text(ax)} == {"long"}
    ax.set_xlim(0, 10)
    assert "short" in drawn_text(ax)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_are_not_taken_for_mathematics_or_left_out(ax):
    texts = [text.strip() for text in drawn_text(plots.gantt(awkward_result(), ax))]
    for name in (AWKWARD[2].replace("&", "&amp;"), AWKWARD[3].replace("\n", " ")):
        assert texts.count(name) == 3  # beside its row, on its bar and in the legend


def test_large_times_are_written_in_full(ax):
    assert "40,000,000,000" in drawn_text(plots.gantt(small_result(10**10), ax))


def test_convergence_runs_to_the_end_of_the_search_above_its_bounds(ax):
    plots.convergence(small_result(known=KnownBounds(5, 6)), ax)
    found, best_known, bound = ax.lines
    assert found.get_xydata().tolist() == [[0.25, 10], [0.5, 6], [2, 6]]
    assert (best_known.get_ydata()[0], bound.get_ydata()[0]) == (6, 5)
    assert ax.get_xscale() == "linear"


def test_convergence_spreads_out_early_improvements(ax):
    trace = [Improvement(0, 0, 1, 0, 9, 9), Improvement(0.002, 1, 2, 0, 6, 6)]
    plots.convergence(result_of(small_result().instance, trace=trace, search_seconds=60), ax)
    assert {"0", "0.01", "1", "10"} <= {*drawn_text(ax)}


def test_utilisation_is_working_time_over_the_makespan(ax):
    plots.utilisation(small_result(machines=3), ax)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([400 / 6, 100, 0])


def test_utilisation_keeps_every_one_of_many_machines_and_labels_some(ax):
    plots.utilisation(result_of(random_shop(5, 1000, 5)), ax)
    assert len(ax.patches[0].get_data().values) == 1000
    assert ax.get_yticks().tolist() == list(range(0, 1000, 50))


@pytest.mark.parametrize("plot", PLOTS)
def test_anything_but_a_result_is_refused(plot):
    with pytest.raises(InputError, match=r"needs the Result.*Schedule"):
        plot(small_result().schedule)
    with pytest.raises(InputError, match="newer format 4"):
        plot({**small_result().to_dict(), "format": 4})


def test_the_users_backend_and_style_are_left_alone(tmp_path, request):
    script = f"""
import pathlib, sys, matplotlib, swarmshop
from swarmshop.reports.folder import save
from tests.results import small_result

matplotlib.use("pdf")
matplotlib.rcParams["font.size"] = 17
before = dict(matplotlib.rcParams)
save(small_result().to_dict(), pathlib.Path({str(tmp_path)!r}))
print("matplotlib.pyplot" in sys.modules)
plots = swarmshop.plots
kinds = [plots.convergence, plots.gantt, plots.utilisation]
print([plot(small_result()).figure.number for plot in kinds])
print(dict(matplotlib.rcParams) == before, matplotlib.get_backend())
"""
    root = request.config.rootpath
    output = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert output.splitlines() == ["False", "[1, 2, 3]", "True pdf"]
