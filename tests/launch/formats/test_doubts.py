"""Files that could pass for another shop are read rightly, or the doubt is said."""

import pytest

from swarmshop import InputError, InputWarning
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.runs.shops import open_shop
from swarmshop.solver.model.objective import MAKESPAN

HEAD = "job,step,machine,duration"


@pytest.fixture
def again(file):
    def of(table, plan, **reading):
        previous = ScheduleFile.of(file(plan, "plan.csv"))
        return open_shop(file(table), reading, MAKESPAN, previous=previous).instance

    return of


@pytest.mark.parametrize(
    ("heading", "cell", "said"),
    [
        ("Completed", 20, "'Completed' are taken as times"),
        ("Remaining", 3, "'Remaining' are taken as times"),
        ("% complete", 50, "shortens no work"),
        ("Remaining qty", 50, "shortens no work"),
        ("Base Quantity", 100, "divide them by it"),
        ("needs", "Ann", "people or tools, which is not modelled"),
        ("Released", "Y", "not used: 'Released'"),
        ("Started", "no", "not used: 'Started'"),
    ],
)
def test_a_column_in_doubt_is_named(tables, heading, cell, said):
    with pytest.warns(InputWarning) as caught:
        tables(f"job,machine,per piece,qty,{heading}/A,M,1,100,{cell}/B,M,1,100,", now=30)
    assert any(said in str(each.message) for each in caught)


def test_a_person_beside_two_machines_is_named(tables):
    with pytest.warns(InputWarning, match="two things at once is not modelled"):
        tables(f"{HEAD}/A,1,Lathe + Ann,4/B,1,Mill + Ann,4")
    assert tables(f"{HEAD}/A,1,Cut + Fold,4/B,1,Mill,4").machines == 2


def test_refusals_say_how_to_go_on(tables):
    with pytest.raises(InputError, match=r"'unlimited' is not modelled\. Give as many as"):
        tables(f"{HEAD}/A,1,Vendor,4", machines="machine,count/Vendor,unlimited")
    with pytest.raises(InputError, match="pieces an hour the role rate"):
        tables("job,machine,standard,qty/A,M,20,50")


@pytest.mark.parametrize("cells", ["10,2,100,20", "10,2,100,20,running"])
def test_part_made_work_leaves_a_machine_that_is_down(tables, choices, cells):
    rows = f"job,step,machine,setup,per piece,qty,qty done,status/A,1,M,{cells}/A,1,N,15,3,100"
    with pytest.warns(InputWarning, match="down, so the rest moves"):
        shop = tables(rows, machines="machine,status/M,down/N,up", now=5)
    assert choices(shop) == [{"N": 15 + 3 * 80}]


def test_part_made_work_that_may_be_on_a_machine_that_is_down_sets_up_anew(tables, choices):
    rows = "job,step,machine,setup,per piece,qty,qty done/A,1,N|M,10,2,100,20"
    with pytest.warns(InputWarning, match="down, so the rest moves"):
        shop = tables(rows, machines="machine,status/M,down/N,up", now=5)
    assert choices(shop) == [{"N": 10 + 2 * 80}]


def test_running_work_keeps_its_start_when_what_ran_beside_it_is_dropped(again):
    table = "job,step,operation,machine,duration,status/A,10,Sew,N,9,running"
    plan = "job,step,operation,machine,start/A,10 (Cut),Cut,M,0/A,10 (Sew),Sew,N,1"
    assert again(table, plan, now="5").progress.finished.tolist() == [10]


def test_running_work_is_not_taken_to_be_on_a_machine_that_is_down(tables, choices):
    with pytest.warns(InputWarning, match="taken to run on 'N'"):
        shop = tables(f"{HEAD},started/A,1,M|N,9,2", machines="machine,status/M,down/N,up", now=5)
    assert choices(shop) == [{"N": 9}]


def test_a_zone_in_a_plan_is_said(again):
    plan = "job,step,machine,start/A,1,M,2027-03-01T08:00+01:00"
    with pytest.warns(InputWarning, match=r"plan\.csv: time zones"):
        again(f"{HEAD} (min)/A,1,M,4", plan)


def test_jobs_that_are_held_back_are_named_with_a_plan_too(again):
    table = f"{HEAD} (min),release/A,1,M,4,/B,1,N,4,2027-03-09 08:00"
    plan = "job,step,machine,start/A,1,M,2027-03-09 08:00/B,1,N,2027-03-09 08:00"
    with pytest.warns(InputWarning, match="earliest release of the others: 'A'"):
        again(table, plan)


@pytest.mark.parametrize(
    ("rows", "planned", "started"),
    [
        ("A,10,Sew,M|N,9", "A,10 (Cut),Cut,M,20/A,10 (Sew),Sew,N,0", [True]),
        ("A,10,Cut,M|N,9/A,10,Sew,M|N,9", "A,10,Sew,N,0", [False, True]),
    ],
)
@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
def test_work_keeps_its_past_when_what_runs_beside_it_changes(again, rows, planned, started):
    table = f"job,step,operation,machine,duration/{rows}/A,20,Pack,P,1"
    plan = f"job,step,operation,machine,start/{planned}/A,20,Pack,P,30"
    shop = again(table, plan, now="5", same_step="parallel")
    assert shop.started.tolist() == [*started, False]


@pytest.mark.parametrize("unset", ["0", "00000000", "0000-00-00", "1900-01-01 00:00:00.000"])
@pytest.mark.parametrize("date", ["2027-01-04 08:00", "20270104"])
def test_a_date_that_is_not_set_finishes_no_work(tables, unset, date):
    rows = f"{HEAD} (min),actual end/A,1,M,4,{unset}/B,1,M,4,{date}"
    with pytest.warns(InputWarning, match="taken as an empty cell|are read as dates"):
        shop = tables(rows, now="2027-01-05 08:00")
    assert "taken as an empty cell" in shop.warnings[0]
    assert shop.started.tolist() == [False, True]


def test_among_plain_times_work_may_start_at_0(tables):
    shop = tables(f"{HEAD},started/A,1,M,2000,0/B,1,N,4,1000/C,1,N,4,", now=1002)
    assert shop.started.tolist() == [True, True, False]


def test_a_status_that_the_dates_contradict_is_said(tables):
    with pytest.warns(InputWarning, match="has not started, but its other cells"):
        tables(f"{HEAD},status,finished/A,1,M,4,not started,4/B,1,M,4,,", now=5)


@pytest.mark.parametrize("cell", ["Any", "TBD"])
def test_a_machine_that_is_not_assigned_is_any_of_the_work_centre(tables, choices, cell):
    rows = f"job,work centre,machine,duration/A,Turn,{cell},4"
    shop = tables(rows, machines="machine,group/L1,Turn/L2,Turn")
    assert choices(shop) == [{"L1": 4, "L2": 4}]


def test_metres_are_no_minutes(tables, choices):
    with pytest.warns(InputWarning, match=r"not used: 'Length \(m\)'"):
        assert choices(tables("job,machine,Length (m),Time (min)/A,M,100,3")) == [{"M": 3}]


def test_a_tool_grinder_is_a_machine(tables, choices):
    shop = tables(f"{HEAD}/A,1,Tool grinder,4/A,1,Surface grinder,5")
    assert choices(shop) == [{"Tool grinder": 4, "Surface grinder": 5}]
