"""What holds only for format 1. Its experiment is in tests/launch/experiments/test_extending.py."""

import pytest

import swarmshop
from swarmshop.cli import main
from tests.released.stored import work_in_a_copy


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    work_in_a_copy("format1", tmp_path, monkeypatch)


def test_a_schedule_without_its_set_ups_is_no_start_for_the_whole_shop(capsys):
    words = ["solve", "orders.csv", "--iterations", "1", "--initial", "table"]
    assert main(words) == 2
    assert "--ignore" in capsys.readouterr().err
    assert main([*words, "--ignore", "setup"]) == 0
    assert main(["check", "orders.csv", "table/schedule.csv", "--ignore", "setup"]) == 0


def test_a_checkpoint_refuses_the_default_preset_if_it_had_another(capsys):
    assert main(["solve", "ft06", "--out", "modes", "--resume", "--preset=memetic"]) == 2
    assert "was made with different settings" in capsys.readouterr().err


def test_a_saved_configuration_runs_as_it_says():
    result = swarmshop.solve("ft10", config="saved.yaml")
    assert (result.iterations, result.config["seed"]) == (5, 3)
    assert result.config["swarm"]["move"] == "differential"
