from swarmshop.experiments.summary import summary


def lines(made_up):
    return [" ".join(line.split()) for line in summary(made_up.load())]


def test_variants_are_compared_only_on_the_instances_that_they_share(made_up):
    made_up.add("all", "easy", 101, 103)
    made_up.add("all", "hard", 150)
    made_up.add("few", "easy", 104)
    said = lines(made_up)
    assert "1 of 2 instances" in said[0]
    assert said[2:4] == ["all 1 2 0 2.00 10.00", "few 1 1 0 4.00 10.00"]
    assert "not to be compared" in said[4]
    assert said[6:] == ["all 2 3 0 26.00 10.00", "few 1 1 0 4.00 10.00"]


def test_gaps_are_from_the_best_found_where_none_is_known(made_up):
    for variant, public, own in ("a", 104, 50), ("b", 98, 55):
        made_up.add(variant, "public", public)
        made_up.add(variant, "own", own, best_known=None)
    said = lines(made_up)
    assert said[1:3] == ["a 2 2 0 2.00 10.00", "b 2 2 0 4.00 10.00"]
    assert "(1 of 2 instances)" in said[3]
    assert said[4:] == ["public: a makespan of 98 beats the best known, 100."]


def test_optimal_comes_with_the_warnings_and_a_cost_of_0_with_its_rule(made_up):
    late = {"objective": "tardiness", "warnings": ["A column was left out."]}
    made_up.add("a", "x", 0, status="optimal", **late)
    made_up.add("a", "x", 9, **late)
    said = lines(made_up)
    assert said[1] == "a 1 2 1 50.00 10.00"
    assert "gap of 100 %" in said[3]
    assert "read with warnings" in said[4]
