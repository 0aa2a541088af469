from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from swarmshop import InputError, Instance
from swarmshop.solver.model.instance import Names

SHOP = Instance.from_jobs([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])


@pytest.mark.parametrize(
    "build",
    [
        lambda: Instance.from_jobs([[("a", 3), ("b", 2.0)], [["b", 4], ["a", Decimal("1.00")]]]),
        lambda: Instance.from_jobs(np.array([[(0, 3), (1, 2)], [(1, 4), (0, 1)]], np.uint8)),
        lambda: Instance.from_jobs(
            zip(*r, strict=True) for r in [[(0, 1), (3, 2)], [(1, 0), (4, 1)]]
        ),
        lambda: Instance.from_arrays([[0, 1], [1, 0]], [[3, 2], [4, 1]]),
        lambda: Instance.from_arrays(1 - np.eye(2), np.array([[3, 4], [2, 1]]).T),
        lambda: replace(SHOP, duration=np.array([1, 4, 2, 3], np.int32)[::-1]),
    ],
)
def test_every_form_gives_the_arrays_that_kernels_need(build):
    shop = build()
    assert shop.fingerprint == SHOP.fingerprint
    for array in (shop.job_start, shop.machine, shop.duration, shop.release):
        assert array.dtype == np.int64
        assert array.flags.c_contiguous


def test_names_releases_and_idle_machines():
    shop = Instance.from_jobs(
        {"gear": [("mill", 1)], "hub": [("saw", 0), ("saw", 2**40)]},
        machines=["saw", "drill", "mill"],
        releases={"hub": 5},
    )
    assert shop.names == (("gear", "hub"), ("saw", "drill", "mill"), None, None)
    assert (shop.machine.tolist(), shop.release.tolist()) == ([2, 0, 0], [0, 5])
    assert shop.describe(2) == "job 'hub', operation 1 on machine 'saw'"


def test_decimals_are_exact():
    times = [0.1 + 0.2, np.float32(0.1), Fraction(1, 8), Decimal("2.50")]
    shop = Instance.from_arrays([[0] * 4], [times], releases=[1])
    assert (shop.decimals, shop.release.tolist()) == (3, [1000])
    assert shop.duration.tolist() == [300, 100, 125, 2500]
    assert shop.time(shop.duration.sum()) == Decimal("3.025")


def test_the_longest_horizons():
    assert Instance.from_jobs([[(0, 2**60)]]).duration[0] == 2**60
    assert Instance.from_jobs([[(0, Decimal("99999999999999.9"))]]).duration[0] == 10**15 - 1


@pytest.mark.parametrize(
    ("jobs", "options", "message"),
    [
        ([], {}, "at least one job"),
        ("ft06", {}, "must be a list"),
        ([[(0, 1)], []], {}, "Job 1 has no operations"),
        ([[0, 1]], {}, "Job 0, operation 0: 0 is not a pair"),
        ([[(0, -1)]], {}, "duration -1 is negative"),
        ([[(0, "3")]], {}, "not a number"),
        ([[(0, float("nan"))]], {}, "not a finite number"),
        ([[(0, 1 / 3), (0, 1)]], {}, "Round the times"),
        ([[(0, 2**60)] * 16], {}, r"2\^60"),
        ([[(0, 10**5000)]], {}, r"2\^60"),
        ([[(0.5, 1)]], {}, "neither a whole number nor a name"),
        ([[([0, 1], 1)]], {}, "flexible job shop"),
        ([[(0, 1), ("a", 1)]], {}, "Use one or the other"),
        ([[(10**9, 1)]], {}, "limit"),
        ([[(2, 1)]], {"machines": 2}, "uses machine 2"),
        ([[("sa", 1)]], {"machines": ["saw"]}, "Did you mean 'saw'"),
        ([[(0, 1)]], {"machines": ["a", "a"]}, "name of its own"),
        ([[(0, 1)]], {"releases": [1, 2]}, "1 jobs, but 2 releases"),
        ([[(0, 1)]], {"releases": {"x": 2}}, "names job 'x'"),
    ],
    ids=range(19),
)
def test_bad_jobs(jobs, options, message):
    with pytest.raises(InputError, match=message):
        Instance.from_jobs(jobs, **options)


def test_tables_of_different_shapes():
    with pytest.raises(InputError, match="Job 0 has 2 machines, but 1 durations"):
        Instance.from_arrays([[0, 1]], [[1]])


@pytest.mark.parametrize(
    "change",
    [
        {"job_start": np.array([0, 4, 4])},
        {"job_start": np.array([0, 2, 3])},
        {"machine": np.array([0, 1, 1, -1])},
        {"duration": np.array([1, 2, 3])},
        {"duration": np.array([1.5, 2, 3, 4])},
        {"duration": np.full(4, 2**62)},
        {"release": np.array([0, -1])},
        {"machines": 1},
        {"decimals": 16},
        {"names": Names(jobs=("only one",))},
    ],
)
def test_an_instance_checks_itself(change):
    with pytest.raises(InputError):
        replace(SHOP, **change)
