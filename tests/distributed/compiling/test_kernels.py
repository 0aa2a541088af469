import os
import signal

import psutil
import pytest

from tests.clusters import wait_for

# Root may write anywhere, unless it gives up that capability.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] * (os.geteuid() == 0)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_children_compile_once_and_a_read_only_cache_serves_later_runs(script):
    assert script.run() == {"compiled here": 0, "notices": 1}
    assert len(script.children()) == 2
    assert all(map(is_gone, script.children()))
    for path in [script.cache, *script.cache.rglob("*")]:
        path.chmod(0o555)
    assert script.run(*AS_A_USER) == {"compiled here": 0, "notices": 0}
    assert len(script.children()) == 2


@pytest.mark.parametrize("limit", ["CORES", "USABLE"])
def test_one_core_starts_no_child(script, limit):
    assert script.run(**{limit: "1"}) == {"compiled here": 3, "notices": 1}
    assert not script.children()


def test_without_a_cache_to_write_to_the_process_compiles_and_says_so(script):
    script.cache.mkdir(0o555)
    assert script.run(*AS_A_USER) == {"compiled here": 3, "notices": 1}
    assert not script.children()
    assert not list(script.cache.iterdir())


def test_the_process_compiles_what_its_children_died_of(script):
    assert script.run(IN_CHILD="os.kill(os.getpid(), 9)") == {"compiled here": 3, "notices": 1}
    assert script.children()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_children_end_with_their_parent(script, number):
    parent = script.start(IN_CHILD="time.sleep(1000)")
    wait_for(lambda: len(script.children()) == 2)
    parent.send_signal(number)
    parent.communicate()
    wait_for(lambda: all(map(is_gone, script.children())))
    assert parent.returncode == -number
