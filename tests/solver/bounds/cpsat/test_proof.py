"""Proofs against brute force, from no schedule, a poor one and the best."""

import numpy as np
import pytest

from swarmshop import benchmarks
from swarmshop.solver.bounds.cpsat.model import ShopModel
from swarmshop.solver.bounds.cpsat.proof import Proof
from swarmshop.solver.bounds.cpsat.search import Listener
from swarmshop.solver.errors import NoScheduleError
from swarmshop.solver.model.objective import MAKESPAN
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations
from tests.oracle import all_plans
from tests.plants import EVERY_OBJECTIVE, brute_force, messy_plant


def check_proof(shop, objective, seed):
    found, bounds = [], []
    listener = Listener(found.append, bounds.append)
    proof = Proof(ShopModel(shop, objective), 1 + (seed % 5 == 0), seed, listener)
    if not (plans := all_plans(shop)):
        with pytest.raises(NoScheduleError, match="no schedule keeps"):
            proof.run()
        return
    if seed % 4:
        found.append(Schedule(shop, *map(np.array, plans[seed % len(plans)][:3])))
        proof.offer(found[0])
    proof.run()
    assert violations(found[-1]) == []
    assert max(bounds) == objective.cost_ticks(found[-1]) == brute_force(shop, objective)[0], seed


def test_the_last_bound_is_the_least_cost():
    for seed in range(100):
        shop = messy_plant(seed, operations=5, machines=1 + seed % 3)
        check_proof(shop, EVERY_OBJECTIVE[seed % 7], seed)


def test_a_better_offer_ends_an_attempt_that_would_not_end():
    shop = benchmarks.load("ta21")
    attempts = []

    class Watched(Proof):
        def _attempt(self):
            attempts.append(self._offered[0])
            return super()._attempt() if len(attempts) == 1 else 0

    unreachable = Schedule(shop, np.zeros(shop.operations, np.int64))
    listener = Listener(lambda _: None, lambda _: proof.offer(unreachable))
    proof = Watched(ShopModel(shop, MAKESPAN), 1, 0, listener)
    proof.run()
    assert attempts[1:] == [unreachable.makespan_ticks]
