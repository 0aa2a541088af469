"""What the bounds make of a feature that came after them."""

import pytest

from swarmshop import Instance
from swarmshop.solver.bounds.cost import cost_bound
from swarmshop.solver.bounds.cpsat.model import ShopModel
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.bounds.refutation import raised_bound
from swarmshop.solver.errors import NoScheduleError
from swarmshop.solver.model.columns import FEATURES, Affects, Feature
from swarmshop.solver.model.objective import MAKESPAN, Objective

FLOW_TIME = Objective.of("flow_time")


@pytest.fixture
def oven(monkeypatch):
    """Three jobs of 5 on one machine, with a new feature. As one batch, they would take 5."""

    def shop_with_batches(can_relax):
        monkeypatch.setitem(FEATURES, "batch", Feature(Affects.MACHINES, can_relax, "batches"))
        shop = Instance.from_jobs([[(0, 5)]] * 3)
        vars(shop)["features"] = frozenset({"batch"})
        return shop

    return shop_with_batches


def test_no_bound_is_claimed_if_it_can_relax_the_shop(oven):
    shop = oven(can_relax=True)
    assert makespan_bound(shop) == 0
    assert raised_bound(shop, 5) == 5
    assert cost_bound(shop, MAKESPAN) == 0
    assert cost_bound(shop, FLOW_TIME) == 0


def test_the_bounds_stand_if_it_only_restricts_the_shop(oven):
    shop = oven(can_relax=False)
    assert makespan_bound(shop) == 15
    assert cost_bound(shop, FLOW_TIME) == 5 + 10 + 15


@pytest.mark.parametrize("can_relax", [True, False])
def test_cpsat_refuses_it_either_way(oven, can_relax):
    with pytest.raises(NoScheduleError, match="shop has batches, which the CP-SAT model does not"):
        ShopModel(oven(can_relax), MAKESPAN)
