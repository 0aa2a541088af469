import csv
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import swarmshop
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from swarmshop.experiments.runs_csv import write_runs
from tests.studies import fill

COUNTER = """
class Counter:
    def send(self, round):
        round.record("pair", [round.iteration, 0.5])

    def receive(self, swarms, message): ...
"""


@pytest.fixture
def folder(write):
    write("counter.py", COUNTER)
    grid = {"swarm.particles": ("auto", 4), "swarm.pso.social": np.array([1, 2.5])}
    description = {
        "instances": ["la21"],
        "runs": 1,
        "settings": {"preset": "paper", "stop.iterations": 3},
        "variants": {
            "my pso": {"grid": grid | {"communication.modes": [["counter.py:Counter"]]}},
            "rule k=1": {"preset": "dispatch"},
        },
    }
    return fill(make_plan(read_design(description, {}), Path("out")))


def test_runs_csv_has_a_column_for_each_grid_key(folder):
    write_runs(folder)
    with Path("out/runs.csv").open() as file:
        header, *rows = csv.reader(file)
    assert header[-4:] == ["family", "swarm.particles", "swarm.pso.social", "communication.modes"]
    assert [row[-4:-1] for row in rows[:4]] == [
        ["my pso", particles, social] for particles in ("auto", "4") for social in ("1.0", "2.5")
    ]
    assert [row[-1] for row in rows] == ["[counter.py:Counter]"] * 4 + ["[]"]
    assert rows[4][-4] == "rule k=1"


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_pandas_and_polars_take_the_tables(folder, frame):
    study, stored = swarmshop.Study("out"), list(folder.records())
    runs, traces, records = map(frame, (study.runs, study.traces, study.records))
    assert list(runs["cost"]) == [record["cost"] for record in stored]
    assert list(traces["cost"]) == [step["cost"] for record in stored for step in record["trace"]]
    columns = (records[key] for key in ("name", "swarm.pso.social", "index", "value"))
    pairs = [row[1:] for row in zip(*columns, strict=True) if row[0] == "pair"]
    assert pairs[6:10] == [(2.5, 0, 1), (2.5, 1, 0.5), (2.5, 0, 2), (2.5, 1, 0.5)]
    assert list(frame(study.failures).columns) == ["variant", "instance", "seed", "error"]


class Failing:
    def send(self, round):
        raise ValueError("out of order")

    def receive(self, swarms, message): ...


@pytest.mark.trial
def test_an_experiment_runs_from_a_dict_with_a_class_and_again_from_its_folder(write, capsys):
    grid = {"communication.modes": [[], [Failing]]}
    description = {"instances": "la21", "runs": 2, "variants": {"a": {"grid": grid}}}
    changes = {"preset": "paper", "stop.iterations": 3}
    with pytest.raises(swarmshop.RunError, match="2 of 4 runs failed") as error:
        swarmshop.experiment(description, out="out", changes=changes, workers=1)
    first = error.value.result
    assert first.failures["variant"] == ["a communication.modes=[python:Failing]"] * 2
    assert first.runs["cost"] == [
        swarmshop.solve("la21", config=changes, seed=seed).cost for seed in (1, 2)
    ]
    only = {"only": first.runs["variant"][0]}
    again = swarmshop.experiment(first.path, out="again", changes=only, workers=1)
    assert again.records == first.records
    assert capsys.readouterr().out == ""
