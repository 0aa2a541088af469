import warnings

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
    shop = tables(f"{HEAD}/A,1,M,2/A,2,M,9,,{status}/A,3,N,3/B,1,M,7,,{status}")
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


@pytest.fixture
def again(file):
    """The shop at time 5, after a plan in which A ran from 0 to 2 and from 2 to 4."""
    plan = file("job,step,machine,start,end/A,1,M,0,2/A,2,N,2,4/B,1,M,8,9", "plan.csv")

    def of(table, **reading):
        previous = ScheduleFile.of(plan)
        return open_shop(file(table), {"now": "5", **reading}, Objective(), previous=previous)[0]

    return of


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        *(("status", word) for word in ("Not started", "open", "Released", "on hold", "10 - New")),
        ("complete", "no"),
        ("qty complete", "0"),
        ("remaining", "2"),
    ],
)
def test_work_that_has_not_started_overrules_the_plan(again, column, cell):
    table = f"job,step,machine,time,{column}/A,1,M,2,/A,2,N,2,{cell}/B,1,M,1,"
    with pytest.warns(InputWarning, match="is still to do"):
        shop = again(table)
    assert "the tables say that it is still to do" in shop.warnings[-1]
    assert (shop.started.tolist(), shop.as_planned) == ([True, False, False], 1)


def test_what_an_earlier_version_stored_keeps_its_shop(again):
    with pytest.warns(InputWarning, match="read as the earlier version"):
        shop = again("job,step,machine,time,status/A,1,M,2,/A,2,N,2,open/B,1,M,1,", edition=2)
    assert shop.started.tolist() == [True, True, False]


@pytest.mark.parametrize(("status", "expected"), [("released", set()), ("not started", {0, 1})])
def test_an_open_order_may_have_begun(tables, status, expected):
    shop = tables("job,machine,time/A,M,1/A,N,1", jobs=f"job,status/A,{status}")
    assert shop.still_open == expected


def test_a_fixed_start_that_was_missed_is_no_fact(tables, best):
    with pytest.warns(InputWarning, match="its fixed start has passed"):
        shop = tables("job,machine,time,fixed start,status/A,M,2,1,open", now=5)
    assert best(shop) == 7


@pytest.mark.parametrize("between", ["", "/A,2,M,1,9,cancelled"])
def test_done_work_with_no_known_end_waits_from_now(tables, best, between):
    with pytest.warns(InputWarning, match="entry 1: it is done.* its wait counts from --now"):
        assert best(tables(f"{HEAD}/A,1,M,2,72,done{between}/A,3,N,1", now=5)) == 78


def test_a_part_that_is_done_still_has_to_arrive(tables, best):
    with pytest.warns(InputWarning, match="its wait counts from --now"):
        shop = tables(f"{HEAD}/A,1,M,2,7/B,1,N,1", jobs="job,status,parent/A,done,B/B,,", now=5)
    assert best(shop) == 13


@pytest.mark.parametrize(("successor", "end"), [("running,4", 7), ("done", 6)])
def test_a_wait_is_over_once_the_successor_has_started(tables, best, successor, end):
    assert best(tables(f"{HEAD}/A,1,M,2,72,done/A,2,N,2,,{successor}/A,3,N,1", now=5)) == end


PART = "job,step,machine,setup,duration,per piece,qty,qty complete,remaining,status,started"


@pytest.mark.parametrize(
    ("row", "end"),
    [
        ("30,,6,100,20,,started,10", 1480),
        ("30,,6,100,20,,,", 1480),
        ("30,,6,100,20,,released,", 1480),
        ("30,,6,100,20,0,started,10", 1480),  # its hours ran out, but not its pieces
        ("30,,6,100,20,45,started,10", 1045),
        ("30,600,,100,25,,started,10", 1450),
        ("30,50,6,100,20,,started,10", 1530),
        ("30,,0.5,100,21,,started,10", 1039.5),
        ("30,100,,7,1,,started,10", 1086),  # rounded up
        ("30,,6,100,0,,started,10", 1600),
        ("30,,6,100,0,,started,990", 1620),  # it is still being set up
        ("30,600,,,,45,,", 1045),
        ("30,600,,,,900,running,10", 1900),
        ("30,600,,,,0,open,", 1630),
        ("30,,6,100,100,,,", 1001),
    ],
)
def test_what_is_left_runs_from_now_with_no_new_setup(tables, best, row, end):
    warnings.filterwarnings("ignore", "the quantities change nothing")
    assert best(tables(f"{PART}/A,1,M,{row}/B,1,N,,1,,1", now=1000)) == end


def test_what_is_left_pauses_for_downtime(tables):
    shop = tables(f"{PART}/A,1,M,,,1,10,4,,,2", downtime="machine,from,to/M,7,9", now=5)
    assert facts(shop) == {"1": (2, 13)}


@pytest.mark.parametrize("second", ["B,1,M,30,,1,10,6,,started,1", "A,2,N,30,,1,10,6"])
def test_partly_done_work_waits_for_its_machine_and_its_predecessor(tables, best, second):
    with pytest.warns(InputWarning, match="entry 2: it is partly done, and the rest has to wait"):
        shop = tables(f"{PART}/A,1,M,30,,1,10,7,,started,2/{second}", now=5)
    assert best(shop) == 5 + 3 + 4


def test_the_rest_runs_elsewhere_if_the_machine_of_the_plan_is_taken(again, choices):
    head = "job,step,machine,time,remaining,status,started"
    with pytest.warns(InputWarning, match="it is taken to run on 'N'"):
        shop = again(f"{head}/A,1,M|N,9,3,running,/B,1,M,9,,running,4")
    assert (choices(shop)[0], shop.progress.finished.tolist()) == ({"N": 9}, [8, 13])


def test_pieces_of_no_known_quantity_are_refused(tables):
    with pytest.raises(InputError, match="entry 1: some pieces are made, but of how many"):
        tables(f"{PART}/A,1,M,,60,,,20", now=5)
