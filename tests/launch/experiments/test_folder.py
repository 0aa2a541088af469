"""The folder's files, and what may be added to it."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from swarmshop.experiments.extending import commit, extended
from swarmshop.experiments.folder import ExperimentFolder, Manifest, Run, pack
from swarmshop.experiments.runs_csv import write_runs
from swarmshop.experiments.statistics.samples import load
from swarmshop.files import alone_in
from swarmshop.solver.errors import InputError
from tests.studies import fill

SHOP = "2 2\n0 3 1 2\n0 2 1 3\n"  # its optimum is 7
OUT = Path("out")


def stub(run):
    return pack({"format": 1, **run._asdict()})


def test_any_names_are_kept_apart_and_inside_the_folder(tmp_path):
    names = ["a", "A", "../../up", "/", ".", "a/b", "a b", "é" * 400, "\udc80", "nul\0"]
    entries = {name: {"fingerprint": "", "bounds": [None, None]} for name in names}
    out = tmp_path / "deep" / "out"
    folder = ExperimentFolder.create(out, Manifest("x", variants=entries, instances=entries))
    runs = [Run(name, name, seed) for name in names for seed in (9, 10)]
    for run in reversed(runs):
        folder.save(run, stub(run))
    records = ExperimentFolder.open(out).records()
    assert [(r["variant"], r["instance"], r["seed"]) for r in records] == runs
    assert len({str(file).lower() for file in out.glob("runs/*/*/*.gz")}) == len(runs)


def test_a_torn_or_misplaced_record_is_not_a_finished_run(tmp_path):
    folder = ExperimentFolder.create(tmp_path, Manifest("x", "", None, {"v": {}}, {"i": {}}))
    run = Run("v", "i", 1)
    whole = stub(run)
    torn = [whole[:length] for length in range(len(whole))]
    for content in [*torn, whole[:20] + b"?" + whole[21:], stub(run._replace(seed=2))]:
        folder.save(run, content)
        assert list(folder.records()) == []
    folder.save_failure(run, "why")
    assert folder.failures() == [{"variant": "v", "instance": "i", "seed": 1, "error": "why"}]
    folder.save(run, whole)
    assert (len(list(folder.records())), folder.failures()) == (1, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 2}', "Upgrade"),
        ('{"format": 1', "damaged"),
        ("[]", "damaged"),
        ('{"format": 1, "name": "x", "variants": ["a"]}', "damaged"),
        ('{"format": 1, "name": "x", "variants": {"a": 3}}', "damaged"),
        ('{"format": 1, "name": "x", "instances": {"i": {"bounds": [1, 2]}}}', "damaged"),
        ('{"format": 1, "name": "x", "instances": {"i": {"fingerprint": ""}}}', "damaged"),
    ],
)
def test_a_newer_or_damaged_folder_is_refused(tmp_path, text, message):
    (tmp_path / "experiment.json").write_text(text)
    with pytest.raises(InputError, match=message):
        ExperimentFolder.open(tmp_path)


def test_a_second_driver_is_refused(study):
    with alone_in(OUT):
        command = [sys.executable, "-m", "swarmshop", "experiment", study(), "--out", "out"]
        second = subprocess.run(command, capture_output=True, text=True)
    assert second.returncode == 2
    assert "Another swarmshop is running" in second.stderr


def test_a_folder_with_other_results_is_refused(plan, write):
    write("out/report.html", "mine")
    with pytest.raises(InputError, match="not an experiment's folder"):
        extended(OUT, plan())


def test_a_part_of_the_plan_leaves_the_rest_and_the_whole_plan_sets_the_order(plan):
    keys = {"variants": {"a": {}, "b": {}}, "reference": "a"}
    assert fill(plan("only=b", **keys)).reference is None
    assert fill(plan("only=a", **keys)).variants == ["b", "a"]
    folder = fill(plan(**keys))
    assert (folder.variants, folder.reference) == (["a", "b"], "a")


def test_a_changed_variant_is_refused_once_it_has_runs(plan):
    commit(extended(OUT, plan("swarm.particles=4")), plan("swarm.particles=4"))
    fill(plan("swarm.particles=5"))
    with pytest.raises(InputError, match=r"'a' has changed.*swarm.particles was 5 and is 6"):
        extended(OUT, plan("swarm.particles=6"))
    assert extended(OUT, plan("swarm.particles=5", "cluster.address=auto", "seed=9", "runs=9"))


def test_a_setting_that_is_newer_than_the_folder_counts_as_its_default(plan):
    fill(plan())
    stored = json.loads((OUT / "experiment.json").read_text())
    del stored["variants"]["a"]["swarm.particles"]
    (OUT / "experiment.json").write_text(json.dumps(stored))
    assert extended(OUT, plan())
    with pytest.raises(InputError, match=r"swarm\.particles was"):
        extended(OUT, plan("swarm.particles=3"))


def test_a_changed_plug_in_file_is_a_changed_variant(plan, write):
    mode = "class Quiet:\n  def send(self, round): pass\n  def receive(self, swarms, message): pass"
    write("lab/mode.py", mode)
    fill(plan("communication.modes=[mode.py:Quiet]"))
    write("lab/mode.py", mode.replace("pass", "return"))
    with pytest.raises(InputError, match="'a' has changed"):
        extended(OUT, plan("communication.modes=[mode.py:Quiet]"))


def test_a_changed_instance_is_refused(plan, write):
    write("mine.txt", SHOP)
    fill(plan(instances="mine.txt"))
    write("mine.txt", SHOP.replace("3", "4"))
    with pytest.raises(InputError, match="Instance 'mine' has changed"):
        extended(OUT, plan(instances="mine.txt"))


def test_an_instance_keeps_its_name_when_a_namesake_is_added(plan, write):
    write("y/mine.txt", SHOP)
    fill(plan(instances="*/mine.txt"))
    write("x/mine.txt", SHOP.replace("3", "4"))
    assert fill(plan(instances="*/mine.txt")).instances == ["x/mine", "mine"]


def test_later_bounds_reach_finished_runs_unless_those_contradict_or_relied_on_others(plan, write):
    def with_bounds(row):
        write("bounds.csv", f"instance,lower_bound,upper_bound\nmine,{row}\n")
        return plan("bounds=bounds.csv", instances="mine.txt")

    write("mine.txt", SHOP)
    fill(plan(instances="mine.txt"))
    with pytest.raises(InputError, match="makespan 7, below its lower bound 8"):
        extended(OUT, with_bounds("8,"))
    commit(extended(OUT, with_bounds("7,10")), with_bounds("7,10"))
    assert [(r["best_known"], r["gap"]) for r in ExperimentFolder.open(OUT).records()] == [
        (10, -30)
    ] * 2
    assert plan(instances="mine.txt").instances["mine"].known == (7, 10)
    with pytest.raises(InputError, match="relied on the old one"):
        extended(OUT, with_bounds("6,10"))


def test_runs_of_a_real_shop_carry_their_cost_and_cpsat_stands_beside_them(plan):
    variants = {"swarms": {}, "exact": {"preset": "cpsat", "stop.time_limit": 100}}
    keys = {"instances": "plant-9-1-breaks", "runs": 1, "variants": variants}
    made = plan("objective={tardiness: 10, changeover: 1}", **keys)
    write_runs(folder := fill(made))
    with (OUT / "runs.csv").open() as file:
        swarms, exact = csv.DictReader(file)
    assert (swarms["objective"], swarms["format"]) == ("10 * tardiness + changeover", "2")
    assert (exact["status"], exact["cost_bound"]) == ("optimal", exact["cost"])
    assert int(swarms["cost"]) >= int(exact["cost"]) > 0
    assert load(folder).baselines == {"plant-9-1-breaks": (int(exact["cost"]), False)}
    with pytest.raises(InputError, match=r"'swarms' has changed.*objective was"):
        extended(OUT, plan("objective=tardiness", **keys))


def test_names_in_runs_csv_stay_text(plan):
    write_runs(fill(plan("runs=1", variants={"=1+1": {}, 'ü, "x"': {}})))
    with (OUT / "runs.csv").open(encoding="utf-8-sig") as file:
        assert [row["variant"] for row in csv.DictReader(file)] == ["'=1+1", 'ü, "x"']
