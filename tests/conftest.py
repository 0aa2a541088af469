"""What all tests share. `make test` runs a file at a time in each of several processes."""

import secrets
import signal
import subprocess
import sys

import pytest

# Shops whose searches need most of the kernels: for each list, a process compiles them.
KINDS_OF_SHOP = (["ft06", "flexible-20-1"], ["plant-20-1-full"])
WARM_UP = """
import sys, swarmshop
from swarmshop.solver.islands.warmup import warm_up
for name in sys.argv[1:]:
    warm_up() if name == "ft06" else swarmshop.solve(name, iterations=1, placement="local")
"""


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile the kernels once, before the processes start that would each compile their own."""
    if session.config.getoption("numprocesses", None):
        command = [sys.executable, "-P", "-c", WARM_UP]
        for compiler in [subprocess.Popen([*command, *names]) for names in KINDS_OF_SHOP]:
            compiler.wait()  # if it fails, the tests say more


@pytest.fixture(autouse=True, scope="session")
def _no_cluster_of_the_users():
    """Tests leave the user's Ray, token and SLURM allocation alone."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("RAY_ADDRESS", "SLURM_JOB_NUM_NODES"):
            patch.delenv(name, raising=False)
        patch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(32))  # or Ray writes one into the home
        yield


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_as_in_a_terminal():
    """A shell's background job ignores it, and so would every process that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
