from swarmshop.experiments.task import rehearsals
from swarmshop.solver.islands.kinds import Kind


def test_a_node_rehearses_each_kind_of_search_once(plan):
    shops = ["ft06", "la01", "plant-40-1", "plant-40-2"]
    made = plan(instances=shops, grid={"swarm.particles": [4, 8]})
    both = rehearsals(made, made)
    arguments = (argument for each in both for argument in getattr(each, "args", ()))
    kinds = dict.fromkeys(argument for argument in arguments if isinstance(argument, Kind))
    assert [kind.is_textbook for kind in kinds] == [True, False]
    one_of_each = plan(instances=["ft06", "plant-40-1"])
    assert list(map(repr, both)) == list(map(repr, rehearsals(one_of_each, one_of_each)))
