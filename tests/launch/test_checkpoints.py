import numpy as np
import pytest

import swarmshop
from swarmshop.solver.recipe import Communication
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


def test_resuming_a_finished_run_repeats_its_result(tmp_path):
    assert essence(solve(5, out=tmp_path)) == essence(solve(5, out=tmp_path, resume=True))


def test_a_timed_run_keeps_its_sizes_and_its_clock(tmp_path):
    first = swarmshop.solve("ta21", time_limit=0.2, out=tmp_path).to_dict()
    second = swarmshop.solve("ta21", time_limit=0.6, workers=1, out=tmp_path, resume=True).to_dict()
    assert second["resolved"] == first["resolved"]
    assert second["trace"][: len(first["trace"])] == first["trace"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"instance": "la22"}, "different instance"),
        ({"seed": 1}, "seed was 0 and is 1"),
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
        ("format 2", lambda: np.savez(path, outline=np.frombuffer(b'{"format": 2}', np.uint8))),
    ]:
        spoil()
        with pytest.raises(swarmshop.InputError, match=message):
            solve(4, out=tmp_path, resume=True)
