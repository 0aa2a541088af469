"""A program for the first release, with every name of its docs/python.md. Never adapt it.

It runs in an empty folder, and prints "done".
"""

import json
import logging
import signal
import warnings
from decimal import Decimal
from pathlib import Path

import matplotlib.pyplot as plt

import swarmshop
from swarmshop import InputError, InputWarning, Instance, Result, RunError, Schedule, plots

PARTS = Path(__file__).with_name("parts.py")
PAPER = {"preset": "paper", "placement": "local", "workers": 1, "address": None}


def raised(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    raise AssertionError(f"no {kind.__name__}")


def shops():
    shop = swarmshop.read("la21")
    assert isinstance(shop, Instance)
    assert (shop.name, shop.jobs, shop.machines, shop.operations) == ("la21", 15, 10, 150)
    Path("both.txt").write_text("2 2\n1 5\n2 7\n2 1\n1 2\n")
    assert isinstance(raised(InputError, swarmshop.read, "both.txt"), ValueError)
    named = {"Gear": [("Lathe", 1.5), ("Mill", 2)], "Shaft": [("Mill", 4.25)]}
    for shop, optimum in [
        (swarmshop.read("both.txt", format="taillard"), 9),
        (swarmshop.read(source=Path("both.txt"), format="taillard"), 9),
        (Instance.from_jobs([[(0, 3), (1, 2)], [(1, 4), (0, 1)]], releases=[10, 0]), 15),
        (Instance.from_jobs(named, machines=["Lathe", "Mill", "Idle"]), Decimal("6.25")),
        (Instance.from_arrays(machines=[[0, 1], [1, 0]], durations=[[3, 2], [4, 1]]), 6),
    ]:
        makespan = swarmshop.solve(shop, iterations=20, **PAPER).makespan
        assert (makespan, type(makespan)) == (optimum, type(optimum))
    Path("orders.csv").write_text("job,machine,duration,due\nA,Saw,3,next week\nB,Saw,4,soon\n")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert swarmshop.solve("orders.csv", time_limit=5, **PAPER).makespan == 7
    assert InputWarning in [warning.category for warning in caught]


def results():
    seen, notices = [], []
    handler = logging.Handler()
    handler.emit = notices.append
    logging.getLogger("swarmshop").addHandler(handler)
    logging.getLogger("swarmshop").setLevel(logging.INFO)
    config = {"swarm.particles": 5, "seed": 9}
    result = swarmshop.solve(
        instance="ft10", iterations=3, seed=1, config=config, on_progress=seen.append, **PAPER
    )
    now = seen[0]
    assert notices
    assert min(now.seconds, now.iterations, now.evaluations) > 0
    assert now.lower_bound <= result.makespan <= now.makespan
    assert 0 < now.spent <= 1
    assert isinstance(result, Result)
    assert result.lower_bound <= result.best_known == 930 < result.makespan
    assert round(result.gap, 6) == round(100 * (result.makespan - 930) / 930, 6)
    assert (result.status, result.stopped_by, result.failure) == ("feasible", "iterations", None)
    assert (result.iterations, result.evaluations, result.placement) == (3, 15, "local")
    assert result.search_seconds > 0
    assert result.config["seed"] == 1
    schedule, record = result.schedule, json.loads(json.dumps(result.to_dict()))
    assert isinstance(schedule, Schedule)
    assert schedule.instance.name == result.instance.name == record["instance"] == "ft10"
    assert schedule.makespan == max(end for _, _, _, _, end in schedule) == record["makespan"]
    assert record["format"] == 1
    for row, stored in zip(schedule, record["schedule"], strict=True):
        fields = ("job", "operation", "machine", "start", "end")
        assert [getattr(row, name) for name in fields] == [stored[name] for name in fields]
    for plot in (plots.gantt, plots.convergence, plots.utilisation):
        assert plot(result).figure is not plot(record).figure
        ax = plt.subplots()[1]
        assert plot(result, ax=ax) is ax
        plt.close("all")
    assert swarmshop.solve("ft10", target=5000, **PAPER).stopped_by == "target"
    assert swarmshop.solve("ft10", iterations=1, initial=schedule, **PAPER).gap <= result.gap


def folders():
    Path("settings.yaml").write_text("swarm: {particles: 4}\n")
    same = {"config": "settings.yaml", "out": "run", **PAPER}
    first = swarmshop.solve("ft10", iterations=2, **same)
    raised(InputError, swarmshop.solve, "ft10", iterations=2, **same)
    longer = swarmshop.solve("ft10", iterations=4, resume=True, **same)
    assert (longer.iterations, longer.evaluations) == (4, 16)
    again = swarmshop.solve(
        "ft10", iterations=1, initial="run/schedule.csv", overwrite=True, **same
    )
    assert again.makespan <= longer.makespan <= first.makespan


def interruptions():
    def press(now):
        signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    result = swarmshop.solve("ft10", time_limit=600, on_progress=press, **PAPER)
    assert result.stopped_by == "interrupted"
    config = {"swarm.move": f"{PARTS}:Breaks"}
    error = raised(RunError, swarmshop.solve, "ft10", iterations=3, config=config, **PAPER)
    assert "on purpose" in str(error)
    assert error.result is None or error.result.failure


def plug_ins():
    config = {
        "swarm": {"particles": 4, "move": f"{PARTS}:Wander"},
        "communication.modes": ["write_back", f"{PARTS}:Probe"],
        "islands": {"count": 2, "interval": 2, "topology": f"{PARTS}:Anyone"},
        "options.Probe.pull": 0.3,
    }
    record = swarmshop.solve("ft10", iterations=5, config=config, **PAPER).to_dict()
    assert record["evaluations"] == 2 * 5 * (4 + 1)
    assert record["migrations"]
    assert min(record["messages"], record["message_bytes"]) > 0
    assert set(record["config"]["digests"]) == {"Wander", "Probe", "Anyone"}


if __name__ == "__main__":
    for part in (shops, results, folders, interruptions, plug_ins):
        part()
    print("done")
