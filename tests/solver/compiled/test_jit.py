"""The kernel cache only saves time: whatever happens to it, the answer is right."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import resource, signal, sys
import numpy as np
from swarmshop.solver.compiled.chance import other_rows
from swarmshop.solver.compiled.cache import CACHE
if sys.argv[1:]:
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
print(other_rows(np.array([[1.0], [2.0]]), np.zeros((2, 1))).tolist())
print(sum(other_rows.stats.cache_hits.values()), CACHE.name)
"""


def run(cache, *words, **variables):
    """How often the cache was used, and its name."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)} | variables
    command = [sys.executable, "-B", "-P", "-c", PROGRAM, *words]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    answer, usage = done.stdout.splitlines()
    assert answer == "[[2.0], [1.0]]"
    return usage.split()


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(tmp_path, suffix):
    run(tmp_path)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    assert [run(tmp_path)[0] for _ in range(2)] == ["0", "1"]


def test_a_disk_that_takes_no_more_is_no_error(tmp_path):
    run(tmp_path, "full")
    assert not list(tmp_path.rglob("*.nbc"))


def test_unlike_processors_keep_their_code_apart(tmp_path):
    assert run(tmp_path)[1] != run(tmp_path, NUMBA_CPU_NAME="generic")[1]
