import numpy as np
import pytest

from swarmshop import InputError, benchmarks, read
from swarmshop.benchmarks.generator import flexible, plant
from swarmshop.cli import main
from tests.oracle import all_plans

PLANT = {"alternative_start", "after", "wait", "due", "weight", "changeovers"}


@pytest.mark.parametrize(
    ("name", "features"),
    [
        ("plant-500-1", PLANT),
        ("plant-500-1-balanced", PLANT),
        ("plant-500-1-breaks", {*PLANT, "calendars"}),
        ("plant-500-1-full", {*PLANT, "calendars", "unbroken", "fixed_start"}),
        ("flexible-200-1", {"alternative_start"}),
        ("flexible-200-1-due", {"alternative_start", "due", "weight"}),
    ],
)
def test_a_name_says_the_size_the_seed_and_the_features(name, features):
    shop = read(name.upper())
    assert (shop.name, shop.operations, shop.features) == (name, int(name.split("-")[1]), features)
    assert shop.fingerprint == read(name).fingerprint != read(name.replace("-1", "-2")).fingerprint


def test_the_smallest_plants_with_every_feature_have_a_schedule():
    for seed in range(30):
        assert all_plans(plant(1 + seed % 5, seed, calendars=True, unbroken=True, fixed=True))


@pytest.mark.parametrize("alternatives", [1, 2, 4, 9])
def test_a_flexible_job_has_a_step_for_each_machine(alternatives):
    machines = flexible(7, 4, alternatives, seed=0).machine.reshape(7, 4, min(alternatives, 4))
    assert (np.sort(machines[:, :, 0]) == np.arange(4)).all()


def test_due_dates_for_a_classic_shop():
    shop = read("LA16-due")
    assert shop.weight.tolist() == [4, 4, 2, 2, 2, 2, 2, 2, 1, 1]
    assert shop.due.tolist() == [sum(job) * 13 // 10 for job in shop.duration.reshape(10, 10)]
    assert (shop.name, shop.known) == ("la16-due", (None, None))


@pytest.mark.parametrize(
    "name",
    ["plant-0-1", "plant-9", "flexible-9-1-full", "flexible-9-1-balanced", "la99-due", "-due"],
)
def test_names_of_nothing(name):
    assert benchmarks.find(name) is None


def test_a_size_past_the_limit_is_refused():
    with pytest.raises(InputError, match="limit"):
        read("plant-999999999-1")


def test_the_list_of_benchmarks_explains_generated_ones(capsys):
    assert main(["instances", "plant-50-1"]) == 2
    assert "plant-OPERATIONS-SEED" in capsys.readouterr().err
