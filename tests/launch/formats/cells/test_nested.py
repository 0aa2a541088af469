"""JSON in which jobs hold their operations."""

import json

import pytest

from swarmshop import InputError, InputWarning

ROUTES = [[(0, 3), (1, 2)], [(1, 4), (0, 1)]]
A, B = ([{"machine": m, "duration": t} for m, t in route] for route in ROUTES)


@pytest.fixture
def read(shop):
    return lambda value: shop(json.dumps(value).encode())


@pytest.mark.parametrize(
    "value",
    [
        {"0": A, "1": B},
        [A, B],
        {"A": {"Cut": {"M0": 3}, "Bend": {"M1": 2}}, "B": {"Bend": {"M1": 4}, "Cut": {"M0": 1}}},
        {"jobs": [A, B], "machines": 2},
        {"jobs": {"A": {"tasks": A}, "B": {"tasks": B}}},
        [{"id": "A", "operations": A}, {"id": "B", "operations": B}],
        {"name": "two", "jobs": [{"job_id": 7, "steps": A}, {"job_id": 8, "steps": B}]},
        {"A": [["M0", 3], ["M1", 2]], "B": [["M1", 4], ["M0", 1]]},
    ],
)
def test_jobs_hold_their_routes(read, routes, value):
    assert routes(read(value)) == ROUTES


def test_pairs_of_numbers_are_said_to_begin_with_the_machine(read, routes):
    with pytest.warns(InputWarning, match="a machine and then its duration"):
        assert routes(read(ROUTES)) == ROUTES


@pytest.mark.parametrize(
    "step",
    [
        {"name": "Cut", "alternatives": [{"machine": "M", "time": 3}, {"machine": "N", "time": 5}]},
        {"machines": {"M": 3, "N": 5}},
        [{"machine": "M", "time": 3}, {"machine": "N", "time": 5}],
    ],
)
def test_operations_hold_their_alternatives_and_jobs_their_facts(read, choices, step):
    last = {"machines": {"N": 1}} if "machines" in step else {"machine": "N", "time": 1}
    shop = read({"jobs": [{"name": "A", "due": 9, "operations": [step, last]}]})
    assert choices(shop) == [{"M": 3, "N": 5}, {"N": 1}]
    assert (shop.names.jobs, shop.due.tolist()) == (("A",), [9])


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"machines": [[0, 1], [1, 0]], "times": [[3, 2], [4, 1]]}, "expected 'operations'"),
        ([{"id": "A", "operations": A}, {"id": "A", "operations": B}], "2 jobs are called"),
    ],
)
def test_what_only_looks_like_it_is_refused(read, value, message):
    with pytest.raises(InputError, match=message):
        read(value)
