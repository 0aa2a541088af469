import numpy as np

from swarmshop.reports.lateness import Delays, late_jobs
from tests.results import list_schedule, messy_schedules, plant_result, shop_of


def test_the_latest_order_comes_first_and_names_those_ahead_of_it():
    routes = [[(0, 5)], [(0, 4)], [(0, 3)], [(0, 2)]]
    schedule = list_schedule(shop_of(routes, due=np.array([5, 8, 12, 0]), unit="hours"))
    assert late_jobs(schedule) == [3, 1]
    assert Delays(schedule).explain(3) == [
        "It is due by the time the plan begins.",
        "12 hours in the queue for machine 0, behind job 0, job 1 and 1 more.",
        "2 hours of work.",
    ]


def test_the_time_of_an_assembly_is_shared_out_along_the_part_that_comes_last():
    paint = 1
    assert Delays(plant_result().schedule).shares(2) == {
        "of work": 60 + 210 + 60,
        "of closed time": 960,
        "of waits between steps": 60,
        "of changeovers": 60,
        "until a step's release, or its fixed or frozen start": 30,
        0: 30,
        paint: 90,
    }


def test_in_any_shop_without_assemblies_the_shares_add_up_to_the_orders_time():
    checked = 0
    for schedule in messy_schedules():
        shop, delays = schedule.instance, Delays(schedule)
        for job in late_jobs(schedule):
            assert delays.explain(job)
            if shop.after is None and not shop.started.any():
                begins = max(shop.release[job], delays.now)
                assert delays.shares(job).total() == schedule.job_ends[job] - begins
                checked += 1
    assert checked > 20
