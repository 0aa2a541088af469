"""What holds only for format 2.

A shop's fingerprint changes with any column that is read, so it shows which reading was used.
"""

from pathlib import Path

import pytest
import yaml

import swarmshop
from swarmshop.cli import main
from swarmshop.conf.loader import flattened, parse_assignments
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from swarmshop.experiments.runs_csv import write_runs
from tests.released.stored import rows, stored, work_in_a_copy
from tests.studies import fill

pytestmark = pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
each_file = pytest.mark.parametrize("file", ["result.json", "schedule.xlsx", "schedule.csv"])

# Format 2 left these columns out. A new plan reads whatever it can, unless it is told to ignore it.
UNREAD = ["operator", "efficiency", "batch capacity"]
START = "2027-03-01 06:00"
WEIGHTS = {"tardiness": 10, "changeover": 1}
QUICK = {"iterations": 1, "config": {"swarm.particles": 4, "tabu.moves": 100}}


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    work_in_a_copy("format2", tmp_path, monkeypatch)


def fingerprint(record):
    return record["shop"]["fingerprint"]


@each_file
def test_a_schedule_is_checked_at_its_cost(file, capsys):
    assert main(["check", "works", f"first/{file}", "--objective", "tardiness"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("feasible: tardiness 45, makespan 1665 minutes")
    assert all(column in err for column in UNREAD)


@each_file
def test_a_second_plan_is_checked_against_the_first(file, capsys):
    words = ["check", "works-later", f"again/{file}", "--previous", f"first/{file}"]
    assert main([*words, "--objective", "{tardiness: 10, changeover: 1}"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("feasible: cost 15385 ")
    assert "By 2027-03-01 10:00, 10 operations had started" in out


@each_file
def test_a_schedule_is_a_start(file):
    shop = swarmshop.read("works", ignore=UNREAD, start=START)
    result = swarmshop.solve(shop, objective="tardiness", initial=f"first/{file}", **QUICK)
    assert result.instance.fingerprint == fingerprint(stored("first"))
    assert result.cost <= 45


@each_file
def test_a_schedule_is_a_previous_plan(file):
    later = {"previous": f"first/{file}", "now": "2027-03-01 10:00"}
    shop = swarmshop.read("works-later", ignore=UNREAD, start=START)
    result = swarmshop.solve(shop, objective=WEIGHTS, **later, **QUICK)
    assert result.instance.fingerprint == fingerprint(stored("again"))

    def started(record):
        begun = [row for row in record["schedule"] if row["start_time"] < "2027-03-01T10:00"]
        return [(row["job_name"], row["machine_name"], row["start_time"]) for row in begun]

    assert started(result.to_dict()) == started(stored("first"))


def test_a_checkpoint_knows_the_schedule_that_it_started_from(capsys):
    words = ["solve", "works", "--out", "first", "--resume", "--initial"]
    assert main([*words, "first/schedule.xlsx"]) == 2
    assert "the --initial schedule is another" in capsys.readouterr().err
    assert main([*words, "draft.csv"]) == 0


def test_a_checkpoint_knows_its_previous_plan_and_now(capsys):
    words = ["solve", "works-later", "--out", "again", "--resume", "--previous", "first", "--now"]
    assert main([*words, "2027-03-01 11:00"]) == 2
    assert "now was" in capsys.readouterr().err
    assert main([*words, "2027-03-01 10:00"]) == 0


def test_a_checkpoint_refuses_a_change_in_a_column_that_was_read(capsys):
    table = Path("works/operations.csv")
    table.write_text(table.read_text().replace("Saw,10,50", "Saw,10,51"))
    assert main(["solve", "works", "--out", "first", "--resume"]) == 2
    assert "belongs to a different instance" in capsys.readouterr().err


def test_a_saved_configuration_runs_as_it_says():
    saved = yaml.safe_load(Path("saved.yaml").read_text())
    del saved["format"]
    result = swarmshop.solve("la21-due", config="saved.yaml")
    assert (result.objective, result.iterations, result.evaluations) == (WEIGHTS, 2, 2 * 4)
    assert dict(flattened(result.config)).items() >= dict(flattened(saved)).items()


def test_an_experiment_reports():
    assert main(["report", "study"]) == 0
    means = [float(row["mean"]) for row in rows("study/tables/quality-by-instance.csv")]
    assert means == [55, 150, 45, 125]


def test_an_experiment_resumes_and_extends_with_the_reading_that_it_was_made_with():
    out = Path("study")
    before = rows(out / "runs.csv")
    lost = next(out.glob("runs/rule*/works*/2.json.gz"))
    lost.unlink()
    kept = {file: file.read_bytes() for file in out.glob("runs/*/*/*")}
    for words in [], ["runs=3", "variants.shortest={preset: dispatch, rule: spt}"]:
        folder = fill(make_plan(read_design("study.yaml", parse_assignments(words)), out), out)
        assert lost.exists()
    assert {file: file.read_bytes() for file in kept} == kept
    assert len(list(folder.records())) == 3 * 2 * 3
    records = list(folder.records(instance="works"))
    assert {fingerprint(record) for record in records} == {fingerprint(stored("first"))}
    assert [record["cost"] for record in records if record["variant"] == "rule"] == [125] * 3

    write_runs(folder)
    assert rows(out / "runs.csv")[0].items() >= before[0].items()
    assert main(["report", "study"]) == 0
