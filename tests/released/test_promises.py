"""Programs for each release go on working, and the solves that it stored still open."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import swarmshop
from swarmshop import plots
from swarmshop.cli import main
from tests.released.stored import HERE, rows, stored, work_in_a_copy


class Solve(NamedTuple):
    release: str
    folder: str
    shop: str
    verdict: str
    left_out: tuple[str, ...] = ()


UNREAD = ("operator", "efficiency", "batch capacity")
SOLVES = [
    Solve("format1", "table", "orders.csv", "makespan 23", ("setup",)),
    Solve("format1", "modes", "ft06", "makespan 60"),
    Solve("format1", "islands", "ft10", "makespan 1012"),
    Solve("format2", "first", "works", "tardiness 45, makespan 1665", UNREAD),
    Solve("format2", "again", "works-later", "cost 15385", UNREAD),
    Solve("format2", "islands", "la29", "makespan 1164"),
]


@pytest.fixture(params=SOLVES, ids=lambda solve: f"{solve.release}-{solve.folder}")
def solve(request, tmp_path, monkeypatch):
    work_in_a_copy(request.param.release, tmp_path, monkeypatch)
    return request.param


def test_a_program_with_every_public_name_runs(tmp_path):
    command, headless = [sys.executable, "-P", HERE / "program.py"], {"MPLBACKEND": "agg"}
    run = subprocess.run(
        command, cwd=tmp_path, env=os.environ | headless, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout) == (0, "done\n"), run.stderr


def test_a_result_is_reported_and_keeps_its_table(solve):
    record = stored(solve.folder)
    path = Path(solve.folder, "schedule.csv")
    table = rows(path)
    path.unlink()
    assert main(["report", solve.folder]) == 0
    assert record["instance"] in Path(solve.folder, "report.html").read_text()
    assert stored(solve.folder) == record
    assert [{key: row[key] for key in table[0]} for row in rows(path)] == table


def test_a_result_is_plotted(solve):
    from matplotlib.figure import Figure

    for plot in (plots.gantt, plots.convergence, plots.utilisation):
        assert plot(stored(solve.folder), Figure().add_subplot()).has_data()


def test_a_result_is_checked_with_the_reading_that_made_it(solve, capsys):
    assert main(["check", solve.shop, solve.folder]) == 0
    out, err = capsys.readouterr()
    assert out.startswith(f"feasible: {solve.verdict}")
    assert tuple(column for column in ("setup", *UNREAD) if column in err) == solve.left_out


def test_a_finished_checkpoint_repeats_its_result(solve):
    before = stored(solve.folder)
    assert main(["solve", solve.shop, "--out", solve.folder, "--resume"]) == 0
    after = stored(solve.folder)
    for key in ("makespan", "iterations", "evaluations", "seed", "format"):
        assert after[key] == before[key]
    for key in before.keys() & {"objective", "cost", "moved", "start", "now"}:
        assert after[key] == before[key]
    assert after["shop"]["fingerprint"] == before["shop"]["fingerprint"]
    for key in ("start", "end", "machine"):
        assert [row[key] for row in after["schedule"]] == [row[key] for row in before["schedule"]]


@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
def test_a_checkpoint_goes_on_with_the_first_commands_settings_or_with_none(solve):
    before = stored(solve.folder)
    Path(solve.folder, "result.json").unlink()  # as after a kill
    resuming = {"out": solve.folder, "resume": True}
    same = {"preset": before["config"]["preset"], "seed": 1, **resuming}
    shop = swarmshop.read(solve.shop, start=before.get("start"))
    first = swarmshop.solve(shop, iterations=before["iterations"] + 1, **same)
    second = swarmshop.solve(solve.shop, iterations=before["iterations"] + 3, **resuming)
    assert second.cost <= first.cost <= before.get("cost", before["makespan"])
    sweeps = before["config"]["tabu"].get("sweeps", 0)  # format 1 had none
    assert first.config["tabu"]["sweeps"] == second.config["tabu"]["sweeps"] == sweeps
    assert first.iterations == before["iterations"] + 1
    assert first.instance.fingerprint == before["shop"]["fingerprint"]
    assert second.instance.fingerprint == before["shop"]["fingerprint"]
    after = second.to_dict()
    assert after["resolved"].items() >= before.get("resolved", {}).items()
    assert after["islands"] == before["islands"]
    for step, old in zip(after["trace"], before["trace"], strict=False):
        assert step.items() >= old.items()


@pytest.mark.parametrize(
    "flag", ["--seed=2", "--objective=flow_time", "--preset=random_search", "tabu.sweeps=5"]
)
def test_a_checkpoint_refuses_what_contradicts_it(solve, flag, capsys):
    assert main(["solve", solve.shop, "--out", solve.folder, "--resume", flag]) == 2
    assert "was made with different settings" in capsys.readouterr().err
