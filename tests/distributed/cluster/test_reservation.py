import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import mkdtemp

import pytest
import ray
from ray.util.placement_group import PlacementGroup

import swarmshop
from swarmshop.distributed import settings
from swarmshop.distributed.cluster import embedded
from swarmshop.distributed.cluster.nodes import on, survey
from swarmshop.distributed.cluster.reservation import Reservation
from swarmshop.distributed.cluster.runtime import connect, reserved
from swarmshop.solver.errors import RunError
from tests.clusters import Cluster, other_job, wait_for

FAKE = "ray.autoscaler._private.fake_multi_node"
NOTHING_TO_DO = (
    *("cluster_synced_files", "initialization_commands", "setup_commands", "head_setup_commands"),
    *("worker_setup_commands", "head_start_ray_commands", "worker_start_ray_commands"),
)


@pytest.fixture(scope="class")
def cluster():
    with Cluster(nodes=2, cores=2) as cluster, connect(cluster.address, None):
        yield cluster


def reserve(limit=None, say=lambda line: None, **keys):
    return Reservation(settings.Cluster(**keys), limit, say)


def held(nodes):
    return {node.id: node.cores for node in nodes}


def free():
    return ray.available_resources().get("CPU", 0)


class TestOnASharedCluster:
    @pytest.fixture(autouse=True)
    def _all_is_given_back(self, cluster):
        yield
        wait_for(lambda: free() == 4)

    def test_it_holds_what_is_free_and_what_comes_free(self, cluster):
        first, second = cluster.ids
        with ExitStack() as other:
            other.enter_context(other_job(first))
            wait_for(lambda: free() == 3)
            with reserve() as reservation:
                assert held(reservation.nodes) == {first: 1, second: 2}
                other.close()
                wait_for(lambda: held(reservation.extend()) == {first: 2, second: 2})

    def test_a_limit_leaves_the_rest_to_others(self, cluster):
        with reserve(limit=2, nodes=2) as reservation:
            assert held(reservation.extend()) == dict.fromkeys(cluster.ids, 1)
            wait_for(lambda: free() == 2)

    def test_a_limit_gives_way_to_a_run_that_needs_its_cores_on_one_node(self, cluster):
        with reserve(limit=2, nodes=2) as reservation:
            reservation.wait_until(lambda nodes: 2 in held(nodes).values(), "a whole node")
            assert 2 in held(reservation.extend()).values()

    def test_with_nothing_free_it_says_so_and_gives_up(self, cluster):
        said = []
        with other_job(*cluster.ids * 2):
            wait_for(lambda: free() == 0)
            with pytest.raises(RunError) as error:
                reserve(say=said.append, wait_seconds=2).__enter__()
        standing = "a free core: the cluster has 2 nodes with 4 cores, of which other jobs hold 4."
        assert said == [f"Waiting up to 2 s for {standing}"]
        assert str(error.value).startswith(f"Gave up after 2 s of waiting for {standing}")
        assert "lower cluster.nodes" not in str(error.value)

    def test_it_goes_on_once_a_core_is_free(self, cluster):
        with ExitStack() as other:
            other.enter_context(other_job(*cluster.ids * 2))
            with reserve(say=lambda _: other.close()) as reservation:
                assert reservation.nodes

    def test_waiting_for_too_many_nodes_says_how_many_came(self, cluster):
        with pytest.raises(RunError, match=r"50 nodes .* has 2 nodes .* lower cluster\.nodes"):
            reserve(nodes=50, wait_seconds=0.1).__enter__()

    def test_inside_a_task_its_own_cores_count(self, cluster):
        def inside():
            with Reservation(settings.Cluster(wait_seconds=0), None, print) as reservation:
                return {node.id: node.cores for node in reservation.nodes}

        node = survey()[0]
        (other,) = set(cluster.ids) - {node.id}
        with other_job(other, other):
            task = ray.remote(inside).options(num_cpus=2, scheduling_strategy=on(node))
            assert ray.get(task.remote()) == {node.id: 2}


def test_a_private_ray_that_is_slow_to_grant_its_cores_is_waited_for(monkeypatch):
    def wait_in_vain_twice(group, seconds):
        waits.append(seconds)
        if len(waits) > 2:
            return wait(group, seconds)
        time.sleep(seconds)
        return False

    waits, wait = [], PlacementGroup.wait
    monkeypatch.setattr(PlacementGroup, "wait", wait_in_vain_twice)
    with reserved(settings.Cluster(), 3, print) as reservation:
        assert [node.cores for node in reservation.nodes] == [3]


@pytest.fixture
def autoscaling():
    """Ray's own autoscaler, whose provider starts nodes on this machine. The head has no cores."""
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
    folder, address, head = Path(mkdtemp(dir="/tmp")), f"127.0.0.1:{port}", "f" * 51 + "0" * 5
    kinds = {"ray.head.default": (0, 0), "worker": (1, 2)}
    config = {
        "cluster_name": "test",
        "provider": {
            "type": "external",  # as "fake_multinode", it would need a file that Ray's wheel lacks
            "module": f"{FAKE}.node_provider.FakeMultiNodeProvider",
            "gcs_address": address,
            "head_node_id": head,
            "launch_multiple": True,
            **dict.fromkeys(("disable_node_updaters", "disable_launch_config_check"), True),
            "use_node_id_as_ip": True,
        },
        "head_node_type": "ray.head.default",
        "available_node_types": {
            kind: {"resources": {"CPU": cores}, "node_config": {}, "max_workers": most}
            for kind, (cores, most) in kinds.items()
        },
        "max_workers": 2,
        "idle_timeout_minutes": 0.1,
        "auth": {},
        "file_mounts": {},
        **{key: [] for key in NOTHING_TO_DO},
    }
    (folder / "cluster.json").write_text(json.dumps(config))
    variables = embedded.VARIABLES | {
        "RAY_TMPDIR": str(folder),
        "RAY_FAKE_CLUSTER": "1",
        "AUTOSCALER_UPDATE_INTERVAL_S": "1",
        "RAY_enable_autoscaler_v2": "1",
        "RAY_CLOUD_INSTANCE_ID": head,
        "RAY_OVERRIDE_NODE_ID_FOR_TESTING": head,
    }
    options = ["--head", f"--port={port}", "--num-cpus=0", "--include-dashboard=false"]
    options += ["--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0"]
    with embedded.process_group(str(folder)) as group:
        subprocess.run(
            [
                Path(sys.executable).with_name("ray"),
                "start",
                *options,
                "--autoscaling-config=cluster.json",
            ],
            cwd=folder,
            env=os.environ | variables,
            process_group=group,
            check=True,
        )
        with connect(address, None):
            yield


@pytest.mark.trial
def test_an_autoscaler_is_asked_for_nodes_and_takes_them_back(autoscaling):
    assert survey() == []
    with reserve(limit=2) as reservation:
        reservation.wait_until(lambda nodes: len(nodes) == 2, "the second node")
    wait_for(lambda: survey() == [])

    result = swarmshop.solve("ft06", preset="paper", iterations=2, placement="islands")
    assert result.to_dict()["nodes"] == 1
    wait_for(lambda: survey() == [])
