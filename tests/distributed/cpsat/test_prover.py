"""The prover and its real child process."""

import os
import signal
import sys
import time

import numpy as np
import pytest

from swarmshop import benchmarks
from swarmshop.distributed.cpsat.prover import Prover
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.objective import MAKESPAN
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations


def one_after_another(shop):
    return Schedule(shop, np.cumsum(shop.duration) - shop.duration)


def polls(prover):
    while True:
        time.sleep(0.02)
        yield prover.poll()


@pytest.mark.parametrize("workers", [1, 2])
def test_it_improves_on_an_offer_and_proves_the_optimum(workers):
    shop, best = benchmarks.load("ft06"), None
    with Prover(shop, MAKESPAN, workers=workers, seed=1) as prover:
        prover.offer(one_after_another(shop))
        for bound, found in polls(prover):
            best = found or best
            if bound >= 55:
                break
    assert (bound, best.makespan, violations(best), prover.failure) == (55, 55, [], None)


def test_a_stuck_child_holds_nobody_up_and_ends_with_the_run():
    shop = benchmarks.load("flexible-20000-1")  # more than a pipe holds
    with Prover(shop, MAKESPAN, workers=1, seed=1) as prover:
        os.kill(prover._child.process.pid, signal.SIGSTOP)
        prover.offer(Schedule(shop, np.arange(shop.operations) * 200))
        assert prover.poll() == (0, None)
    assert prover._child.process.poll() is not None


@pytest.mark.parametrize(("name", "cause"), [("ta21", "died"), ("plant-12000-1", "too large")])
def test_a_failure_is_told_and_is_no_error(name, cause, caplog):
    with Prover(benchmarks.load(name), MAKESPAN, workers=1, seed=1) as prover:
        if cause == "died":
            prover._child.process.kill()
        next(news for news in polls(prover) if prover.failure)
    assert cause in prover.failure
    assert prover.failure in caplog.text


def test_a_bound_that_a_schedule_refutes_is_dropped():
    shop = benchmarks.load("ft06")
    with Prover(shop, MAKESPAN, workers=1, seed=1) as prover:
        prover._child._inbox.put(("bound", 1000))
        prover.offer(one_after_another(shop))
        assert prover.poll()[0] == 0
    assert "not used" in prover.failure


def test_a_missing_ortools_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"--prove needs OR-Tools.*`cpsat` extra"):
        Prover(benchmarks.load("ft06"), MAKESPAN, workers=1, seed=1)
