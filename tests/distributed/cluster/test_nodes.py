import shutil
import socketserver
from dataclasses import replace
from pathlib import Path
from threading import Thread

import pytest
import ray

from swarmshop.distributed.cluster.nodes import prepare, survey, unreachable
from swarmshop.distributed.cluster.runtime import connect
from swarmshop.solver.errors import RunError
from tests.clusters import Cluster

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def cluster():
    """A head and one worker, which stay sound. A test that harms a node adds its own."""
    with Cluster(nodes=2) as cluster, connect(cluster.address, None):
        yield cluster


def node_at(cluster, index):
    return next(node for node in survey() if node.id == cluster.ids[index])


def installed_copy(folder):
    """swarmshop laid out as a wheel installs it."""
    package = folder / "swarmshop"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "launch", package, ignore=ignore)
    for part in ("solver", "distributed", "conf"):
        shutil.copytree(ROOT / part, package / part, ignore=ignore)
    return package


def test_the_survey_leaves_out_nodes_without_cpus(cluster):
    idle = cluster.ids[cluster.add(cores=0)]
    cores = {node.id: node.cores for node in survey()}
    assert idle not in cores
    assert [cores[node] for node in cluster.ids[:2]] == [1, 1]


def test_each_node_warms_up_once(cluster, tmp_path):
    def sign():
        with (tmp_path / "visits").open("a") as file:
            print(ray.get_runtime_context().get_node_id(), file=file)

    prepare([node_at(cluster, 0), node_at(cluster, 1)], sign)
    assert sorted((tmp_path / "visits").read_text().split()) == sorted(cluster.ids[:2])


def test_a_failed_warm_up_names_the_node(cluster):
    with pytest.raises(RunError, match=f"{cluster.ids[1][:8]}.*ZeroDivisionError"):
        prepare([node_at(cluster, 1)], lambda: 1 / 0)


def test_one_changed_source_file_makes_another_swarmshop(cluster, tmp_path):
    package = installed_copy(tmp_path)
    node = node_at(cluster, cluster.add(variables={"PYTHONPATH": str(tmp_path)}))
    prepare([node])

    with (package / "solver" / "clock.py").open("a") as file:
        file.write("# changed\n")
    with pytest.raises(RunError, match=f"{node.id[:8]}.* has swarmshop .*source") as caught:
        prepare([node_at(cluster, 0), node])
    assert cluster.ids[0][:8] not in str(caught.value)


def test_a_node_without_swarmshop_is_named(cluster, tmp_path):
    (tmp_path / "swarmshop.py").write_text("raise ModuleNotFoundError('swarmshop')")
    node = node_at(cluster, cluster.add(variables={"PYTHONPATH": str(tmp_path)}))
    with pytest.raises(RunError, match=f"{node.id[:8]}.* has no working swarmshop"):
        prepare([node])


@pytest.mark.trial
def test_dead_and_silent_nodes_are_unreachable(cluster):
    dead, silent = cluster.add(), cluster.add()
    nodes = [node_at(cluster, index) for index in (0, dead, silent)]
    assert unreachable(nodes, patience=30) == []
    cluster.kill(dead)
    cluster.freeze(silent)
    assert unreachable(nodes, patience=2) == nodes[1:]
    assert unreachable(nodes, patience=3600, abandoned=lambda: True) == []


@pytest.mark.parametrize("read", [1, 1024], ids=["reset", "closed"])
def test_a_node_that_hangs_up_as_it_dies_is_unreachable(cluster, read):
    def hang_up(connection, *_):
        connection.recv(read)  # closing with unread bytes resets the connection
        connection.close()

    with socketserver.TCPServer(("127.0.0.1", 0), hang_up) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        dying = replace(node_at(cluster, 0), port=server.server_address[1])
        lost = unreachable([dying], patience=0.3)
        server.shutdown()
    assert lost == [dying]
