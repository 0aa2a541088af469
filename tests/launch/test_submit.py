import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.clusters import Cluster

ROOT = Path(__file__).parents[2]


def submit(home, *words, python=(sys.executable,), **variables):
    """Run the script as `ray submit` does: alone, in the head's home."""
    script = shutil.copy(ROOT / "launch" / "submit.py", home)
    return subprocess.run(
        [*python, script, *words],
        cwd=home,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )


@pytest.mark.trial
def test_a_submitted_solve_finds_the_cluster(tmp_path):
    with Cluster(nodes=1) as cluster:
        words = ["solve", "ft06", "--preset", "paper", "--iterations", "2", "--json"]
        done = submit(tmp_path, *words, RAY_TMPDIR=cluster.folder)
        assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["placement"] == "swarms"


def test_a_head_without_swarmshop_says_what_to_do(tmp_path):
    done = submit(tmp_path, "instances", python=(sys.executable, "-I", "-S"))
    assert done.returncode == 1
    assert "has no working swarmshop" in done.stderr
    assert "Traceback" not in done.stderr
