"""The oracle is the search itself: variants are warned of exactly if their runs are the same."""

from pathlib import Path

import pytest

import swarmshop
from swarmshop.experiments.design.ties import ties
from swarmshop.solver.errors import InputWarning

TWO = {"islands.count": 2, "islands.interval": 2}
FOUR = {"islands.count": 4, "islands.interval": 2}
TOPOLOGY = "islands.topology", "ring", "full"
LATENESS = "communication.write_back.lateness", 0, 1
WRITE_BACK = {"communication.modes": ["write_back"]}
LETTERS = {"communication.modes": ["job_times"]}
URGENT = {"communication.modes": ["context", "diversity"]}
EXAMPLE = Path(__file__).parents[4] / "docs/examples/gossip.py"
STAR, GOSSIP = f"{EXAMPLE}:Star", f"{EXAMPLE}:Gossip"
NEIGHBOURS = "communication.neighbours", "all", "ring"
COUNTED = {"stop.iterations": None, "stop.evaluations": 2 * 4 * 6}


@pytest.mark.parametrize(
    ("common", "sweep", "why"),
    [
        ({}, TOPOLOGY, "one island"),
        ({"islands.count": "auto"}, TOPOLOGY, "one island"),
        (FOUR, TOPOLOGY, None),
        (FOUR | {"islands.interval": 8}, TOPOLOGY, "before its first migration"),
        (FOUR | {"islands.interval": 7}, TOPOLOGY, None),
        (FOUR | COUNTED, TOPOLOGY, "after 2 iterations"),
        (TWO, TOPOLOGY, "link every pair"),
        (TWO, ("islands.topology", "none", "ring"), None),
        (TWO, ("islands.interval", 8, 100), "before its first migration"),
        (TWO | {"islands.topology": "none"}, ("islands.migrants", 1, 3), "topology=none"),
        (TWO, ("islands.delay", 6, 50), "plus islands.delay below 8"),
        (TWO, ("islands.delay", 5, 50), None),
        (FOUR | {"islands.loss": 1}, TOPOLOGY, "no migrant arrives"),
        ({}, ("islands.loss", 0, 0.5), "one island"),
        ({}, ("communication.loss", 0, 0.5), "carries nothing"),
        (WRITE_BACK, ("communication.loss", 0, 0.5), None),
        (WRITE_BACK, NEIGHBOURS, "None of their modes writes letters"),
        (LETTERS, NEIGHBOURS, None),
        (LETTERS | {"communication.loss": 1}, NEIGHBOURS, "no message arrives"),
        (WRITE_BACK, ("communication.delay", 8, 50), "before a delayed message"),
        (WRITE_BACK, ("communication.delay", 6, 50), None),
        (URGENT, ("communication.delay", 1, 3), "are dropped"),
        (URGENT, ("communication.delay", 0, 1), None),
        ({}, ("islands.topology", "ring", STAR), "one island"),
        (FOUR, ("islands.topology", "ring", STAR), None),
        ({"communication.modes": [GOSSIP]}, ("options.Gossip.pull", 0, 1), None),
        ({}, LATENESS, "write_back is not in communication.modes"),
        (WRITE_BACK, LATENESS, None),
        (TWO | {"islands.overrides": [{}, WRITE_BACK]}, LATENESS, None),
        ({}, ("communication.modes", ["turns", "relink"], ["relink", "turns"]), "same settings"),
        ({}, ("swarm.differential.weight", 0.1, 0.9), "not differential"),
        ({}, ("swarm.pso.social", 0.1, 3), None),
        ({}, ("decoder.delay", 0, 1), "parameterized"),
        ({"decoder.kind": "parameterized"}, ("decoder.delay", 0, 1), None),
        ({}, ("tabu.tenure", 1, 9), "Local search is off"),
        ({}, ("rule", "spt", "lpt"), "dispatch"),
        ({"method": "dispatch"}, ("rule", "spt", "lpt"), None),
        ({"method": "dispatch"}, ("swarm.particles", 2, 9), "no swarms"),
    ],
)
def test_a_sweep_is_warned_of_exactly_if_its_runs_are_the_same(common, sweep, why):
    key, *values = sweep
    small = {"preset": "paper", "stop.iterations": 8, "swarm.particles": 6}
    results = [swarmshop.solve("la21", config=small | common | {key: v}) for v in values]
    records = [result.to_dict() for result in results]
    first, second = ([r[k] for k in ("schedule", "diversity", "migrations")] for r in records)
    said = list(ties({str(v): r.config for v, r in zip(values, results, strict=True)}))
    assert (first == second) == bool(why)
    assert len(said) == bool(why)
    assert all(why in warning for warning in said)


def test_the_warning_comes_with_the_plan_and_once_for_a_reason(plan):
    grid = {"swarm.particles": [4, 5], "islands.topology": ["ring", "torus", "full"]}
    with pytest.warns(InputWarning, match="islands.interval below 3.*3 more variants") as said:
        plan("islands.count=4", grid=grid)
    assert len(said) == 1
    assert "'a particles=4 topology=torus'" in str(said[0].message)


def test_a_plug_in_that_writes_no_letters_has_no_use_for_neighbours(plan, write):
    write("lab/own.py", "class Own:\n    send = receive = print")
    with pytest.warns(InputWarning, match="writes letters"):
        plan("communication.modes=[own.py:Own]", grid={"communication.neighbours": ["all", "ring"]})


def test_the_options_of_a_plug_in_that_is_never_called_have_no_effect(plan, write):
    write("lab/own.py", "class Own:\n    def __init__(self, k): self.destinations = print")
    with pytest.warns(InputWarning, match="With one island there is no migration"):
        plan("islands.topology=own.py:Own", grid={"options.Own.k": [1, 2]})
