"""`--permutation`, from the command line to the stored files and back."""

import json
from pathlib import Path

import pytest

import swarmshop
from swarmshop import InputWarning
from swarmshop.cli import main
from swarmshop.formats.results.record import schedule_of

# The best schedule takes 12 if the jobs change places in the middle, and else 14.
LINE = "2 4\n0 1 1 4 2 4 3 1\n0 4 1 1 2 1 3 4\n"
CROSSED = "0 1\n0 1\n1 0\n1 0\n"
QUICK = ("--preset", "paper", "--iterations", "2", "--workers", "1")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("line").write_text(LINE)
    Path("crossed").write_text(CROSSED)
    return lambda *words: (main(list(words)), "".join(capsys.readouterr()))


def test_check(run):
    assert run("check", "line", "crossed") == (0, "feasible: makespan 12\n")
    status, output = run("check", "line", "crossed", "--permutation")
    assert status == 1
    assert "job 1 overtakes job 0: it comes after it on machine 0 and before it on" in output


def test_a_run_on_a_flow_shop_says_once_that_jobs_may_overtake(run):
    assert run("solve", "line", *QUICK)[1].count("may overtake") == 1
    assert "overtake" not in run("solve", "line", *QUICK, "permutation=true")[1]
    assert "overtake" not in run("solve", "ft06", *QUICK)[1]


def test_a_stored_result_keeps_it(run):
    assert run("solve", "line", *QUICK, "--permutation", "--out", "out")[0] == 0
    record = json.loads(Path("out/result.json").read_text())
    assert (record["makespan"], record["format"], record["config"]["permutation"]) == (14, 2, True)
    assert schedule_of(record).instance.fingerprint == record["shop"]["fingerprint"]
    assert run("report", "out")[0] == 0
    assert "in one order" in Path("out/report.html").read_text()
    assert "in one order" in run("check", "line", "out")[1]
    assert "in one order" in run("solve", "line", "--out", "out", "--resume")[1]
    status, output = run("solve", "line", "--out", "out", "--resume", "permutation=false")
    assert status == 2
    assert "permutation was true" in output


def test_an_initial_schedule_must_be_a_permutation(run):
    status, output = run("solve", "line", *QUICK, "--permutation", "--initial", "crossed")
    assert status == 2
    assert "overtakes" in output
    plain = swarmshop.solve("line", preset="paper", iterations=1, workers=1, initial="crossed")
    with pytest.raises(swarmshop.InputError, match="overtakes"):
        swarmshop.solve("line", permutation=True, initial=plain.schedule)


def test_planning_again_lets_no_job_pass_one_that_is_held_up():
    def shop(**state):
        rows = [
            {"job": job, "machine": machine, "duration": 2, "started": None, "finished": None}
            for job in "ABC"
            for machine in "XY"
        ]
        rows[1] |= state
        return swarmshop.Instance.from_tables(rows, now=7 if state else None)

    quick = {"permutation": True, "preset": "paper", "iterations": 1, "workers": 1}
    first = swarmshop.solve(shop(), permutation=True, preset="dispatch")
    assert first.schedule.starts.tolist() == [0, 2, 2, 4, 4, 6]
    with pytest.warns(InputWarning) as caught:
        again = swarmshop.solve(shop(started=2, finished=5), previous=first, **quick)
    assert "it may not overtake job 'B'" in str(caught[-1].message)
    assert again.schedule.starts.tolist() == [0, 2, 2, 7, 4, 9]
