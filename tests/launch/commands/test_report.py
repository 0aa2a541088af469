import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from openpyxl import load_workbook

import swarmshop
from swarmshop.cli import main
from swarmshop.experiments.folder import ExperimentFolder, Manifest, Run, pack
from swarmshop.reports.folder import save
from tests.clusters import wait_for
from tests.results import awkward_result, small_result


def contents(folder):
    """A workbook by its cells, since its bytes say when it was written."""
    return {
        path.name: [list(sheet.values) for sheet in load_workbook(path)]
        if path.suffix == ".xlsx"
        else path.read_bytes()
        for path in folder.iterdir()
    }


def test_result_json_alone_rebuilds_the_same_files(tmp_path, capsys):
    first, second = tmp_path / "first", tmp_path / "second"
    save(awkward_result().to_dict(), first)
    second.mkdir()
    (second / "result.json").write_bytes((first / "result.json").read_bytes())
    assert main(["report", str(second)]) == 0
    assert capsys.readouterr().out == f"{second / 'report.html'}\n"
    assert contents(second) == contents(first)


def test_an_experiment_gets_its_own_report(tmp_path, capsys):
    record = {**small_result().to_dict(), "variant": "only-variant"}
    shop = {"fingerprint": record["shop"]["fingerprint"], "bounds": [None, None]}
    manifest = Manifest("trial", variants={"only-variant": {}}, instances={"shop": shop})
    ExperimentFolder.create(tmp_path, manifest).save(Run("only-variant", "shop", 1), pack(record))
    assert main(["report", str(tmp_path)]) == 0
    assert "only-variant" in (tmp_path / capsys.readouterr().out.strip()).read_text()
    assert "only-variant,shop,1," in (tmp_path / "runs.csv").read_text()


def test_watching_shows_a_running_solve_and_ends_with_its_final_page(tmp_path, monkeypatch):
    monkeypatch.setattr("swarmshop.commands.report._LOOK_SECONDS", 0.02)
    out, seen = tmp_path / "out", []

    def look(_):
        if not seen and (out / "running.json").exists():
            wait_for(lambda: (out / "report.html").exists() or watcher.done())
            seen.append((out / "report.html").read_text())
            assert not (out / "schedule.csv").exists()
            assert json.loads((out / "running.json").read_text())["iterations"] < 200

    with ThreadPoolExecutor() as threads:
        watcher = threads.submit(main, ["report", str(out), "--watch"])
        config = {"preset": "paper", "recovery.snapshot_seconds": 0.01, "swarm.particles": 50}
        monkeypatch.setattr("swarmshop.runs.session._OPERATIONS_A_SECOND", 10**9)
        monkeypatch.setattr("swarmshop.reports.solve.write_chart", lambda *_: None)
        swarmshop.solve("la21", iterations=200, config=config, out=out, on_progress=look)
    assert watcher.result() == 0
    final = (out / "report.html").read_text()
    for mark in "has not finished", 'http-equiv="refresh"':
        assert mark in seen[0]
        assert mark not in final
    assert not (out / "running.json").exists()


@pytest.mark.parametrize(
    ("present", "given", "message"),
    [
        ("notes.txt", "missing", "missing does not exist"),
        ("notes.txt", "x" * 300, "Cannot read"),
        ("result.json", "result.json", "is a file, not a folder"),
        ("notes.txt", ".", "has no result.json"),
        ("checkpoint.npz", ".", "--resume"),
        ("result.json", ".", "result.json is damaged"),
    ],
    ids=["missing", "long name", "file", "no result", "unfinished", "damaged"],
)
def test_bad_input_is_explained_and_changes_nothing(tmp_path, capsys, present, given, message):
    (tmp_path / present).write_text("{")
    (tmp_path / "report.html").write_text("earlier")
    assert main(["report", str(tmp_path / given)]) == 2
    assert message in capsys.readouterr().err
    assert contents(tmp_path) == {present: b"{", "report.html": b"earlier"}
