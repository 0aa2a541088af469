"""A folder of format 1, whose table has set-ups and due dates that were not read then."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from swarmshop.cli import main
from swarmshop.conf.loader import parse_assignments
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from swarmshop.experiments.extending import extended
from swarmshop.experiments.folder import Run
from swarmshop.experiments.report.caveats import caveats
from swarmshop.experiments.runs_csv import write_runs
from swarmshop.experiments.statistics.samples import load
from swarmshop.solver.errors import InputError, InputWarning
from tests.studies import fill

OUT = Path("study")


@pytest.fixture(autouse=True)
def _released(request, write, tmp_path):
    released = request.config.rootpath / "tests/released/format1"
    shutil.copytree(released, tmp_path, dirs_exist_ok=True)


def plan(*words, out=OUT):
    return make_plan(read_design("study.yaml", parse_assignments(words)), out)


def rows(name):
    with (OUT / name).open() as file:
        return list(csv.DictReader(file))


def test_it_reports():
    assert main(["report", "study"]) == 0
    means = [float(row["mean"]) for row in rows("tables/quality-by-instance.csv")]
    assert means == [64, 59, 22.25, 22.25]


def test_it_resumes_and_extends_with_the_reading_that_it_was_made_with():
    before = rows("runs.csv")
    lost, *_ = sorted(OUT.glob("runs/pso*/orders*/2.json.gz"))
    lost.unlink()
    kept = {file: file.read_bytes() for file in OUT.glob("runs/*/*/*")}
    for words in [], ["runs=3", "variants.rule={preset: dispatch}"]:
        with pytest.warns(InputWarning, match="'orders' is read as it was.*setup"):
            made = plan(*words)
        folder = fill(made, OUT)
    assert {file: file.read_bytes() for file in kept} == kept
    assert len(list(folder.records())) == 3 * 2 * 3
    assert len({r["shop"]["fingerprint"] for r in folder.records(instance="orders")}) == 1
    assert "setup" in folder.record(Run("pso", "orders", 2))["warnings"][0]
    assert any("different releases" in caveat for caveat in caveats(folder, load(folder)))

    write_runs(folder)
    after = rows("runs.csv")
    added = {"objective": "makespan", "cost": "68", "cost_bound": "55"}
    added |= {"emulated_seconds": "", "family": "pso"}
    assert list(after[0]) == [*before[0], *added]
    assert after[0] == before[0] | added


@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
def test_a_new_folder_or_a_new_name_gets_todays_reading():
    shutil.copy("orders.csv", "more.csv")
    old, new = plan("instances=[orders.csv,more.csv]").instances.values()
    assert (old.time(old.duration[0]), new.time(new.duration[0])) == (3, 3 + 1)
    assert plan(out=Path("other")).instances["orders"].fingerprint == new.fingerprint


@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
def test_a_variant_from_before_sweeps_goes_on_without_them():
    words = ["instances=ft06", "variants.default={tabu.moves: 10}"]
    fill(plan(*words, "variants.default={tabu.moves: 10, tabu.sweeps: 0}"), OUT)
    manifest = json.loads((OUT / "experiment.json").read_text())
    del manifest["variants"]["default"]["tabu.sweeps"]
    (OUT / "experiment.json").write_text(json.dumps(manifest))
    for runs in (3, 4):
        with pytest.warns(InputWarning, match=r"'default' goes on with tabu\.sweeps=0, as in"):
            made = plan(*words, f"runs={runs}")
        folder = fill(made, OUT)
    assert [r["config"]["tabu"]["sweeps"] for r in folder.records(variant="default")] == [0] * 4
    assert plan(*words, out=Path("other")).variants["default"].settings.tabu.sweeps == "auto"
    with pytest.raises(InputError, match=r"tabu\.sweeps was 0 and is 5"):
        extended(OUT, plan(*words, "tabu.sweeps=5"))


def test_a_column_that_is_added_to_a_shop_of_a_newer_folder_is_a_change(write):
    write("mine.csv", "job,machine,duration\nA,M,3\n")
    fill(plan("instances=mine.csv", "runs=1"), OUT)
    write("mine.csv", "job,machine,duration,setup\nA,M,3,1\n")
    with pytest.raises(InputError, match="Instance 'mine' has changed"):
        extended(OUT, plan("instances=mine.csv"))
