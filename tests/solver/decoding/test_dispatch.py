import pytest

from swarmshop import Instance
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from tests import shops

# Job 0 holds machine 0 until all the others wait for it.
QUEUE = Instance.from_jobs(
    [[(0, 9)], [(0, 3), (1, 20)], [(0, 5)], [(0, 2), (1, 4)]], releases=[0, 3, 2, 1]
)


@pytest.mark.parametrize(
    ("rule", "jobs"),
    [("spt", [0, 3, 1, 2]), ("lpt", [0, 2, 1, 3]), ("mwr", [0, 1, 3, 2]), ("fifo", [0, 3, 2, 1])],
)
def test_each_rule_serves_the_queue_in_its_own_order(rule, jobs):
    schedule = shops.schedule_of(QUEUE, dispatch(compile_shop(QUEUE), rule))
    assert [row.job for row in sorted(schedule, key=lambda r: r.start) if row.machine == 0] == jobs


def test_the_random_rule_follows_its_seed():
    shop = compile_shop(shops.messy(1, jobs=9))
    first, again, other = (dispatch(shop, "random", seed).tolist() for seed in (1, 1, 2))
    assert first == again != other
