import os
import re
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import ray

from swarmshop.distributed.cluster import private_names
from swarmshop.distributed.cluster.runtime import connect
from swarmshop.solver.errors import InputError, RunError
from tests.clusters import Cluster

JOIN = """
import sys
from swarmshop import InputError
from swarmshop.distributed.cluster.runtime import connect
try:
    with connect(None, None):
        print("joined")
except InputError as error:
    print(error)
"""


@pytest.fixture(scope="module")
def cluster():
    with Cluster(nodes=1) as cluster:
        yield cluster


def output_of_joining(address, **variables):
    done = subprocess.run(
        [sys.executable, "-P", "-c", JOIN],
        env=os.environ | {"RAY_ADDRESS": address} | variables,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.stderr == ""
    return done.stdout


def refusal(address):
    with pytest.raises(InputError, match="ray start --head") as caught, connect(address, None):
        pass
    assert not ray.is_initialized()
    return str(caught.value)


@pytest.mark.parametrize(
    "address",
    ["127.0.0.1", "127.0.0.1:x", "127.0.0.1:99999", "http://127.0.0.1:9", "ray://127.0.0.1:9"],
)
def test_a_malformed_address_is_refused(address):
    assert "not of the form HOST:PORT" in refusal(address)


def test_a_closed_port_is_refused():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "nothing answers" in refusal(f"127.0.0.1:{unused.getsockname()[1]}")


def test_a_server_that_is_not_ray_is_refused():
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        output = output_of_joining(f"127.0.0.1:{server.server_port}")
        server.shutdown()
    assert "(from RAY_ADDRESS): what answers there is not a Ray head" in output


def test_a_missing_or_wrong_token_is_named(cluster, tmp_path):
    without = {"HOME": str(tmp_path), "RAY_AUTH_TOKEN": ""}
    assert "has no authentication token" in output_of_joining(cluster.address, **without)
    assert "another authentication token" in output_of_joining(
        cluster.address, RAY_AUTH_TOKEN="0" * 64
    )
    assert "Unset RAY_AUTH_MODE" in output_of_joining(cluster.address, RAY_AUTH_MODE="disabled")


def test_the_advice_for_a_cluster_without_authentication_works():
    with Cluster(nodes=1, variables={"RAY_AUTH_MODE": "disabled"}) as cluster:
        advice = output_of_joining(cluster.address)
        assert advice.endswith("it has authentication off; set RAY_AUTH_MODE=disabled here too.\n")
        assert output_of_joining(cluster.address, RAY_AUTH_MODE="disabled") == "joined\n"


def test_only_the_private_ray_needs_private_names(cluster, monkeypatch):
    for table in ("_QUIETING", "_CONFINING"):
        renamed = {f"{name}_renamed": 0 for name in getattr(private_names, table)}
        monkeypatch.setattr(private_names, table, renamed)
    with connect(cluster.address, None):
        assert ray.get(ray.remote(lambda: 7).remote()) == 7
    monkeypatch.setattr(ray, "init", lambda *_, **__: pytest.fail("Ray was started"))
    with pytest.raises(RunError, match=r"has no ray\._private.*--address"), connect("local", 1):
        pass


def test_one_module_has_all_private_names():
    root = Path(__file__).parents[3]
    sources = [
        path for folder in ("distributed", "launch") for path in (root / folder).rglob("*.py")
    ]
    private = re.compile(r"\bray(\.\w+)*\._[a-z]|\b_temp_dir=")
    assert [path.name for path in sources if private.search(path.read_text())] == [
        "private_names.py"
    ]


def test_a_joined_cluster_outlives_the_connection(cluster):
    assert output_of_joining(cluster.address) == "joined\n"
    with connect("local", 1):  # its token must not linger
        pass
    with connect(cluster.address, None):
        assert [node["NodeID"] for node in ray.nodes() if node["Alive"]] == cluster.ids
    assert not ray.is_initialized()


def test_the_callers_connection_is_used_and_kept(cluster):
    with connect(cluster.address, None):
        job = ray.get_runtime_context().get_job_id()
        with connect(None, 2):
            pass
        assert ray.get_runtime_context().get_job_id() == job
