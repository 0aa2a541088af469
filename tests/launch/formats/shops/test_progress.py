import pytest

from swarmshop import InputError, InputWarning
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.runs.shops import open_shop
from swarmshop.solver.model.objective import Objective

HEAD = "job,step,machine,hours,wait,status,started,finished"


def facts(shop):
    progress = shop.progress
    spans = zip(progress.started.tolist(), progress.finished.tolist(), strict=True)
    return {shop.names.steps[o]: span for o, span in enumerate(spans) if span[0] >= 0}


@pytest.mark.parametrize("status", ["Cancelled", "canceled", "Done", "90 - Completed"])
def test_work_that_is_over_vanishes_and_its_neighbours_are_joined(tables, best, status):
    shop = tables(f"{HEAD}/A,1,M,2/A,2,M,9,5,{status}/A,3,N,3/B,1,M,7,,{status}")
    assert (shop.names.jobs, shop.names.steps, best(shop)) == (("A",), ("1", "3"), 5)


def test_steps_without_numbers_keep_their_places(tables):
    shop = tables("job,machine,time,OpComplete/A,M,1,true/A,N,2,false/A,M,3,")
    assert shop.names.steps == ("1", "2")


def test_a_whole_job_may_be_over(tables):
    shop = tables("job,machine,time/A,M,1/B,M,2", jobs="job,status/A,closed/B,open/C,cancelled")
    assert shop.names.jobs == ("B",)


def test_done_work_keeps_its_wait_and_its_family(tables, best):
    shop = tables(f"{HEAD}/A,1,M,9,5,done,1,3/A,2,N,1", now=4)
    assert (facts(shop), best(shop)) == ({"1": (1, 3)}, 9)
    rules = "from,to,duration/A,B,6"
    assert best(tables(f"{HEAD}/A,1,M,9,,,,3/B,2,M,1", changeovers=rules, now=4)) == 11


def test_done_work_on_no_known_machine_still_keeps_its_wait(tables, best):
    shop = tables(f"{HEAD}/A,1,M|N,9,5,done,,3/A,2,N,1", now=4)
    assert (shop.operations, best(shop)) == (1, 9)


def test_running_work_pauses_for_downtime(tables, choices):
    rows = f"{HEAD}/A,1,M,3/A,1,N,5,,,2/A,2,M,1"
    shop = tables(rows, downtime="machine,from,to/N,4,10", now=4)
    assert (facts(shop), choices(shop)[0]) == ({"1": (2, 13)}, {"N": 5})


def test_work_that_began_before_time_zero_needs_only_its_rest(tables):
    shop = tables(
        f"{HEAD}/A,1,M,5,,,2027-01-01 14:00/A,2,M,1",
        shifts="days,from,to/Mon-Fri,8,16",
        start="2027-01-04",
        now="2027-01-04 09:00",
    )
    assert facts(shop) == {"1": (0, 11)}


def test_the_previous_plan_tells_what_the_table_leaves_open(file, choices):
    table = file(f"{HEAD}/A,1,M|N,2,1,done/A,2,M|N,4,,running/A,3,M,1")
    plan = file("job,step,machine,start,end/A,1,N,0,2/A,2,N,3,7/A,3,M,7,8", "plan.csv")
    shop, _ = open_shop(table, {"now": "5"}, Objective(), previous=ScheduleFile.of(plan, None))
    assert (facts(shop), choices(shop)[:2]) == ({"1": (0, 2), "2": (3, 7)}, [{"N": 2}, {"N": 4}])


@pytest.mark.parametrize(
    ("rows", "now", "message", "expected"),
    [
        ("A,1,M,2,,on hold", 0, "'on hold' taken as work that is still to do", {}),
        ("A,1,M,2,,running", 5, "entry 1: it is running since no known time", {"1": (5, 7)}),
        ("A,1,M,2,,,1", 5, "entry 1: it should have ended", {"1": (1, 5)}),
        ("A,1,M|N,2,,,4", 5, "entry 1: it is taken to run on 'M'", {"1": (4, 6)}),
        ("A,1,M,2,,,4", None, "Pass --now", {"1": (4, 6)}),
        ("A,1,M,2/A,2,N,2,,,4", 5, "entry 2 has started, but follows", {"2": (4, 6)}),
    ],
)
def test_doubts(tables, rows, now, message, expected):
    with pytest.warns(InputWarning, match=message):
        assert facts(tables(f"{HEAD}/{rows}", now=now)) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [("A,1,M,2,,done", "nothing to plan"), ("A,1,M,2,,,5,3", "entry 1: this ends before it")],
)
def test_refusals(tables, rows, message):
    with pytest.raises(InputError, match=message):
        tables(f"{HEAD}/{rows}")
