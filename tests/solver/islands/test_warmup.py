"""What a search loads, a first solve would compile. So these count loads, with a warm cache."""

import pytest

from tests.try_wheel import first_solves


@pytest.fixture(scope="module")
def solves():
    return first_solves()


def test_no_kernel_is_left_for_after_the_clock_starts(solves):
    assert all(solve["before"] for solve in solves.values())
    assert {name: solve["after"] for name, solve in solves.items() if solve["after"]} == {}


@pytest.mark.parametrize(
    ("kernel", "uses", "does_without"),
    [
        ("round_trips", "sweeps", "small, memetic"),
        ("search", "small, memetic", "small, paper"),
        ("non_delay", "small, paper", "many jobs, paper"),
        ("giffler_thompson", "many jobs, paper", "small, paper"),
        ("fly", "small, paper", "small, memetic"),
        ("kick", "small, cooperative", "small, memetic"),
        ("distances", "small, memetic", "small, paper"),
        ("uniform", "small, paper", "small, dispatch"),
        ("held_releases", "planned again, memetic", "plant, memetic"),
    ],
)
def test_a_search_loads_no_kernel_of_a_part_that_is_off(solves, kernel, uses, does_without):
    assert kernel in solves[uses]["before"]
    assert kernel not in solves[does_without]["before"]


def test_a_plant_has_its_decoder_compiled_once(solves):
    for name in ("plant, memetic", "plant with due dates, memetic"):
        assert solves[name]["before"].count("giffler_thompson") == 1
