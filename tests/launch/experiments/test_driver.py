"""`swarmshop experiment` as a user runs it, on real Ray and with real kills."""

import csv
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import swarmshop
from swarmshop.experiments.folder import ExperimentFolder
from tests.clusters import Cluster, wait_for

COMMAND = [sys.executable, "-m", "swarmshop", "experiment", "--out", "out"]
BROKEN_MODE = """
class Broken:
    def send(self, round):
        raise ValueError("out of order")

    def receive(self, swarms, message):
        pass
"""


@contextmanager
def started(*words):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *words], start_new_session=True, **pipes) as driver:
        try:
            yield driver
        finally:
            driver.kill()


def finish(driver, status):
    out, err = driver.communicate(timeout=300)
    assert driver.returncode == status, err
    assert "Traceback" not in err
    return out + err


def finished():
    return {file: file.stat().st_mtime_ns for file in Path("out").glob("runs/*/*/*.json.gz")}


def await_runs(count, driver):
    wait_for(lambda: len(finished()) >= count or driver.poll() is not None)
    assert driver.poll() is None, driver.stderr.read()


def rows(*columns):
    with Path("out/runs.csv").open() as file:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(file)]


def alone(instance, seed, iterations):
    result = swarmshop.solve(
        swarmshop.read(instance),
        preset="paper",
        seed=seed,
        iterations=iterations,
        placement="local",
    )
    return str(result.makespan), str(result.evaluations)


@pytest.mark.trial
def test_ctrl_c_and_kill_9_lose_nothing_and_repeat_nothing(study):
    file = study(instances=["la21"], runs=40, settings={"preset": "paper"})
    words = file, "stop.iterations=300", "--workers", "2"
    with started(*words) as driver:
        await_runs(2, driver)
        os.killpg(driver.pid, signal.SIGINT)
        assert "Run the same command" in finish(driver, 130)
    assert len(rows("seed")) == len(finished())
    with started(*words) as driver:
        await_runs(len(finished()) + 2, driver)
    before = finished()
    torn, _ = before.popitem()
    torn.write_bytes(torn.read_bytes()[:-9])
    assert len(before) < 39

    with started(*words) as driver:
        said = finish(driver, 0)
    assert f"40 runs, {len(before)} already done" in said
    assert "Using 1 node with 2 cores" in said
    assert before.items() <= finished().items()
    assert rows("variant", "instance", "seed", "makespan", "evaluations") == [
        ("a", "la21", str(seed), *alone("la21", seed, 300)) for seed in range(1, 41)
    ]
    assert Path("out/report.html").is_file()


def test_failed_runs_are_reported_and_the_rest_go_on(study, write):
    write("lab/mine.txt", "2 2\n0 3 1 2\n0 2 1 3\n")  # no sensible schedule is as long as 10
    write("lab/bounds.csv", "instance,lower_bound,upper_bound\nmine,10,10\n")
    write("lab/mode.py", BROKEN_MODE)
    variants = {
        "rule": {"preset": "dispatch", "rule": "mwr"},
        "exact": {"preset": "cpsat", "stop.time_limit": 100},
        "broken": {"preset": "paper", "communication.modes": ["mode.py:Broken"]},
    }
    file = study(
        instances=["mine.txt", "ft06"], runs=1, settings={}, variants=variants, bounds="bounds.csv"
    )
    with started(file) as driver:
        said = finish(driver, 1)
    assert "4 of 6 runs failed" in said
    assert rows("variant", "instance") == [("rule", "ft06"), ("exact", "ft06")]
    assert rows("makespan", "status")[1] == ("55", "optimal")
    errors = {
        (f["variant"], f["instance"]): f["error"] for f in ExperimentFolder.open("out").failures()
    }
    assert "below its lower bound 10" in errors["rule", "mine"]
    assert "out of order" in errors["broken", "ft06"]
    assert "out of order" in Path("out/report.html").read_text()


@pytest.fixture
def cluster():
    with Cluster(nodes=2) as cluster:
        yield cluster


@pytest.mark.trial
def test_ctrl_c_leaves_no_run_on_the_cluster(study, cluster):
    file = study(instances=["la21"], runs=2, settings={"preset": "paper"})
    with started(file, "stop.iterations=1000000000", "--address", cluster.address) as driver:
        wait_for(lambda: len(cluster.running("do_run")) == 2)
        driver.send_signal(signal.SIGINT)
        finish(driver, 130)
    wait_for(lambda: not cluster.running("do_run"))


@pytest.mark.trial
def test_a_run_spans_the_nodes_that_it_names_and_a_lost_node_loses_no_run(study, cluster):
    wide = {"placement": "swarms", "cluster.nodes": 2, "runs": 1}
    file = study(
        instances=["ft20"], runs=20, variants={"wide": wide, "a": {"stop.iterations": 300}}
    )
    words = "--address", cluster.address, "cluster.nodes=2", "cluster.patience=4"
    with started(file, *words) as driver:
        await_runs(4, driver)  # the wide run holds both nodes, so it is the first of these
        driver.send_signal(signal.SIGSTOP)  # or it might finish before the node is dead
        cluster.kill(1)
        driver.send_signal(signal.SIGCONT)
        said = finish(driver, 0)
    assert "Using 2 nodes with 2 cores" in said
    assert "is lost. Now using 1 node" in said
    (record,) = ExperimentFolder.open("out").records(variant="wide")
    assert len({actor["node"] for actor in record["actors"]}) == record["nodes"] == 2
    expected = [alone("ft20", 1, 3)] + [alone("ft20", seed, 300) for seed in range(1, 21)]
    assert rows("makespan", "evaluations") == expected
