from swarmshop.experiments.statistics import scaling


def add(made_up, islands, nodes, instance="x", **keys):
    """A run whose makespan spells its size."""
    config = {"preset": "paper", "islands": {"count": islands}, "cluster": {"nodes": nodes}, **keys}
    makespan = 100 * islands + nodes
    made_up.add(str(config), instance, makespan, islands=islands, nodes=nodes, config=config)


def makespans(made_up, size):
    return {
        label: {at: [m for cell in cells for m in cell.costs] for at, cells in line.items()}
        for label, line in scaling.lines(made_up.load(), size).items()
    }


def test_a_line_for_each_group_that_differs_in_nothing_else(made_up):
    for islands in 2, 1:
        add(made_up, islands, 1, placement="swarms", swarm={"particles": 20})
        add(made_up, islands, 1, placement="swarms", swarm={"particles": 40})
    add(made_up, 1, 1, placement="local", swarm={"particles": 20})
    line = {1: [101], 2: [201]}
    assert makespans(made_up, "islands") == {"swarm.particles=20": line, "swarm.particles=40": line}
    assert makespans(made_up, "nodes") == {}


def test_a_grid_of_both_sizes_is_never_averaged(made_up):
    for islands in 4, 8:
        for nodes in 1, 2:
            add(made_up, islands, nodes)
    assert makespans(made_up, "nodes") == {
        "islands=4": {1: [401], 2: [402]},
        "islands=8": {1: [801], 2: [802]},
    }


def test_nodes_that_follow_the_islands_make_one_line(made_up):
    for islands, nodes in (1, 1), (2, 2), (4, 3), (8, 3):
        add(made_up, islands, nodes)
    assert makespans(made_up, "islands") == {
        "preset=paper": {1: [101], 2: [202], 4: [403], 8: [803]}
    }
    assert makespans(made_up, "nodes") == {"preset=paper": {1: [101], 2: [202], 3: [803]}}


def test_runs_count_at_their_own_size_if_it_has_every_instance(made_up):
    for instance, nodes in ("x", 1), ("y", 1), ("x", 3), ("y", 3), ("y", 2):
        made_up.add("a", instance, 100 + nodes, nodes=nodes, config={"preset": "paper"})
    assert makespans(made_up, "nodes") == {"preset=paper": {1: [101, 101], 3: [103, 103]}}


def test_workers_may_grow_with_the_islands_but_a_grid_over_them_is_split(made_up):
    for islands in 1, 2:
        add(made_up, islands, 1, workers=islands, preset="memetic")
        for workers in 1, 2:
            add(made_up, islands, 1, workers=workers)
    labels = ["preset=memetic, workers=varying", *(f"preset=paper, workers={w}" for w in (1, 2))]
    assert makespans(made_up, "islands") == {label: {1: [101], 2: [201]} for label in labels}


def test_variants_that_differ_in_more_than_their_size_make_no_figure(made_up):
    add(made_up, 1, 1, method="swarms")
    add(made_up, 3, 1, method="other")
    assert makespans(made_up, "islands") == {}


def test_a_label_names_a_plug_in_and_not_its_digest(made_up):
    for islands in 1, 2:
        add(made_up, islands, 1, swarm={"move": "pso"})
        add(made_up, islands, 1, swarm={"move": "a.py:A"}, digests={"A": "0f"})
    assert [*makespans(made_up, "islands")] == ["swarm.move=pso", "swarm.move=a.py:A"]
