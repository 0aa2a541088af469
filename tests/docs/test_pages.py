"""The commands and programs of the manual run as they are written."""

import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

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
    assert blocks("planners.md", "text")[0].partition(",")[0] in capsys.readouterr().out
    monday, tuesday, wednesday = (
        json.loads(Path("results", day, "result.json").read_text())
        for day in ("monday", "tuesday", "wednesday")
    )
    assert monday["warnings"] == tuesday["warnings"] == []
    assert begun(monday, tuesday["now_time"]) == begun(tuesday, tuesday["now_time"]) != set()
    assert tuesday["moved"] > 0
    assert not any("still planned" in warning for warning in wednesday["warnings"])
    facts = begun(wednesday, wednesday["now_time"])
    assert ("105 Pumps", "Bench", "2027-03-03T07:30:00") in facts
    assert {row for row in begun(tuesday, wednesday["now_time"]) if row[0] == "109 Pins"} < facts
    assert "108 Shafts" not in {job["job_name"] for job in wednesday["jobs"]}
