"""Crowded machines. The oracle for their schedules is the decoder that sees every queue whole."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from swarmshop import Instance
from swarmshop.solver.compiled import calendars, plant
from swarmshop.solver.compiled.scores import costs_of, schedule_of, score
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding import backlogs, giffler_thompson, heaps, queues, sequences
from swarmshop.solver.decoding.decoders import Decoder
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.validator import violations
from swarmshop.solver.swarms.positions import priority_lists
from tests.plants import EVERY_OBJECTIVE, FEATURES, messy_plant

TARDINESS = Objective.of("tardiness")


def busy_shop(jobs, machines=1, releases=True):
    """Jobs come twice as fast as they can be served."""
    random = np.random.default_rng(jobs)
    return Instance(
        job_start=np.arange(jobs + 1) * machines,
        machine=np.argsort(random.random((jobs, machines))).ravel(),
        duration=random.integers(1, 1000, jobs * machines),
        release=random.integers(0, 250 * jobs, jobs) * releases,
        machines=machines,
        due=random.integers(0, 400 * jobs, jobs),
        weight=random.integers(1, 10, jobs),
    )


def with_changeovers_and_shifts(instance):
    family = np.arange(instance.alternatives) % 5
    initial = np.full(instance.machines, -1)
    changeovers = Changeovers.from_rules([Rule(-1, ANY, ANY, 200)], family, initial, "abcde")
    shifts = (Calendar(14400, ((0, 12000),)),) * instance.machines
    return replace(instance, changeovers=changeovers, calendars=shifts)


def order_of(shop, how):
    if how in ("atc", "edd", "fifo"):
        return dispatch(shop, how)
    position = np.random.default_rng(0).random((1, len(shop.owner)))
    lists = priority_lists(position, shop.machine_start, has_claims=False)
    orders, _ = Decoder(how).decode(shop, shop.machine_start, lists)
    return orders[0]


def crowd(monkeypatch, room):
    """From now on a machine is crowded if it has more alternatives than this."""
    monkeypatch.setattr(backlogs, "_MOST_UNCROWDED", 0)
    monkeypatch.setattr(backlogs, "_LOOKS", 0)
    monkeypatch.setattr(backlogs, "_LEAST_ROOM", room)


@pytest.mark.parametrize("how", ["non_delay", "direct", "edd"])
@pytest.mark.parametrize("machines", [1, 3])
def test_a_backlog_changes_no_schedule_that_follows_ranks(monkeypatch, how, machines):
    instance = busy_shop(300, machines)
    shop = compile_shop(instance, TARDINESS)
    expected = schedule_of(instance, shop, order_of(shop, how))
    crowd(monkeypatch, 4)
    assert backlogs.is_crowded(shop)
    assert schedule_of(instance, shop, order_of(shop, how)) == expected


def test_a_backlog_finds_the_highest_apparent_cost(monkeypatch):
    shop = compile_shop(busy_shop(300, releases=False), TARDINESS)
    expected = order_of(shop, "atc")
    crowd(monkeypatch, 4)
    assert order_of(shop, "atc").tolist() == expected.tolist()


def test_apparent_cost_still_avoids_changeovers(monkeypatch):
    shop = compile_shop(with_changeovers_and_shifts(busy_shop(900)), TARDINESS)
    whole = costs_of(score(shop, order_of(shop, "atc")))
    crowd(monkeypatch, 64)
    assert costs_of(score(shop, order_of(shop, "atc"))) < 1.05 * whole


@pytest.mark.parametrize("how", ["non_delay", "active", "parameterized", "direct", "atc", "fifo"])
def test_any_crowded_plant_gets_a_feasible_schedule(monkeypatch, how):
    crowd(monkeypatch, 2)
    for seed, objective in enumerate(EVERY_OBJECTIVE * 5):
        instance = messy_plant(seed, set(FEATURES) - {"fixed", "progress"}, operations=30)
        shop = compile_shop(instance, objective)
        assert backlogs.is_crowded(shop)
        assert violations(schedule_of(instance, shop, order_of(shop, how))) == []


@pytest.mark.parametrize("how", ["non_delay", "active", "atc"])
def test_a_crowded_machine_keeps_fixed_starts_clear(monkeypatch, how):
    crowd(monkeypatch, 4)
    fixed_start = np.full(300, -1)
    fixed_start[:10] = 80_000 + 5000 * np.arange(10)
    instance = replace(busy_shop(300), fixed_start=fixed_start)
    shop = compile_shop(instance, TARDINESS)
    assert violations(schedule_of(instance, shop, order_of(shop, how))) == []


def lines_run(work):
    lines = 0

    def count(_frame, event, _argument):
        nonlocal lines
        lines += event == "line"
        return count

    before = sys.gettrace()
    sys.settrace(count)
    try:
        work()
    finally:
        sys.settrace(before)
    return lines


@pytest.mark.parametrize("how", ["non_delay", "parameterized", "direct", "atc"])
@pytest.mark.parametrize("machines", [1, 2])
def test_four_times_the_jobs_take_about_four_times_the_work(monkeypatch, how, machines):
    """The kernels run as plain Python here, so that their lines can be counted."""
    shops = [
        compile_shop(with_changeovers_and_shifts(busy_shop(jobs, machines)), TARDINESS)
        for jobs in (50, 200)
    ]
    crowd(monkeypatch, 4)
    order_of(shops[0], how)  # Loading the other kernels is not to be counted.
    for module in (backlogs, calendars, giffler_thompson, heaps, plant, queues, sequences):
        monkeypatch.setattr(module, "index", int)
    for name, module in list(sys.modules.items()):
        if name.startswith("swarmshop.solver.decoding.") or module in (calendars, plant):
            for key, value in list(vars(module).items()):
                if hasattr(value, "py_func") and key not in ("score", "deadlines"):
                    monkeypatch.setattr(module, key, as_python(value))
    few, many = (lines_run(lambda shop=shop: order_of(shop, how)) for shop in shops)
    assert 3 * few < many < 5 * few


def as_python(kernel):
    """numba reads the fields of a record as attributes, which numpy does only in a recarray."""

    def viewed(part):
        if hasattr(part, "_fields"):
            return type(part)(*map(viewed, part))
        return part.view(np.recarray) if isinstance(part, np.ndarray) and part.dtype.names else part

    if kernel.__name__ in ("giffler_thompson", "direct"):
        return lambda shop, *more: kernel.py_func(viewed(shop), *more)
    return kernel.py_func
