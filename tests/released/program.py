"""A program with every name of docs/python.md in each release. Add to it, and never adapt it.

It runs in an empty folder, and prints "done". The parts up to `plug_ins` are for commit f4c9e19,
and the rest for 70f1d92.
"""

import json
import logging
import signal
import warnings
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import matplotlib.pyplot as plt
import pandas
import polars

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


OPERATIONS = [
    {"job": "Gear", "step": 10, "machine": "Lathe 1|Lathe 2", "duration": 90},
    {"job": "Gear", "step": 20, "machine": "Mill", "duration": 120},
    {"job": "Shaft", "step": 10, "machine": "Mill", "duration": 150},
]
JOBS = [{"job": "Gear", "due": "2027-03-01 12:00"}, {"job": "Shaft", "due": "2027-03-02"}]
CLOCK = {"unit": "minutes", "start": "2027-03-01 08:00"}
QUICK = {"iterations": 5, "placement": "local", "config": {"swarm.particles": 4, "tabu.moves": 200}}


def tables():
    six = {
        "operations": OPERATIONS,
        "jobs": JOBS,
        "machines": [{"machine": name} for name in ("Lathe 1", "Lathe 2", "Mill", "Idle")],
        "changeovers": [{"machine": "Mill", "from": "*", "to": "*", "duration": 10}],
        "shifts": [{"days": "Mon-Fri", "from": "08:00", "to": "12:00"}],
        "downtime": [{"machine": "Mill", "from": "2027-03-01 08:00", "to": "2027-03-01 08:30"}],
    }
    for kind in (list, pandas.DataFrame, polars.DataFrame):
        frames = {name: kind(rows) for name, rows in six.items()}
        shop = Instance.from_tables(name="pumps", **frames, **CLOCK)
        assert (shop.name, shop.jobs, shop.machines, shop.operations) == ("pumps", 2, 4, 3)
        # The mill has 280 minutes of work, and 210 minutes for it on the first day.
        assert swarmshop.solve(shop, **QUICK).makespan == 24 * 60 + 70
    shop = Instance.from_tables(OPERATIONS, jobs=JOBS, ignore=["jobs"])
    assert [job["due"] for job in swarmshop.solve(shop, **QUICK).jobs] == [None, None]


def readings():
    row = {"Code": "A", "machine": "Saw", "duration": 2, "wait": 9, "Gone": "05/01/2027 10:00"}
    rows = [row, row | {"machine": "Drill"}]
    pandas.DataFrame(rows).to_csv("export.csv", index=False)
    start = datetime(2027, 1, 5, 8)
    reading = {"columns": {"job": "Code", "due": "Gone"}, "ignore": ["wait"], "unit": "hours"}
    for day_first, due, cost in [(True, "2027-01-05", 3), (False, "2027-05-01", 0)]:
        clock = {"start": start, "now": "2027-01-05 09:00", "day_first": day_first}
        for shop in (
            swarmshop.read("export.csv", **reading, **clock),
            Instance.from_tables(rows, **reading, **clock),
        ):
            result = swarmshop.solve(shop, objective="tardiness", **QUICK)
            assert (result.unit, result.start, result.warnings) == ("hours", start, [])
            assert (result.makespan, result.cost) == (5, cost)
            assert result.jobs[0]["due_time"] == f"{due}T10:00:00"

    jobs = [{"job": "Gear", "Gone": 200, "colour": "red"}, {"job": "Shaft", "Gone": 400}]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shop = Instance.from_tables(OPERATIONS, jobs=jobs, columns={"jobs.due": "Gone"})
    result = swarmshop.solve(shop, objective="tardiness", **QUICK)
    assert (result.cost, result.unit, result.start) == (10, None, None)
    assert [warning.category for warning in caught] == [InputWarning]
    assert "colour" in str(caught[0].message)
    assert "colour" in result.warnings[0]

    shop = Instance.from_tables([{"job": "A", "machine": "M", "duration": "20 min"}], unit="hours")
    assert str(swarmshop.solve(shop, **QUICK).makespan) == "0.333333333333333"


def objectives():
    jobs = [{"job": "Gear", "due": 200, "weight": 3}, {"job": "Shaft", "due": 150, "weight": 1}]
    changeovers = [{"machine": "Mill", "from": "Shaft", "to": "Gear", "duration": 5}]
    shop = Instance.from_tables(OPERATIONS, jobs=jobs, changeovers=changeovers)
    # The mill ends Gear at 210 and Shaft at 360, or else Shaft at 150 and Gear at 275.
    for objective, optimum in [
        ("makespan", 275),
        ("tardiness", 225),
        ("max_tardiness", 210),
        ("late_jobs", 3),
        ("flow_time", 975),
        ("changeover", 0),
        ({"tardiness": 0.5, "changeover": 1}, Decimal("117.5")),
    ]:
        result = swarmshop.solve(shop, objective=objective, **QUICK)
        assert (result.objective, result.cost) == (objective, optimum)
        assert type(result.cost) is type(optimum)
        assert result.cost_bound <= optimum
        assert result.lower_bound <= 275
        assert (result.status == "optimal") == (result.cost_bound == optimum)
        assert (result.best_known, result.gap, result.moved) == (None, None, None)
    assert [(job["job_name"], job["end"], job["due"], job["tardiness"]) for job in result.jobs] == [
        ("Gear", 275, 200, 75),
        ("Shaft", 150, 150, 0),
    ]
    assert [row.machine for row in result.schedule] in ([0, 2, 2], [1, 2, 2])
    assert plots.gantt(result, by="job").has_data()

    seen = []
    result = swarmshop.solve("ft10", objective="flow_time", on_progress=seen.append, **QUICK)
    assert seen[0].makespan < result.cost <= seen[0].cost
    result = swarmshop.solve("ft10", objective="flow_time", target=50_000, **QUICK)
    assert result.stopped_by == "target"
    result = swarmshop.solve("ft06", objective="flow_time", prove=True, time_limit=300, **PAPER)
    assert (result.cost, result.cost_bound, result.status) == (265, 265, "optimal")


def planning_again():
    shop = Instance.from_tables(operations=OPERATIONS, jobs=JOBS, **CLOCK)
    same = {"objective": "tardiness", **QUICK}
    monday = swarmshop.solve(shop, out="monday", **same)
    assert (monday.cost, monday.makespan) == (0, 360)
    broken = [{"machine": "Mill", "from": "2027-03-01 09:00", "to": "2027-03-01 11:00"}]
    shop = Instance.from_tables(operations=OPERATIONS, jobs=JOBS, downtime=broken, **CLOCK)
    for previous, now in [
        (monday, "2027-03-01 09:00"),
        (monday.schedule, datetime(2027, 3, 1, 9)),
        ("monday", 60),
        (Path("monday/schedule.xlsx"), 60),
    ]:
        again = swarmshop.solve(shop, previous=previous, now=now, **same)
        assert (again.cost, again.moved, again.to_dict()["now"]) == (60, 2, 60)


def resuming():
    first = swarmshop.solve("ft10", objective="flow_time", seed=4, out="flow", **QUICK)
    for shop in ("ft10", swarmshop.read("ft10")):
        longer = swarmshop.solve(shop, iterations=6, out="flow", resume=True)
        assert (longer.objective, longer.config["seed"], longer.evaluations) == ("flow_time", 4, 24)
        assert longer.cost <= first.cost
    raised(InputError, swarmshop.solve, swarmshop.read("ft06"), out="flow", resume=True)


def termination():
    written = []

    def end(now):
        signal.raise_signal(signal.SIGTERM)

    def usual_course(*_):
        written.append(json.loads(Path("ended/result.json").read_text()))

    before = signal.signal(signal.SIGTERM, usual_course)
    swarmshop.solve("ft10", time_limit=600, on_progress=end, out="ended", **PAPER)
    signal.signal(signal.SIGTERM, before)
    assert [record["stopped_by"] for record in written] == ["interrupted"]


def plug_ins_with_costs():
    rows = [
        {"job": f"J{job}", "step": step, "machine": machine, "duration": 3 + (job * step) % 7}
        for job in range(6)
        for step, machine in enumerate(["Saw", "Lathe 1|Lathe 2", "Mill"], 1)
    ]
    for objective in ("makespan", "flow_time"):
        config = {
            "swarm.particles": 4,
            "swarm.move": f"{PARTS}:FirstLathe",
            "communication.modes": [f"{PARTS}:Costs"],
            "options.Costs.objective": objective,
        }
        shop = Instance.from_tables(rows)
        result = swarmshop.solve(shop, objective=objective, iterations=4, config=config, **PAPER)
        assert result.evaluations == 4 * (4 + 1)


if __name__ == "__main__":
    for part in (shops, results, folders, interruptions, plug_ins):
        part()
    for part in (tables, readings, objectives, planning_again, resuming, termination):
        part()
    plug_ins_with_costs()
    print("done")
