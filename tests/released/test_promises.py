"""Programs for the first release go on working, and what it stored still opens.

Commit f4c9e19 wrote everything in format1. It left out the columns setup and due of orders.csv.
Its experiment folder is tested in tests/launch/experiments/test_extending.py.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import swarmshop
from swarmshop import plots
from swarmshop.cli import main

HERE = Path(__file__).parent
SOLVES = {"table": "orders.csv", "modes": "ft06", "islands": "ft10"}
each_solve = pytest.mark.parametrize(("folder", "shop"), SOLVES.items())


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "format1", tmp_path / "format1"))


def stored(folder):
    return json.loads(Path(folder, "result.json").read_text())


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_a_program_with_every_public_name_runs(tmp_path):
    command, headless = [sys.executable, "-P", HERE / "program.py"], {"MPLBACKEND": "agg"}
    run = subprocess.run(
        command, cwd=tmp_path, env=os.environ | headless, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout) == (0, "done\n"), run.stderr


@each_solve
def test_a_result_is_reported_and_keeps_its_table(folder, shop):
    record, table = stored(folder), rows(f"{folder}/schedule.csv")
    assert main(["report", folder]) == 0
    assert record["instance"] in Path(folder, "report.html").read_text()
    assert stored(folder) == record
    assert [{key: row[key] for key in table[0]} for row in rows(f"{folder}/schedule.csv")] == table


def test_a_result_is_plotted():
    from matplotlib.figure import Figure

    for plot in (plots.gantt, plots.convergence, plots.utilisation):
        assert plot(stored("table"), Figure().add_subplot()).has_data()


@each_solve
def test_a_result_is_checked_with_the_reading_that_made_it(folder, shop, capsys):
    assert main(["check", shop, folder]) == 0
    out, err = capsys.readouterr()
    assert out.startswith(f"feasible: makespan {stored(folder)['makespan']}")
    assert ("setup" in err) == (folder == "table")


def test_a_schedule_without_its_set_ups_is_no_start_for_the_whole_shop(capsys):
    words = ["solve", "orders.csv", "--iterations", "1", "--initial", "table"]
    assert main(words) == 2
    assert "--ignore" in capsys.readouterr().err
    assert main([*words, "--ignore", "setup"]) == 0
    assert main(["check", "orders.csv", "table/schedule.csv", "--ignore", "setup"]) == 0


@each_solve
def test_a_finished_checkpoint_repeats_its_result(folder, shop):
    before = stored(folder)
    assert main(["solve", shop, "--out", folder, "--resume"]) == 0
    after = stored(folder)
    for key in ("makespan", "iterations", "evaluations", "seed", "format"):
        assert after[key] == before[key]
    assert [row["start"] for row in after["schedule"]] == [r["start"] for r in before["schedule"]]


@each_solve
@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
def test_a_checkpoint_goes_on_with_the_first_commands_settings_or_with_none(folder, shop):
    before = stored(folder)
    Path(folder, "result.json").unlink()  # as after a kill
    same = {"preset": before["config"]["preset"], "seed": 1, "out": folder, "resume": True}
    first = swarmshop.solve(swarmshop.read(shop), iterations=before["iterations"] + 1, **same)
    second = swarmshop.solve(shop, iterations=before["iterations"] + 3, out=folder, resume=True)
    assert second.makespan <= first.makespan <= before["makespan"]
    assert first.config["tabu"]["sweeps"] == second.config["tabu"]["sweeps"] == 0
    assert first.iterations == before["iterations"] + 1
    assert second.instance.fingerprint == before["shop"]["fingerprint"]
    for step, old in zip(second.to_dict()["trace"], before["trace"], strict=False):
        assert step.items() >= old.items()


@pytest.mark.parametrize(
    "flag", ["--seed=2", "--objective=flow_time", "--preset=memetic", "tabu.sweeps=5"]
)
def test_a_checkpoint_refuses_what_contradicts_it(flag, capsys):
    assert main(["solve", "ft06", "--out", "modes", "--resume", flag]) == 2
    assert "was made with different settings" in capsys.readouterr().err


def test_a_saved_configuration_runs_as_it_says():
    result = swarmshop.solve("ft10", config="saved.yaml")
    assert (result.iterations, result.config["seed"]) == (5, 3)
    assert result.config["swarm"]["move"] == "differential"
