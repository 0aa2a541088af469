"""What all tests share. `make test` runs a file at a time in each of several processes."""

import secrets
import subprocess
import sys

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile the kernels once, before the processes start that would each compile their own."""
    if session.config.getoption("numprocesses", None):
        code = "from swarmshop.solver.islands.warmup import warm_up; warm_up()"
        subprocess.run([sys.executable, "-P", "-c", code], check=False)  # tests report a failure


@pytest.fixture(autouse=True, scope="session")
def _no_cluster_of_the_users():
    """Tests leave the user's Ray, token and SLURM allocation alone."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("RAY_ADDRESS", "SLURM_JOB_NUM_NODES"):
            patch.delenv(name, raising=False)
        patch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(32))  # or Ray writes one into the home
        yield
