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
