from swarmshop.experiments.report import axes


def test_grid_names_stay_distinct_as_labels():
    start = "cooperative communication.modes=[write_back,diversity] "
    ends = [f"islands.topology={shape} islands.interval=5" for shape in ("ring", "torus")]
    names = [start + end for end in ends]
    assert list(axes.short_names(names).values()) == [
        "…topology=ring interval=5",
        "…topology=torus interval=5",
    ]
    alike = ["a x.share=1 y.share=2 z.move=my/own.py:Step", "b"]
    assert axes.short_names(alike)[alike[0]] == "a x.share=1 y.share=2 move=Step"
    for name in names:
        lines = axes.label(name, 34).splitlines()
        assert max(map(len, lines)) <= 34
        assert "".join(lines).replace(" ", "") == name.replace(" ", "")


def test_short_names_are_left_alone():
    names = ["cooperative swarms 1", "cooperative swarms 2"]
    assert list(axes.short_names(names).values()) == names
