"""The commands and programs of the manual run as they are written."""

import csv
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import swarmshop
from swarmshop.cli import main

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(autouse=True)
def _beside_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs").symlink_to(DOCS)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(), re.M | re.S)


def begun(record, now):
    rows = (row for row in record["schedule"] if row["start_time"] < now)
    return {(row["job_name"], row["machine_name"], row["start_time"]) for row in rows}


def test_the_python_page():
    programs = blocks("python.md", "python")
    assert len(programs) == 2
    for program in programs:
        exec(program, {})


def test_the_planners_week(capsys):
    for line in "".join(blocks("planners.md", "sh")).splitlines():
        program, *words = shlex.split(line)
        if program != "swarmshop":
            subprocess.run(line, shell=True, check=True)
        else:  # a count in place of the ten seconds, so that the test is quick and repeatable
            counted = ["--iterations", "10", "tabu.moves=500"] if words[0] == "solve" else []
            assert main([*words, *counted]) == 0, line
    printed = capsys.readouterr().out
    assert blocks("planners.md", "text")[0].splitlines()[-1] in printed
    assert "Only in B (1):\n  110 Hubs: ends" in printed
    monday, tuesday, wednesday = (
        json.loads(Path("results", day, "result.json").read_text())
        for day in ("monday", "tuesday", "wednesday")
    )
    assert monday["warnings"] == tuesday["warnings"] == []
    assert begun(monday, tuesday["now_time"]) == begun(tuesday, tuesday["now_time"]) != set()
    assert tuesday["moved"] > 0
    assert json.loads(Path("results/overtime/result.json").read_text())["cost"] < wednesday["cost"]
    assert not any("still planned" in warning for warning in wednesday["warnings"])
    facts = begun(wednesday, wednesday["now_time"])
    assert ("105 Pumps", "Bench", "2027-03-03T07:30:00") in facts
    assert {row for row in begun(tuesday, wednesday["now_time"]) if row[0] == "109 Pins"} < facts
    assert "108 Shafts" not in {job["job_name"] for job in wednesday["jobs"]}


def test_the_examples_of_plug_ins():
    (notebook,) = (each for each in blocks("extending.md", "python") if "Spread" in each)
    exec(notebook, {})
    examples = re.compile(r"docs/examples/(parts|letters)\.py")
    commands = filter(examples.search, blocks("extending.md", "sh"))
    for line in "".join(commands).replace("\\\n", "").splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


@pytest.mark.trial
def test_a_rival_stands_in_an_experiments_report():
    (command,) = (each for each in blocks("extending.md", "sh") if "rival.yaml" in each)
    assert main(shlex.split(command)[1:]) == 0
    with Path("results/rival/runs.csv").open() as file:
        runs = [(run["variant"], run["evaluations"]) for run in csv.DictReader(file)]
    assert sorted(runs) == [("paper", "100")] * 2 + [("walk", "100")] * 2
    assert "walk" in Path("results/rival/report.html").read_text()


@pytest.mark.trial
def test_a_study_goes_from_an_empty_folder_to_a_figure():
    """.ci/testbed runs the lines that need a cluster, too."""
    script = re.sub(r"^ray .*", "", "".join(blocks("study.md", "sh")), flags=re.M)
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-ec", script], env=os.environ | path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("cannot differ") == done.stderr.count("one island") == 1
    assert "63 of 63 runs are feasible" in done.stdout
    for figure in "sweep-communication.delay", "record-discord":
        assert Path(f"agree/figures/{figure}.pdf").is_file()
    assert Path("discord.pdf").is_file()
    first, again = swarmshop.Study("agree").runs, swarmshop.Study("again").runs
    assert again["cost"] == first["cost"][:9]
    assert len({tuple(first["cost"][start : start + 9]) for start in range(0, 63, 9)}) == 7
