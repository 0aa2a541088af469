"""The real command in a process of its own."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
import yaml

import swarmshop
from swarmshop.cli import main
from tests.shops import essence

COMMAND = [sys.executable, "-Pm", "swarmshop", "solve"]
FEW_ACTORS = ["cluster.actors_per_node=1", "--workers", 1]


def searching(*words):
    """A solve that has reported its first schedule."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen([*COMMAND, *map(str, words)], start_new_session=True, **pipes)
    assert any("makespan" in line for line in process.stderr)
    return process


def test_json_is_alone_on_standard_output_and_equals_the_saved_result(tmp_path, capsys):
    assert main(["solve", "MT06", "--json", "swarm.particles=4", "--out", str(tmp_path)]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record == json.loads((tmp_path / "result.json").read_text())
    assert record["makespan"] == 55
    assert (record["status"], record["stopped_by"]) == ("optimal", "lower_bound")
    assert main(["check", "ft06", str(tmp_path / "schedule.csv")]) == 0


def test_the_printed_configuration_can_be_given_back(tmp_path, capsys):
    assert main(["config", "--preset", "paper", "seed=4", "--iterations", "3"]) == 0
    (tmp_path / "a.yaml").write_text(capsys.readouterr().out)
    assert main(["solve", "la21", "--config", str(tmp_path / "a.yaml"), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["seed"], record["evaluations"]) == (4, 60)


def test_a_weighted_sum_replaces_the_files_objective_whole(tmp_path, capsys):
    (tmp_path / "a.yaml").write_text("objective: {flow_time: 2}\n")
    words = ["--objective", "{tardiness: 10, changeover: 1}", "--prove", "--target", "2.5"]
    assert main(["config", "--config", str(tmp_path / "a.yaml"), *words]) == 0
    keys = yaml.safe_load(capsys.readouterr().out)
    assert keys["objective"] == {"tardiness": 10, "changeover": 1}
    assert (keys["prove"], keys["stop"]["target"]) == (True, 2.5)


@pytest.mark.parametrize("words", [["nowhere.txt"], ["la01", "sed=1"], ["la01", "--resume"]])
def test_bad_input_is_one_line_and_status_2(words, capsys):
    assert main(["solve", *words]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)


def test_what_a_plug_in_prints_does_not_spoil_the_json(tmp_path, capsys):
    (tmp_path / "rule.py").write_text("class Rule:\n    def move(self, swarms): print('moving')\n")
    words = ["--preset", "paper", "--iterations", "2", f"swarm.move={tmp_path}/rule.py:Rule"]
    assert main(["solve", "la21", "--json", *words]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["iterations"] == 2
    assert "moving" in err


def test_a_local_solve_never_imports_ray():
    code = "import sys, swarmshop; swarmshop.solve('la01'); sys.exit('ray' in sys.modules)"
    assert subprocess.run([sys.executable, "-Pc", code]).returncode == 0


@pytest.mark.parametrize(
    ("placement", "number"),
    [
        ("local", signal.SIGTERM),
        pytest.param("swarms", signal.SIGINT, marks=pytest.mark.trial),
        pytest.param("islands", signal.SIGTERM, marks=pytest.mark.trial),
    ],
)
def test_a_signal_prints_and_saves_the_best_so_far_and_leaves_nothing(tmp_path, placement, number):
    words = ["--placement", placement, "--time-limit", 600, "tabu.moves=2000", *FEW_ACTORS]
    process = searching("ta41", *words, "--out", tmp_path)
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, number)  # as a terminal does
    out, err = process.communicate()
    record = json.loads((tmp_path / "result.json").read_text())
    assert (process.returncode, record["stopped_by"]) == (130, "interrupted")
    assert f"makespan {record['makespan']}, verified" in out
    assert " s because it was interrupted; " in out
    assert all("iteration" in line for line in err.splitlines())
    assert psutil.wait_procs(family, timeout=20)[1] == []


@pytest.mark.trial
def test_resume_after_kill_9_ends_like_an_undisturbed_run(tmp_path, capsys):
    keys = {"tabu.moves": 500, "islands.count": 2, "islands.interval": 3}
    words = ["ta21", "--iterations", "60", "--out", str(tmp_path)]
    words += [f"{key}={value}" for key, value in keys.items()]
    process = searching(*words, "recovery.snapshot_seconds=0.05", "--workers", 1)
    while (tmp_path / "checkpoint.npz").stat().st_size < 50_000:  # until it holds a snapshot
        assert process.poll() is None
        time.sleep(0.01)
    process.kill()
    process.communicate()
    assert not (tmp_path / "result.json").exists()
    assert main(["solve", *words, "--resume", "--json", "--workers", "2"]) == 0
    out, err = capsys.readouterr()
    assert "Resuming" in err
    assert essence(json.loads(out)) == essence(swarmshop.solve("ta21", iterations=60, config=keys))


@pytest.mark.parametrize("flag", ["overwrite", "resume"])
@pytest.mark.parametrize(
    ("instance", "config", "message"),
    [
        ("own/schedule.csv", None, "own/schedule.csv is the instance file"),
        ("own/../own/schedule.csv:1", None, "own/schedule.csv is the instance file"),
        ("link", None, "own/schedule.csv is the instance file"),
        ("ft06", "own/result.json", "own/result.json is the configuration file"),
    ],
)
def test_no_result_replaces_an_input(
    tmp_path, monkeypatch, capsys, instance, config, message, flag
):
    monkeypatch.chdir(tmp_path)
    own = tmp_path / "own"
    own.mkdir()
    files = {"schedule.csv": "job,machine,duration\nA,M,1\n", "result.json": '{"seed": 1}'}
    for name, text in files.items():
        (own / name).write_text(text)
    (tmp_path / "link").symlink_to(own / "schedule.csv")
    words = [instance, "--out", "own", f"--{flag}", *(["--config", config] if config else [])]
    assert main(["solve", *words]) == 2
    assert message in capsys.readouterr().err
    with pytest.raises(swarmshop.InputError, match=message):
        swarmshop.solve(instance, config=config, out="own", **{flag: True})
    assert {path.name: path.read_text() for path in own.iterdir()} == files


def test_a_result_may_be_improved_in_its_own_folder_beside_the_instance(tmp_path):
    (tmp_path / "shop.csv").write_text("job,machine,duration\nA,M,1\nB,M,2\n")
    words = ["solve", str(tmp_path / "shop.csv"), "--out", str(tmp_path)]
    assert main(words) == 0
    assert main([*words, "--initial", str(tmp_path / "result.json"), "--overwrite"]) == 0
    assert json.loads((tmp_path / "result.json").read_text())["makespan"] == 3


def test_a_folder_stands_for_its_result(tmp_path, capsys):
    assert main(["check", "ft06", str(tmp_path)]) == 2
    assert f"{tmp_path / 'result.json'}: cannot read it" in capsys.readouterr().err
    assert main(["solve", "ft06", "--out", str(tmp_path)]) == 0
    assert main(["check", "ft06", str(tmp_path)]) == 0
    assert capsys.readouterr().out.endswith("feasible: makespan 55\n")
    assert swarmshop.solve("ft06", preset="paper", iterations=1, initial=tmp_path).makespan == 55


def test_in_a_ray_job_a_temporary_out_gets_a_warning_and_home_is_expanded(
    tmp_path, monkeypatch, capsys
):
    working = tmp_path / "session/runtime_resources/working_dir_files/_ray_pkg_1"
    working.mkdir(parents=True)
    monkeypatch.chdir(working)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr("swarmshop.reports.folder.build", lambda *_, **__: None)
    (tmp_path / "rule.yaml").write_text("preset: dispatch")
    for out, folder in ("results", working / "results"), ("~/results", tmp_path / "results"):
        assert main(["solve", "ft06", "--config", "~/rule.yaml", "--out", out]) == 0
        said = capsys.readouterr()
        assert f"Saved in {folder};" in said.out
        assert ("Ray may delete it" in said.err) == (out == "results")
        assert (folder / "result.json").is_file()
