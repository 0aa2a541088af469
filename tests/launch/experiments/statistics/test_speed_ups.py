import csv

import pytest

from swarmshop.experiments.report.page import build
from swarmshop.experiments.statistics.speed_ups import seconds_for, speed_ups

YARDSTICK = {5: 8.0, 20: 4.0, 40: 4.5, 80: 2.0}


@pytest.mark.parametrize(
    ("gap", "seconds", "relation"),
    [
        (9, 5, "under"),
        (8, 5, "about"),
        (6, 10, "about"),
        (4, 20, "about"),
        (3, 40 * 2**0.5, "about"),
        (1, 80, "over"),
    ],
)
def test_each_doubling_of_the_time_gains_alike(gap, seconds, relation):
    assert seconds_for(gap, YARDSTICK) == (pytest.approx(seconds), relation)


def add(made_up, cores, seconds, x, y, *, emulated=True):
    config = {"stop": {"time_limit": seconds, "target": None}, "preset": "memetic"}
    config |= {"emulate": {"cores": cores}, "workers": 1} if emulated else {"workers": cores}
    for instance, makespan in {"x": x, "y": y}.items():
        made_up.add(f"{cores} for {seconds} {emulated}", instance, makespan, config=config)


def test_the_report_has_the_speed_up_of_each_instance(made_up):
    add(made_up, 2, 5, 108, 112)
    add(made_up, 2, 20, 104, 104)
    add(made_up, 1, 5, 109, 113)
    add(made_up, 16, 5, 106, 102)
    add(made_up, 4, 5, 100, 100, emulated=False)
    page = build(made_up.write())
    with (page.parent / "tables/speed-up.csv").open() as file:
        rows = {(row["instance"], row["cores"]): row for row in csv.DictReader(file)}
    found = {key: (row["relation"], float(row["speed_up"])) for key, row in rows.items()}
    assert found == {
        **{(instance, "1"): ("under", 1) for instance in ("all", "x", "y")},
        ("all", "16"): ("about", 4),
        ("x", "16"): ("about", 2),
        ("y", "16"): ("over", 4),
    }
    assert (page.parent / "figures/speed-up.png").exists()
    assert "These variants were emulated" in page.read_text()


def test_one_time_limit_is_no_yardstick(made_up):
    add(made_up, 2, 5, 108, 112)
    add(made_up, 16, 5, 106, 102)
    assert speed_ups(made_up.load()) == []


def test_a_shop_that_all_runs_solve_has_no_speed_up(made_up):
    add(made_up, 2, 5, 100, 112)
    add(made_up, 2, 20, 100, 104)
    add(made_up, 16, 5, 100, 106)
    assert {point.instance for point in speed_ups(made_up.load())} == {None, "y"}
