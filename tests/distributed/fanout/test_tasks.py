"""Fanning out on a real Ray of several nodes. Work is defined inside tests, so that it travels."""

import itertools
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import ray

from swarmshop.distributed import settings
from swarmshop.distributed.cluster import node_watch, nodes, runtime
from swarmshop.distributed.fanout.cores import CorePool, Need
from swarmshop.distributed.fanout.tasks import ATTEMPTS, Task, fan_out, shared
from swarmshop.solver.errors import RunError
from tests.clusters import Cluster, wait_for

WIDE = Need(None, None, starts_actors=True)
PATIENT, IMPATIENT = settings.Cluster(), settings.Cluster(patience=3)


@pytest.fixture(scope="module")
def cluster():
    with Cluster(nodes=2) as cluster, runtime.connect(cluster.address, None):
        yield cluster


@pytest.fixture(autouse=True)
def _look_often(monkeypatch):
    monkeypatch.setattr(node_watch, "_INTERVAL", 0.2)


def pool_on(cluster, *extra):
    wanted = [cluster.ids[index] for index in (0, 1, *extra)]
    return CorePool(node for node in nodes.survey() if node.id in wanted)


def test_no_two_tasks_share_a_core_and_a_wide_one_does_not_starve(cluster):
    def work(share, offset):
        began = time.monotonic()
        time.sleep(0.03)
        here = ray.get_runtime_context().get_node_id()
        return here, {node.id for node in share}, began, time.monotonic(), offset

    offset = shared(7, PATIENT.patience)
    tasks = [Task(key, WIDE if key in (3, 4, 20) else Need(), (offset,)) for key in range(30)]
    ended = {task.key: task.value for task in fan_out(work, tasks, pool_on(cluster), PATIENT)}

    assert sorted(ended) == list(range(30))
    assert {here for here, *_ in ended.values()} == ended[3][1] == set(cluster.ids[:2])
    assert all(here in share and seven == 7 for here, share, _, _, seven in ended.values())
    for one, other in itertools.combinations(ended.values(), 2):
        assert not one[1] & other[1] or one[3] <= other[2] or other[3] <= one[2]
    starts = sorted(ended, key=lambda key: ended[key][2])
    assert all(starts.index(wide) <= wide + 2 for wide in (3, 4, 20))


def test_tasks_are_read_only_a_little_ahead(cluster):
    keys = itertools.count()
    fan = fan_out(
        lambda _: None, (Task(key, Need(), ()) for key in keys), pool_on(cluster), PATIENT
    )
    assert len(list(itertools.islice(fan, 20))) == 20
    fan.close()
    assert next(keys) < 200


def test_a_failure_is_retried_then_reported_and_the_rest_go_on(cluster, tmp_path):
    bad_node = cluster.ids[1]

    def work(share, kind):
        with (tmp_path / kind).open("a") as log:
            first_try = log.tell() == 0
            log.write("x")
        if kind == "hopeless" or (kind == "picky" and share[0].id == bad_node):
            raise RunError("No luck.")
        if kind == "killed" and first_try:
            os.kill(os.getpid(), signal.SIGKILL)
        return 1 / (kind != "bug")

    kinds = ["fine", "picky", "hopeless", "killed", "bug"]
    tasks = [Task(kind, Need(), (kind,)) for kind in kinds] + [Task("huge", Need(9), ("huge",))]
    errors = {task.key: task.error for task in fan_out(work, tasks, pool_on(cluster), PATIENT)}
    assert errors == {
        "fine": None,
        "picky": None,
        "killed": None,
        "hopeless": "No luck.",
        "bug": "ZeroDivisionError: division by zero",
        "huge": "Too few nodes or cores are left for it.",
    }
    assert (tmp_path / "hopeless").read_text() == "x" * ATTEMPTS


@pytest.mark.trial
def test_a_node_that_joins_is_prepared_and_used_and_its_task_moves_when_it_dies(cluster, tmp_path):
    def work(share):
        (tmp_path / share[0].id).touch()
        while not (tmp_path / "go").exists():
            time.sleep(0.05)
        return share[0].id

    def say(line):
        said.append(line)
        if "lost" in line:
            (tmp_path / "go").touch()

    def kill_once_busy():
        try:
            wait_for((tmp_path / cluster.ids[newcomer]).exists)
        finally:
            cluster.kill(newcomer)

    said, pool = [], pool_on(cluster)
    newcomer = cluster.add()
    tasks = [Task(key, Need(), ()) for key in range(3)]
    with ThreadPoolExecutor() as threads:
        threads.submit(kill_once_busy)
        growth = {"warm_up": (tmp_path / "warm").touch, "offered": nodes.survey}
        ended = list(fan_out(work, tasks, pool, IMPATIENT, say=say, **growth))

    assert sorted(task.key for task in ended) == [0, 1, 2]
    assert {task.value for task in ended} <= set(cluster.ids[:2])
    assert (tmp_path / "warm").exists()
    assert "joined. Now using 3 nodes" in said[0]
    assert "lost. Now using 2 nodes" in said[1]


@pytest.mark.trial
def test_a_silent_node_loses_its_task_before_ray_calls_it_dead(cluster, tmp_path):
    silent = cluster.add()
    silent_id = cluster.ids[silent]

    def work(share):
        if share[0].id == silent_id:
            (tmp_path / "busy").touch()
            time.sleep(600)
        return share[0].id

    fan = fan_out(
        work, [Task(key, Need(), ()) for key in range(3)], pool_on(cluster, silent), IMPATIENT
    )
    ended = [next(fan)]
    wait_for((tmp_path / "busy").exists)
    cluster.freeze(silent)
    ended += fan
    still_alive_to_ray = silent_id in [node.id for node in nodes.survey()]
    cluster.kill(silent)

    assert sorted(task.key for task in ended) == [0, 1, 2]
    assert {task.value for task in ended} <= set(cluster.ids[:2])
    assert still_alive_to_ray


@pytest.mark.trial
def test_a_task_given_up_on_a_silent_node_leaves_no_actor_on_the_others(cluster, tmp_path):
    extra = [cluster.add(), cluster.add()]
    pool = CorePool(node for node in nodes.survey() if node.id in [cluster.ids[i] for i in extra])

    class Guest:
        def pid(self):
            return os.getpid()

    def work(share):
        if any(tmp_path.iterdir()):
            return "moved"
        guest = ray.remote(Guest).options(scheduling_strategy=nodes.on(share[1])).remote()
        (tmp_path / f"{share[0].id} {ray.get(guest.pid.remote())}").touch()
        return time.sleep(600)

    with ThreadPoolExecutor() as threads:
        ended = threads.submit(list, fan_out(work, [Task(0, WIDE, ())], pool, IMPATIENT))
        try:
            wait_for(lambda: any(tmp_path.iterdir()))
            host, guest = next(tmp_path.iterdir()).name.split()
            cluster.freeze(cluster.ids.index(host))
            assert [task.value for task in ended.result(120)] == ["moved"]
            cluster.thaw(cluster.ids.index(host))
            wait_for(lambda: not psutil.pid_exists(int(guest)))
        finally:
            for index in extra:
                cluster.kill(index)
