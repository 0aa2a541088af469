from itertools import count

import numpy as np
import pytest

import swarmshop
from swarmshop.runs.checkpoints import Checkpoint
from swarmshop.solver.swarms.algorithm import Communication
from tests.shops import essence

# Diversity is left out: its least distance depends on the budget, which these tests extend.
MODES = [mode for mode in Communication().built_in() if mode != "diversity"]
CONFIG = {
    "communication": {"modes": MODES, "relink.patience": 3},
    "islands": {"count": 3, "interval": 4},
    "tabu.moves": 10,
}


@pytest.fixture(autouse=True)
def _without_charts(monkeypatch):
    monkeypatch.setattr("swarmshop.reports.folder.build", lambda record, out: None)


def solve(iterations, instance="la21", config=CONFIG, **arguments):
    return swarmshop.solve(
        instance, preset="paper", iterations=iterations, config=config, **arguments
    )


@pytest.mark.parametrize("pause", [6, 8])
def test_resuming_with_a_longer_limit_equals_one_long_run(tmp_path, pause):
    solve(pause, out=tmp_path)
    assert essence(solve(14, out=tmp_path, resume=True, workers=1)) == essence(solve(14))


@pytest.mark.parametrize("iterations", [4, 5])
def test_resuming_a_finished_run_repeats_its_result(tmp_path, iterations):
    first = solve(iterations, out=tmp_path)
    assert essence(solve(iterations, out=tmp_path, resume=True)) == essence(first)


def test_a_timed_run_keeps_its_sizes_and_its_clock(tmp_path):
    first = swarmshop.solve("ta21", time_limit=0.2, out=tmp_path).to_dict()
    second = swarmshop.solve("ta21", time_limit=0.6, workers=1, out=tmp_path, resume=True).to_dict()
    assert second["resolved"] == first["resolved"]
    assert second["trace"][: len(first["trace"])] == first["trace"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"instance": "la22"}, "different instance"),
        ({"seed": 1}, "seed was 0 and is 1. Leave these out"),
        ({"config": CONFIG | {"swarm.particles": 5}}, "swarm.particles was 20 and is 5"),
        ({"resume": False}, "--overwrite"),
    ],
)
def test_another_search_is_refused_and_nothing_is_lost(tmp_path, change, message):
    solve(2, out=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(swarmshop.InputError, match=message):
        solve(4, **({"out": tmp_path, "resume": True} | change))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_damaged_newer_and_pickled_checkpoints_are_refused(tmp_path):
    solve(2, out=tmp_path)
    path = tmp_path / "checkpoint.npz"
    for message, spoil in [
        ("damaged", lambda: path.write_bytes(path.read_bytes()[:999])),
        ("damaged", lambda: np.savez(path, outline=np.array([{}], object))),
        ("format 4", lambda: np.savez(path, outline=np.frombuffer(b'{"format": 4}', np.uint8))),
    ]:
        spoil()
        with pytest.raises(swarmshop.InputError, match=message):
            solve(4, out=tmp_path, resume=True)


def test_a_folder_takes_one_solve_at_a_time(tmp_path):
    refusals = []

    def on_progress(progress):
        with pytest.raises(swarmshop.InputError, match="Another swarmshop is running") as error:
            solve(2, out=tmp_path, overwrite=True)
        refusals.append(error)

    solve(1, out=tmp_path, on_progress=on_progress)
    assert refusals
    assert solve(2, out=tmp_path, resume=True).iterations == 2


def test_a_checkpoint_that_was_killed_half_written_is_cleared_away(tmp_path):
    (tmp_path / ".checkpoint.npz.1.partial").touch()
    solve(1, out=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"checkpoint.npz", "result.json"}


def test_a_run_killed_before_its_first_snapshot_needs_its_initial_schedule_again(tmp_path):
    initial = solve(30).schedule
    with pytest.raises(ZeroDivisionError):
        solve(2, out=tmp_path, initial=initial, on_progress=lambda progress: 1 / 0)
    with pytest.raises(swarmshop.InputError, match="--initial schedule is missing"):
        solve(2, out=tmp_path, resume=True)
    assert solve(2, out=tmp_path, resume=True, initial=initial).makespan <= initial.makespan


def test_an_option_that_a_plug_in_did_not_have_is_refused(tmp_path):
    source = "class Rule:\n    def __init__(self, pace=1): ...\n    def move(self, swarms): ...\n"
    (tmp_path / "rule.py").write_text(source)
    config = {"swarm.move": f"{tmp_path}/rule.py:Rule"}
    solve(2, config=config, out=tmp_path)
    with pytest.raises(swarmshop.InputError, match="pace was null and is 2"):
        solve(4, config=config | {"options.Rule.pace": 2}, out=tmp_path, resume=True)


@pytest.mark.parametrize("failing", [2, 3])
def test_a_full_disk_does_not_cost_the_schedule(tmp_path, monkeypatch, failing):
    writes = count(1)

    def write(checkpoint):
        if next(writes) == failing:
            raise swarmshop.InputError("No space left.")

    monkeypatch.setattr("swarmshop.runs.checkpoints.Checkpoint.write", write)
    with pytest.raises(swarmshop.RunError, match="No space left") as error:
        solve(2, out=tmp_path)
    assert error.value.result.schedule == solve(2).schedule


def test_resuming_takes_every_setting_from_the_checkpoint(tmp_path):
    first = solve(6, out=tmp_path, seed=5, workers=1)
    assert swarmshop.solve("la21", out=tmp_path, resume=True).config == first.config
    longer = swarmshop.solve("la21", iterations=14, seed=5, out=tmp_path, resume=True)
    assert essence(longer) == essence(solve(14, seed=5))


def test_a_run_for_a_cluster_resumes_without_it(tmp_path):
    solve(2, config={"cluster.nodes": 3}, placement="local", workers=7, out=tmp_path)
    config = swarmshop.solve("la21", out=tmp_path, resume=True).config
    assert (config["workers"], config["cluster"]["nodes"]) == (None, 1)


def test_a_new_limit_replaces_all_the_stored_ones(tmp_path):
    assert solve(50, out=tmp_path, target=5000).stopped_by == "target"
    again = swarmshop.solve("la21", config={"stop.evaluations": 300}, out=tmp_path, resume=True)
    assert (again.stopped_by, again.config["stop"]["iterations"]) == ("evaluations", None)


def test_resuming_finds_the_plug_ins_beside_the_first_configuration(tmp_path):
    (tmp_path / "rule.py").write_text("class Rule:\n    def move(self, swarms): ...\n")
    (tmp_path / "own.yaml").write_text("swarm: {move: 'rule.py:Rule'}\n")
    solve(2, config=tmp_path / "own.yaml", out=tmp_path)
    assert swarmshop.solve("la21", iterations=3, out=tmp_path, resume=True).iterations == 3
    (tmp_path / "rule.py").write_text("class Rule:\n    def move(self, swarms): pass\n")
    with pytest.raises(swarmshop.InputError, match=r"digests\.Rule was"):
        swarmshop.solve("la21", iterations=4, out=tmp_path, resume=True)


def test_an_earlier_checkpoint_with_another_scale_of_fitness_goes_on_improving(tmp_path):
    plain = {"instance": "la21-due", "config": {"islands.count": 2}, "objective": "tardiness"}
    first = solve(2, out=tmp_path, **plain)
    stored = Checkpoint.read(tmp_path / "checkpoint.npz")
    stored.has_last_pass = False
    stored.write()
    expected = solve(12, out=tmp_path, resume=True, **plain)
    snapshot = stored.standing.snapshot
    counters = [island["counters"] for island in snapshot["islands"]]
    for part in stored.standing.best, snapshot["history"], *counters:
        part["best"] //= 100
    for island in snapshot["islands"]:
        island["pbests"]["scores"][:, 0] //= 100
        island["swarms"]["pbest"]["to_all"][:, 0] //= 100
    stored.write()
    assert solve(12, out=tmp_path, resume=True, **plain).cost == expected.cost < first.cost
