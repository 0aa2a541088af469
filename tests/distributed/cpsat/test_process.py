"""The CP-SAT baseline, against published optima and brute force, with real signals."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from swarmshop import benchmarks
from swarmshop.distributed.cpsat import process as cpsat
from swarmshop.distributed.cpsat.process import solve_with_cpsat
from swarmshop.solver.errors import InputError, NoScheduleError
from swarmshop.solver.model.validator import violations
from tests.plants import EVERY_OBJECTIVE, FEATURES, brute_force, messy_plant


def solve(shop, time_limit=600, stop_at=None):
    return solve_with_cpsat(shop, time_limit=time_limit, workers=1, seed=1, stop_at=stop_at)


def children(pid):
    return [child.pid for child in psutil.Process(pid).children()]


@pytest.fixture
def at_first_schedule(monkeypatch):
    """Do something to the solver's process, whose id is passed, once it has found a schedule."""
    others, offer = set(children(os.getpid())), cpsat._Search._offer

    def arrange(act):
        def offer_and_act(self, schedule):
            offer(self, schedule)
            (solver,) = set(children(os.getpid())) - others
            act(solver)

        monkeypatch.setattr(cpsat._Search, "_offer", offer_and_act)

    yield arrange
    assert set(children(os.getpid())) <= others


def test_it_proves_the_optimum_of_ft06():
    outcome = solve(benchmarks.load("ft06"))
    assert violations(outcome.schedule) == []
    assert outcome.schedule.makespan == outcome.lower_bound == outcome.trace[-1].makespan == 55
    assert outcome.stopped_by == "lower_bound"


def test_it_minimises_any_cost_and_then_the_makespan():
    shop, objective = messy_plant(3, set(FEATURES) - {"fixed", "progress"}), EVERY_OBJECTIVE[-1]
    outcome = solve_with_cpsat(
        shop, objective=objective, time_limit=600, workers=2, seed=1, stop_at=None
    )
    assert violations(outcome.schedule) == []
    assert (outcome.cost_bound, outcome.schedule.makespan_ticks) == brute_force(shop, objective)
    assert outcome.trace[-1].cost == objective.cost_ticks(outcome.schedule) == outcome.cost_bound


def test_it_stops_at_the_first_schedule_within_the_target():
    outcome = solve(benchmarks.load("la29"), stop_at=1400)
    assert outcome.stopped_by == "target"
    assert [step.makespan for step in outcome.trace if step.makespan <= 1400] == [
        outcome.schedule.makespan
    ]


def test_the_time_limit_holds_when_the_solver_ignores_it(at_first_schedule, monkeypatch):
    def freeze(solver):
        os.kill(solver, signal.SIGSTOP)
        frozen_at.append(time.monotonic())

    def clock():
        """It starts at the first schedule, however long a busy machine takes to find one."""
        return time.monotonic() - frozen_at[0] if frozen_at else 0.0

    frozen_at = []
    monkeypatch.setattr(cpsat, "time", SimpleNamespace(monotonic=clock))
    at_first_schedule(freeze)
    outcome = solve(benchmarks.load("ft10"), time_limit=2)
    assert outcome.stopped_by == "time_limit"
    assert outcome.lower_bound <= 930 <= outcome.schedule.makespan


def test_ctrl_c_returns_the_best_so_far(at_first_schedule):
    at_first_schedule(lambda _: signal.default_int_handler(signal.SIGINT, None))
    outcome = solve(benchmarks.load("la29"))
    assert outcome.stopped_by == "interrupted"
    assert violations(outcome.schedule) == []


def test_a_dead_solver_is_a_failure_that_keeps_the_best_so_far(at_first_schedule):
    at_first_schedule(lambda solver: os.kill(solver, signal.SIGKILL))
    outcome = solve(benchmarks.load("la29"))
    assert outcome.stopped_by == "failure"
    assert "died" in outcome.failure


def test_no_schedule_in_time_is_an_error():
    with pytest.raises(NoScheduleError, match="no schedule for ta71"):
        solve(benchmarks.load("ta71"), time_limit=1e-6)


def test_a_missing_ortools_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match="pip install ortools"):
        solve(benchmarks.load("ft06"))


def test_the_solver_ends_when_its_parent_is_killed():
    script = (
        "from swarmshop import benchmarks\n"
        "from swarmshop.distributed.cpsat import process as cpsat\n"
        "cpsat._Search._offer = lambda *_: print(flush=True)\n"
        "shop = benchmarks.load('ta21')\n"
        "cpsat.solve_with_cpsat(shop, time_limit=600, workers=1, seed=1, stop_at=None)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        (solver,) = children(parent.pid)
        parent.kill()

    def is_running():
        try:
            return Path(f"/proc/{solver}/cmdline").read_bytes() != b""  # a zombie has none
        except (FileNotFoundError, ProcessLookupError):
            return False

    deadline = time.monotonic() + 60
    while is_running() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running()
