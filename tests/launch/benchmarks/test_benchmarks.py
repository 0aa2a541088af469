import numpy as np
import pytest

from swarmshop import InputError, benchmarks, read


def test_every_benchmark_is_a_full_shop_within_its_bounds():
    shops = [benchmarks.load(name) for name in benchmarks.names()]
    assert len({shop.fingerprint for shop in shops}) == 162
    for shop in shops:
        routes = shop.machine.reshape(shop.jobs, shop.machines)
        assert (np.sort(routes) == np.arange(shop.machines)).all()
        busiest = np.bincount(shop.machine, shop.duration).max()
        longest = np.bincount(shop.job, shop.duration).max()
        assert max(busiest, longest) <= shop.known.lower <= shop.known.upper


def test_published_figures():
    ft06 = read("ft06")
    assert ft06.machine[:6].tolist() == [2, 0, 1, 3, 5, 4]
    assert ft06.duration[:6].tolist() == [1, 3, 6, 7, 3, 6]
    assert [read(name).known for name in ("ft10", "abz8", "ta41")] == [
        (930, 930),
        (667, 667),
        (1926, 2005),
    ]


@pytest.mark.parametrize(
    ("given", "name"),
    [("LA21", "la21"), ("MT10", "ft10"), ("mt6", "ft06"), ("yn01", "yn1"), ("ta1", "ta01")],
)
def test_spellings(given, name):
    assert read(given).name == name


def test_an_unknown_name():
    with pytest.raises(InputError, match="swarmshop instances"):
        benchmarks.load("la100")
