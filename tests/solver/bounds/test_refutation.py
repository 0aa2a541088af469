from swarmshop import benchmarks
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.bounds.refutation import raised_bound
from swarmshop.solver.model.objective import MAKESPAN
from tests.plants import brute_force, messy_plant


def bound_of(shop):
    return raised_bound(shop, makespan_bound(shop))


def test_it_never_passes_the_optimum():
    raised = 0
    for seed in range(200):
        shop = messy_plant(seed, ["zeros"] * (seed % 2), operations=7)
        assert bound_of(shop) <= brute_force(shop, MAKESPAN)[0], seed
        raised += bound_of(shop) > makespan_bound(shop)
    assert raised >= 5


def test_against_published_makespans():
    shops = [*map(benchmarks.load, benchmarks.span("la01-40") + benchmarks.span("orb01-10"))]
    above = [shop.known.upper - bound_of(shop) for shop in shops]
    assert min(above) == 0
    assert above[:40].count(0) >= 25
