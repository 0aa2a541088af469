from swarmshop.experiments.task import rehearsals


def test_a_node_rehearses_each_kind_of_search_once(plan):
    shops = ["ft06", "la01", "plant-40-1", "plant-40-2"]
    made = plan(instances=shops, grid={"swarm.particles": [4, 8]})
    assert [search.shop.is_textbook for search in rehearsals(made, made)] == [True, False]
