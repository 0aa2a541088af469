from itertools import product

import pytest

from swarmshop.experiments.statistics import curves
from swarmshop.experiments.statistics.samples import EVALUATIONS
from swarmshop.experiments.statistics.sweeps import sweeps


def test_a_line_joins_the_variants_that_differ_in_one_key(made_up):
    for size, move in product((5, 20), ("pso", "blend")):
        config = {"swarm": {"particles": size, "move": move}, "tabu.moves": 0}
        name = f"a swarm.particles={size} swarm.move={move} tabu.moves=0"
        made_up.add(name, "x", 100 + size + len(move), config=config)
    made_up.add("rule", "x", 150)
    by_size, by_move = sweeps(made_up.load(), made_up.configs)
    gaps = {name: {x: at.gap for x, at in line.items()} for name, line in by_size.lines.items()}
    assert gaps == {"a swarm.move=pso": {5: 8, 20: 23}, "a swarm.move=blend": {5: 10, 20: 25}}
    assert (by_move.key, by_move.levels["rule"].gap) == ("swarm.move", 50)


def test_an_ecdf_counts_each_pair_of_a_run_and_a_target(made_up):
    made_up.add("a", "x", 100, trace=[(1, 10, 110), (2, 20, 100)])
    made_up.add("a", "x", 105, trace=[(1, 30, 105)])
    curve = curves.ecdf(made_up.load().of("a"), EVALUATIONS, gaps=(0, 5, 10))
    met = dict(zip(curve.x, curve.y * 6 / 100, strict=True))
    assert met == pytest.approx({10: 1, 20: 3, 30: 5, 1000: 5})


def test_in_a_records_curve_every_instance_counts_the_same(made_up):
    for shop, value in ("x", 110), ("x", 130), ("y", 100):
        rows = [{"iteration": 1, "island": n, "value": value + n - 1} for n in (0, 2)]
        made_up.add("a", shop, 100, records={"own": rows, "island.best": rows})
    cells = made_up.load().of("a")
    assert curves.recorded(cells, "own").y.tolist() == [110]
    assert curves.recorded(cells, "island.best").band.tolist() == [[7.5], [12.5]]
