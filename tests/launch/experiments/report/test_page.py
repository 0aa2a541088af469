import csv
from collections import defaultdict
from html.parser import HTMLParser
from itertools import product

import pytest

from swarmshop.experiments.folder import ExperimentFolder
from swarmshop.experiments.report import tables
from swarmshop.experiments.report.page import build
from swarmshop.solver.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

AWKWARD = ("<img src=x onerror=alert(1)>", r"_$\frac{ & $5", "=旋盤")


class Page(HTMLParser):
    """The text directly inside each kind of element, and the addresses that the page names."""

    def __init__(self, path):
        super().__init__()
        self.text, self.links, self.tag = defaultdict(list), [], None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tag = tag
        self.links += [value for key, value in attrs if key in ("src", "href")]

    def handle_data(self, data):
        self.text[self.tag].append(data.strip())


def rows(folder, name):
    with (folder.path / "tables" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_an_untidy_experiment_is_reported_in_full_with_its_names_as_text(made_up):
    first, second, shop = AWKWARD
    diversity = [{"iteration": at, "island": 0, "swarms": [1 / at]} for at in (1, 2)]
    made_up.add(first, "x", 100, 104, trace=[(1, 10, 130)], diversity=diversity)
    made_up.add(second, "x", 110, 120, islands=4, nodes=2)
    made_up.add(first, shop, 12.5, best_known=None)
    made_up.fail(second, shop, "<script>lost</script>")
    made_up.fail("broken", "x", "no memory")
    folder = made_up.write(reference=first, name=first)
    page = Page(build(folder))

    assert first in page.text["h1"]
    assert {*AWKWARD, "<script>lost</script>", "best found"} <= set(page.text["td"])
    assert {first, second} <= set(page.text["text"])  # in the figures
    assert not {"img", "script"} & set(page.text)
    notes = " ".join(page.text["p"])
    assert "no finished run, left out: broken" in notes
    assert f"No best known makespan for: {shop}" in notes

    files = {link for link in page.links if not link.startswith(("#", "data:"))}
    assert files == {f"{f.parent.name}/{f.name}" for f in folder.path.glob("[tf]*/*")}
    assert {file.stem for file in folder.path.glob("figures/*.png")} == {
        *("gaps", "diversity", "scaling-islands", "scaling-nodes"),
        *("convergence-seconds", "convergence-evaluations", "ecdf-seconds", "ecdf-evaluations"),
        *("ecdf-targets-seconds", "ecdf-targets-evaluations"),
    }
    keys = ("instance", "variant", "best", "mean", "gap")
    assert [[row[key] for key in keys] for row in rows(folder, "quality-by-instance")] == [
        ["x", first, "100", "102.0", "2.0"],
        ["x", second, "110", "115.0", "15.0"],
        [f"'{shop}", first, "12.5", "12.5", "0.0"],
    ]
    assert [(row["variant"], row["against"]) for row in rows(folder, "tests")] == [(second, first)]


def test_a_variant_with_fewer_instances_and_runs_is_compared_fairly(made_up):
    made_up.add("all", "easy", 100, 108)
    made_up.add("all", "hard", 150, 150)
    made_up.add("few", "easy", 102)
    made = {table.name: table for table in tables.measured(made_up.load())}
    assert [(row["gap"], row["bold"]) for row in made["quality"].rows] == [
        (4, []),  # its best is the lowest, but of more runs
        (2, ["gap", "mean_rank"]),
    ]
    assert all("only the 1 of 2 instances" in made[n].note for n in ("quality", "target", "work"))
    assert [(row["instances"], row["gap"]) for row in made["quality-unshared"].rows] == [
        (2, 27),
        (1, 2),
    ]


def test_one_instant_run_of_a_shop_without_work(made_up):
    made_up.add("a", "x", 0, best_known=0, evaluations=1, search_seconds=0.0)
    folder = made_up.write()
    assert "Rank tests" not in Page(build(folder)).text["h2"]
    assert [(row["gap"], row["gap_deviation"]) for row in rows(folder, "quality")] == [("0.0", "")]


def test_a_best_cost_of_0_and_a_shop_that_was_not_read_whole(made_up):
    late = {"objective": {"tardiness": 10, "changeover": 1}, "warnings": ["No <operators>."]}
    made_up.add("a", "x", 0, 0, 0, 0, 30, trace=[(1, 10, 900)], **late)
    made_up.add("b", "x", 40, 50, 60, 70, 80, **late)
    page = Page(build(folder := made_up.write()))
    keys = ("baseline", "mean", "gap")
    assert [[row[key] for key in keys] for row in rows(folder, "quality-by-instance")] == [
        ["0", "6.0", "20.0"],
        ["0", "60.0", "100.0"],
    ]
    assert [row["hits"] for row in rows(folder, "target")] == ["4", "0"]
    assert [row["verdict"] for row in rows(folder, "tests")] == ["better"]
    assert "10 × tardiness + changeover" in page.text["dd"]
    notes = " ".join(page.text["p"])
    assert "The best cost is 0 on: x." in notes
    assert "x was solved as it was read: No <operators>." in notes
    assert "makespan" not in notes


def test_many_variants_get_a_panel_each(made_up):
    names = [f"grid,size={size}" for size in range(9)]
    for index, name in enumerate(names):
        made_up.add(name, "x", 100 + index, evaluations=0)
    labels = Page(build(made_up.write())).text["text"]
    assert [labels.count(name) for name in names] == [4] * 9  # gaps, convergence and two ECDFs


def test_a_rebuild_removes_its_own_stale_files_and_no_others(made_up):
    made_up.fail("a", "x", "no memory")
    folder = made_up.write()
    (folder.path / "figures").mkdir()
    for name in "scaling-nodes.pdf", "gaps-by-instance-12.pdf", "mine.pdf":
        (folder.path / "figures" / name).touch()
    page = Page(build(folder))
    assert "No run has finished yet." in page.text["p"]
    assert "no memory" in page.text["td"]
    assert [file.name for file in folder.path.glob("figures/*")] == ["mine.pdf"]


def test_a_folder_without_an_experiment_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"experiment\.json"):
        ExperimentFolder.open(tmp_path)


def test_a_record_that_was_tampered_with_is_named(made_up):
    made_up.add("a", "x", 100, diversity=None)
    with pytest.raises(InputError, match="variant 'a' on 'x', seed 1"):
        build(made_up.write())


def test_a_grid_with_records_gets_its_sweep_ranks_and_records(made_up, monkeypatch):
    monkeypatch.setattr("swarmshop.experiments.report.page.write_figure", lambda *_: None)
    records = {AWKWARD[1]: [{"iteration": at, "island": 0, "value": [at, None]} for at in (1, 2)]}
    for size, shop in product((0, 1, 10), "xy"):
        config = {"tabu": {"moves": size}}
        made_up.add(f"a tabu.moves={size}", shop, 120 - size, config=config, records=records)
    page = Page(build(folder := made_up.write()))
    drawn = {"sweep-tabu.moves", "critical-difference", "record-_frac_5"}
    assert {f"figures/{name}.png" for name in drawn} <= {x.replace("__", "_") for x in page.links}
    assert {"a moves=10 (1.00)", AWKWARD[1]} <= set(page.text["text"])
    assert float(rows(folder, "friedman")[0]["statistic"]) == pytest.approx(4)
