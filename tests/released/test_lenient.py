"""A file that today is refused still opens for what was stored from it."""

from pathlib import Path

import pytest

import swarmshop
from swarmshop.cli import main
from swarmshop.conf.loader import parse_assignments
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from tests.released.stored import stored, work_in_a_copy
from tests.studies import fill

pytestmark = pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    work_in_a_copy("lenient", tmp_path, monkeypatch)


def test_a_new_plan_is_refused():
    with pytest.raises(swarmshop.InputError, match="row 4: the wait 'tbd'"):
        swarmshop.solve("plan.xlsx", initial="first", iterations=1)


@pytest.mark.parametrize("file", ["result.json", "schedule.xlsx", "schedule.csv"])
def test_a_schedule_is_checked_without_what_was_left_out(file, capsys):
    assert main(["check", "plan.xlsx", f"first/{file}"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("feasible: makespan 50 minutes, but see")
    assert all(part in err for part in ("'wait'", "'downtime'", "the earlier version"))


def test_a_result_that_is_reported_or_resumed_keeps_its_edition():
    before = stored("first")["shop"]["fingerprint"]
    resume = ["solve", "plan.xlsx", "--out", "first", "--resume"]
    for words in ["report", "first"], resume, resume:
        Path("first/schedule.csv").unlink()
        assert main(words) == 0
        assert stored("first")["shop"]["fingerprint"] == before
        assert main(["check", "plan.xlsx", "first/schedule.csv"]) == 0


def test_an_experiment_is_extended():
    out = Path("study")
    folder = fill(make_plan(read_design("study.yaml", parse_assignments(["runs=2"])), out), out)
    fingerprints = [record["shop"]["fingerprint"] for record in folder.records()]
    assert fingerprints == [stored("first")["shop"]["fingerprint"]] * 2
