"""The key `reading`, and what is said of a result that was made with another."""

import warnings
from pathlib import Path

import pytest
import yaml

import swarmshop
from swarmshop.cli import main

TABLE = "Ticket,step,operation,machine,duration,due\nA,1,Cut,M,30,9\nA,1,Sew,N,50,\nA,2,Fit,M,10,\n"
FLAGS = ["--column", "job=Ticket", "--same-step", "parallel"]
READING = {"columns": {"job": "Ticket"}, "same_step": "parallel"}
RULE = ["--preset", "dispatch", "--workers", "1"]


@pytest.fixture(autouse=True)
def _with_a_shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop.csv").write_text(TABLE)


def test_a_saved_reading_serves_every_command(capsys):
    assert main(["inspect", "shop.csv", *FLAGS, "--save", "shop.yaml"]) == 0
    assert "from 3 rows: 3 operations" in capsys.readouterr().out
    assert yaml.safe_load(Path("shop.yaml").read_text()) == {"format": 1, "reading": READING}
    assert main(["solve", "shop.csv", "--config", "shop.yaml", *RULE, "--out", "plan"]) == 0
    out = capsys.readouterr().out
    assert "makespan 60" in out
    assert "Read 3 rows: 3 operations." in out
    for file in ("result.json", "schedule.xlsx", "schedule.csv"):
        assert main(["check", "shop.csv", f"plan/{file}", "--config", "shop.yaml"]) == 0
        assert not capsys.readouterr().err
    assert main(["config", "--config", "shop.yaml", "reading.unit=hours"]) == 0
    assert yaml.safe_load(capsys.readouterr().out)["reading"] == READING | {"unit": "hours"}
    assert main(["inspect", "shop.csv", "--config", "shop.yaml", "--same-step", "choice"]) == 0
    assert "2 operations, 1 alternative" in capsys.readouterr().out


def test_saving_loses_nothing_else():
    Path("shop.yaml").write_text("reading:\n  unit: hours\n# Ours\nseed: 3\n")
    assert main(["inspect", "shop.csv", *FLAGS, "--save", "shop.yaml"]) == 0
    text = Path("shop.yaml").read_text()
    assert (text[:6], yaml.safe_load(text)) == ("# Ours", {"seed": 3, "reading": READING})
    Path("shop.json").write_text(other := '{"operations": []}')
    for name, content in ("shop.csv", TABLE), ("shop.json", other):
        assert main(["inspect", "shop.csv", *FLAGS, "--save", name]) == 2
        assert Path(name).read_text() == content


@pytest.mark.parametrize(
    ("reading", "message"),
    [
        ({"repeat": "merge"}, "Did you mean 'repeats'"),
        ({"columns": ["job"]}, "reading.columns"),
        ({"day_first": "yes"}, "true or false"),
        ("parallel", "key: value"),
    ],
)
def test_a_bad_reading_is_refused(reading, message):
    with pytest.raises(swarmshop.InputError, match=message):
        swarmshop.solve("shop.csv", config={"reading": reading})


def test_a_shop_that_has_been_read_must_fit_the_reading():
    shop = swarmshop.read("shop.csv", **READING)
    assert swarmshop.solve(shop, preset="dispatch", config={"reading": READING}).makespan == 60
    with pytest.raises(swarmshop.InputError, match="has --repeats merge, but the shop was read"):
        swarmshop.solve(shop, config={"reading.repeats": "merge"})


@pytest.mark.parametrize("words", [["check"], ["solve", "--previous"], ["solve", "--initial"]])
def test_another_reading_or_objective_is_said(words, capsys):
    assert main(["solve", "shop.csv", *FLAGS, *RULE, "--ignore", "due", "--out", "plan"]) == 0
    capsys.readouterr()
    command, *option = words
    rest = [*FLAGS, "--objective", "tardiness", *["--iterations", "1"] * (command == "solve")]
    assert main([command, "shop.csv", *option, "plan", *rest]) == 0
    err = capsys.readouterr().err
    assert "another reading of the shop: with --ignore due." in err
    assert "another objective: makespan, where this has tardiness." in err


def test_a_result_in_python_tells_its_objective():
    first = swarmshop.solve("ft06", preset="dispatch")
    with pytest.warns(swarmshop.InputWarning, match="another objective: makespan, where this"):
        swarmshop.solve("ft06", preset="dispatch", objective="flow_time", previous=first)


def test_the_same_objective_with_a_fraction_or_a_price_on_moves_is_no_other():
    same = {"preset": "dispatch", "objective": {"flow_time": 1, "makespan": "1/3"}}
    first = swarmshop.solve("ft06", **same)
    with warnings.catch_warnings(action="error", category=swarmshop.InputWarning):
        swarmshop.solve("ft06", previous=first, **same)
        same["objective"]["moved"] = 5
        swarmshop.solve("ft06", previous=first, **same)


def test_an_error_about_a_bundled_shop_names_it():
    with pytest.raises(swarmshop.InputError, match=r"^ft06: With dates"):
        swarmshop.read("ft06", start="2027-03-01")
