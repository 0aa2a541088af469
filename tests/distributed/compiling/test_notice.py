import os
import subprocess
import sys

from tests.clusters import Cluster


def notices(*words, **variables):
    command = [sys.executable, "-Pm", "swarmshop", *map(str, words)]
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, check=True
    )
    return done.stderr.count("Compiling")


def test_a_baseline_says_so_only_when_it_compiles(tmp_path):
    words = ("solve", "ft06", "--preset", "dispatch")
    assert [notices(*words, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)] == [1, 0]


def test_an_experiment_and_a_solve_say_when_a_node_compiles(tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text("{instances: [ft06], runs: 1, variants: {rule: {preset: dispatch}}}")
    solve = ("solve", "ft06", "--preset", "paper", "--iterations", "2")
    notices(*solve)  # so that the driver has nothing to compile
    with Cluster(nodes=0) as cluster:
        cluster.add(2, {"NUMBA_CACHE_DIR": str(tmp_path / "cache")})
        address = ("--address", cluster.address)
        assert notices("experiment", study, "--out", tmp_path / "out", *address) == 1
        assert [notices(*solve, "--placement", "islands", *address) for _ in range(2)] == [1, 0]
