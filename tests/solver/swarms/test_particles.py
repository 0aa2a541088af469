import numpy as np

from swarmshop.solver.swarms import particles
from swarmshop.solver.swarms.modes.diversity import spread_out


def test_gvp_ranks_each_swarm_greatest_first_with_ties_in_order():
    edges = np.array([0, 1, 4, 24, 124], np.uint32)
    position = np.random.default_rng(0).integers(0, 30, (5, 124)).astype(float)
    for values, ranks in zip(
        position, particles.greatest_value_first(position, edges), strict=True
    ):
        for first, stop in zip(edges[:-1], edges[1:], strict=True):  # noqa: RUF007
            expected = sorted(range(first, stop), key=lambda column: -values[column])
            assert ranks[expected].tolist() == list(range(stop - first))


def test_ranks_stay_within_their_swarm_whatever_a_move_rule_writes():
    position = np.array([[np.nan, 1, np.inf, np.nan, -np.inf, 0]])
    assert particles.greatest_value_first(position, np.array([0, 3, 6], np.uint32)).max() <= 2


def test_the_pso_equations_with_a_speed_limit():
    x, v, pbest = np.array([[0.5, 0.5], [0.0, 0.0]]), np.full((2, 2), 0.1), np.eye(2)
    constants = np.repeat([[0.5], [2.0], [1.0], [0.6]], 2, axis=1)
    particles.fly(x, v, pbest, 1, np.full((4, 2), 0.5), constants)
    assert np.allclose(v, [[0.3, -0.2], [0.05, 0.6]])
    assert np.allclose(x, [[0.8, 0.3], [0.05, 0.6]])


def test_spreading_out_passes_over_the_good_but_close():
    apart = particles.distances(np.array([[0, 1, 2, 3], [1, 0, 2, 3], [3, 2, 1, 0]], np.uint32))
    assert apart[0].tolist() == [0, 2, 8]
    assert spread_out(apart, np.arange(3), 1.0, 2).tolist() == [0, 1]
    assert spread_out(apart, np.arange(3), 3.0, 2).tolist() == [0, 2]
    assert spread_out(apart, np.arange(3), 99.0, 3).tolist() == [0, 2, 1]
