"""The embedded Ray, each time under a driver process of its own."""

import ipaddress
import os
import re
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from swarmshop.distributed.cluster import embedded, runtime
from tests.clusters import wait_for

PRELUDE = """
import os, signal, sys, time
from swarmshop.distributed.cluster.runtime import connect, has_cluster

def pause():
    print("paused", flush=True)
    sys.stdin.readline()
"""


@contextmanager
def driver(script, wrapper=(), **variables):
    """A process with no proxy or Ray variables. It must end without a word on its output."""
    plain = {k: v for k, v in os.environ.items() if "proxy" not in k.lower() and k[:4] != "RAY_"}
    with subprocess.Popen(
        [*wrapper, sys.executable, "-P", "-c", PRELUDE + textwrap.dedent(script)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=plain | variables,
        start_new_session=True,
    ) as process:
        try:
            yield process
            assert process.communicate("\n", timeout=120)[0] == ""
        finally:
            process.kill()


def ray_processes_at_pause(process):
    line = process.stdout.readline()
    assert line == "paused\n", line + process.communicate("\n", timeout=120)[0]
    found = psutil.Process(process.pid).children(recursive=True)
    names = set()
    for child in found:
        with suppress(psutil.NoSuchProcess):
            names.add(child.name())
    assert {"raylet", "gcs_server"} <= names
    return found


def survivors(processes):
    def is_running(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 60
    while (left := list(filter(is_running, processes))) and time.monotonic() < deadline:
        time.sleep(0.1)
    return left


def is_loopback(text):
    address = ipaddress.ip_address(text)
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def test_the_embedded_ray_is_silent_private_and_leaves_nothing(tmp_path):
    script = """
        import ray  # too early for any variable to reach it
        before = dict(os.environ), signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        with connect(None, 3):
            assert has_cluster(None) and ray.cluster_resources()["CPU"] == 3
            assert ray.get(ray.remote(os.getenv).remote("OPENBLAS_NUM_THREADS")) == "1"
            assert ray._raylet.get_authentication_mode() == ray._raylet.AuthenticationMode.TOKEN
            folder = ray._private.worker.global_worker.node.get_session_dir_path()

            @ray.remote
            class Noisy:
                def die(self):
                    print("noise", flush=True)
                    os.kill(os.getpid(), signal.SIGKILL)

            actor = Noisy.remote()
            ray.wait([actor.die.remote()])
            ray.get(ray.remote(lambda: 1).remote())
            with connect(None, 1):
                pass
            assert ray.is_initialized()
            pause()
        assert not ray.is_initialized() and not os.path.exists(folder)
        after = dict(os.environ), signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        assert after == before
    """
    with driver(script, HOME=str(tmp_path)) as process:
        started = ray_processes_at_pause(process)
        hosts = set()
        for each in [psutil.Process(process.pid), *started]:
            with suppress(psutil.NoSuchProcess):
                hosts |= {
                    end.ip for c in each.net_connections() for end in (c.laddr, c.raddr) if end
                }
        assert hosts
        assert all(map(is_loopback, hosts))
    assert list(tmp_path.iterdir()) == []
    assert process.returncode == 0
    assert survivors(started) == []


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_the_embedded_ray_tries_no_outside_address(tmp_path):
    script = """
        with connect(None, 1):
            import ray
            ray.get(ray.remote(lambda: 1).remote())
    """
    trace = tmp_path / "trace"
    strace = ["strace", "-f", "--seccomp-bpf", "-e", "connect,bind,sendto", "-o", trace]
    with driver(script, strace) as process:
        pass
    assert process.returncode == 0
    hosts = set(re.findall(r'(?:inet_addr\(|AF_INET6, )"(.*?)"', trace.read_text()))
    assert hosts
    assert [host for host in hosts if not is_loopback(host)] == []


@pytest.mark.trial
def test_signals_to_the_group_reach_the_drivers_handlers_and_spare_ray():
    script = """
        caught = []
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda number, _: caught.append(number))
        with connect(None, 1):
            import ray

            @ray.remote
            class Keeper:
                def pid(self):
                    return os.getpid()

            keeper = Keeper.remote()
            pid = ray.get(keeper.pid.remote())
            pause()
            assert ray.get(keeper.pid.remote()) == pid
            assert ray.get(ray.remote(lambda: 7).remote()) == 7
        os.kill(os.getpid(), signal.SIGTERM)
        assert sorted(caught) == [signal.SIGINT, signal.SIGTERM, signal.SIGTERM], caught
    """
    with driver(script) as process:
        ray_processes_at_pause(process)
        os.killpg(process.pid, signal.SIGINT)
        os.killpg(process.pid, signal.SIGTERM)
    assert process.returncode == 0


@pytest.mark.trial
def test_ctrl_c_during_the_start_ends_ray_again():
    script = """
        import psutil, ray
        start = ray.init
        ray.init = lambda *a, **k: (os.kill(os.getpid(), signal.SIGINT), start(*a, **k))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            with connect(None, 1):
                sys.exit("the interrupt was lost")
        except KeyboardInterrupt:
            assert not ray.is_initialized() and psutil.Process().children() == []
    """
    with driver(script) as process:
        pass
    assert process.returncode == 0


@pytest.mark.trial
def test_ray_ends_with_a_driver_that_is_killed():
    script = """
        with connect(None, 1):
            import ray
            ray.get(ray.remote(lambda: 1).remote())
            busy = ray.remote(lambda: time.sleep(600)).remote()
            pause()
    """
    with driver(script) as process:
        started = ray_processes_at_pause(process)
        process.kill()
        assert survivors(started) == []


def test_a_process_that_writes_until_it_is_killed_leaves_no_folder(tmp_path):
    logs = tmp_path / "ray" / "logs"
    script = "import os, sys\nwhile True: os.makedirs(sys.argv[1], exist_ok=True)"
    with embedded.process_group(str(logs.parent)) as group:
        writer = subprocess.Popen([sys.executable, "-Pc", script, logs], process_group=group)
        wait_for(logs.exists)
    assert writer.wait() == -signal.SIGKILL
    assert list(tmp_path.iterdir()) == []


def test_asking_for_a_cluster_does_not_import_ray():
    with driver("assert not has_cluster(None) and 'ray' not in sys.modules") as process:
        pass
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("address", "variable", "expected"),
    [("auto", "", True), (None, "auto", True), (None, "", False), ("local", "auto", False)],
)
def test_an_address_overrules_the_variable(monkeypatch, address, variable, expected):
    monkeypatch.setenv("RAY_ADDRESS", variable)
    monkeypatch.delitem(sys.modules, "ray", raising=False)
    assert runtime.has_cluster(address) is expected


@pytest.mark.parametrize(
    ("allocated", "used", "said"), [(3, 0, 1), (3, 2, 1), (3, 3, 0), (1, 0, 0)]
)
def test_an_allocation_that_goes_unused_is_mentioned(monkeypatch, tmp_path, allocated, used, said):
    monkeypatch.setenv("SLURM_JOB_NUM_NODES", str(allocated))
    monkeypatch.setenv("RAY_TMPDIR", str(tmp_path))
    (tmp_path / "ray").mkdir()
    (tmp_path / "ray/ray_current_cluster").write_text("127.0.0.1:9")  # of a Ray that has ended
    lines = []
    runtime.mention_unused(None, used, lines.append)
    expected = f"This SLURM job has 3 nodes, and the run uses {used or 1}"
    assert [line.partition(". ")[0] for line in lines] == [expected] * said
