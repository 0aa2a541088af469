"""A real Ray of several nodes on loopback, for tests.

    with Cluster(nodes=3) as cluster:
        solve(..., config={"cluster.address": cluster.address})   # or --address in a subprocess
        cluster.kill(2)

It lives in a process of its own, so the test's process is a driver like any other.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def other_job(*node_ids):
    """Hold one core on each of these nodes, as another job would. It needs a connection."""
    from ray.util import placement_group, remove_placement_group

    selectors = [{"ray.io/node-id": node} for node in node_ids]
    group = placement_group([{"CPU": 1}] * len(node_ids), bundle_label_selector=selectors)
    try:
        assert group.wait(120)
        yield
    finally:
        remove_placement_group(group)


class Cluster:
    """Node 0 is the head, which drivers attach to. `ids` and `pids` are the nodes' and raylets'."""

    def __init__(self, nodes=2, cores=1, variables=None):
        # As a driver's RAY_TMPDIR, this makes the address 'auto' mean this Ray.
        self.folder = tempfile.mkdtemp(dir="/tmp")
        self._host = subprocess.Popen(
            [sys.executable, "-P", __file__],
            env=os.environ | {"RAY_TMPDIR": self.folder} | (variables or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.ids, self.pids = [], []
        for _ in range(nodes):
            self.add(cores)

    def add(self, cores=1, variables=None):
        """Start one more node, with extra environment variables, and return its index."""
        print(json.dumps([cores, variables or {}]), file=self._host.stdin, flush=True)
        self.address, node_id, pid = json.loads(self._host.stdout.readline())
        self.ids.append(node_id)
        self.pids.append(pid)
        return len(self.ids) - 1

    def kill(self, index):
        """End a node's raylet and workers at once, as a power cut does."""
        self._signal(index, signal.SIGKILL, psutil.STATUS_ZOMBIE)

    def kill_head(self, node_too):
        """End the head's control server, alone or with its node."""
        for process in psutil.Process(self._host.pid).children():
            if process.name() == "gcs_server":
                process.kill()
        if node_too:
            self.kill(0)

    def freeze(self, index):
        """Make a node fall silent with its connections open, as a cut cable does."""
        self._signal(index, signal.SIGSTOP, psutil.STATUS_STOPPED)

    def thaw(self, index):
        raylet = psutil.Process(self.pids[index])
        for process in [raylet, *raylet.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.resume()

    def running(self, task):
        """The worker processes that are busy with a task of this name."""
        found = []
        for pid in self.pids:
            with suppress(psutil.NoSuchProcess):
                for worker in psutil.Process(pid).children():
                    with suppress(psutil.NoSuchProcess):
                        found += [worker] * "".join(worker.cmdline()).startswith(f"ray::{task}")
        return found

    def close(self):
        for index in range(len(self.pids)):
            self.kill(index)
        self._host.communicate()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _signal(self, index, number, status):
        """Returns once the signal has taken effect on the raylet."""
        with suppress(psutil.NoSuchProcess):
            raylet = psutil.Process(self.pids[index])
            for process in [raylet, *raylet.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.send_signal(number)
            wait_for(lambda: raylet.status() in (status, psutil.STATUS_ZOMBIE))


def _host():
    """Start a node for each line of standard input. They all end with this process."""
    from ray import cluster_utils

    from swarmshop.distributed.cluster import embedded, private_names, runtime

    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    cluster = cluster_utils.Cluster(enable_token_auth=os.getenv("RAY_AUTH_MODE") != "disabled")
    with embedded.process_group(os.environ["RAY_TMPDIR"]) as group, private_names.confined(group):
        for line in sys.stdin:
            cores, variables = json.loads(line)
            with runtime.environment(embedded.VARIABLES | variables):
                node = cluster.add_node(
                    num_cpus=cores, include_dashboard=False, dashboard_agent_listen_port=0
                )
            # As `ray start` does, and as discovery expects.
            Path(os.environ["RAY_TMPDIR"], "ray/ray_current_cluster").write_text(cluster.address)
            pid = node.all_processes["raylet"][0].process.pid
            print(json.dumps([cluster.address, node.node_id, pid]), file=replies, flush=True)


if __name__ == "__main__":
    _host()
