"""What all tests share. `make test` runs a file at a time in each of several processes."""

import secrets
import signal
import subprocess
import sys

import pytest

from swarmshop.distributed.compiling.shipping import COMPILE_EVERYTHING


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile the kernels once, before the processes start that would each compile their own."""
    if session.config.getoption("numprocesses", None):
        command = [sys.executable, "-Pc", COMPILE_EVERYTHING]
        subprocess.run(command, check=False)  # if it fails, the tests say more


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
