"""Rows that share a step, rows that repeat, and the account of all rows."""

import pytest

import swarmshop
from swarmshop import InputError, InputWarning, Instance

CHAIR = "job,step,operation,machine,duration/A,1,Cut,Saw,30/A,1,Sew,Sewing,50/A,2,Fit,Bench,10"
SANDING = "order,operation,machine,duration/1,Sand,S,4/1,Sand,S,4/1,Sand,S,4/2,Sand,S,3"


def test_different_operations_of_one_step_are_a_choice_with_a_warning(tables, best):
    advice = "in 2 steps, .* 'Cut', 'Sew' on .*--same-step parallel.*--same-step choice"
    with pytest.warns(InputWarning, match=advice):
        shop = tables(f"{CHAIR}/B,5,Cut,P,1/B,5,Glue,Q,1")
    assert (best(shop), shop.account) == (40, {"operations": 3, "alternatives": 2})
    assert best(tables(CHAIR, same_step="choice")) == 40
    assert best(tables(CHAIR, same_step="parallel")) == 60


@pytest.mark.usefixtures("unused_parts")
def test_a_description_tells_rows_of_one_operation_number_apart(tables, best):
    rows = "job,operation no,description,machine,time/A,10,Cut,M1,3/A,10,Sew,M2,5/A,20,Fit,M3,1"
    with pytest.warns(InputWarning, match=r"such as 'Cut', 'Sew'|not used"):
        assert "--same-step parallel" in tables(rows).warnings[-1]
    assert best(tables(rows, same_step="parallel")) == 6


def test_parallel_operations_keep_their_own_alternatives_and_their_place(tables, best, choices):
    rows = f"{CHAIR}/A,1,Sew,Sewing 2,45/A,0,Pick,Store,5/A,2,Pack,Bench,1"
    shop = tables(rows, same_step="parallel")
    assert choices(shop)[2] == {"Sewing": 50, "Sewing 2": 45}
    assert shop.names.steps == ("0", "1 (Cut)", "1 (Sew)", "2 (Fit)", "2 (Pack)")
    assert best(shop) == 5 + 45 + 10 + 1


@pytest.mark.parametrize(
    "rows",
    [
        "job,step,machine,duration,after/A,1,Left,4/A,1,Right,9/A,2,Join,3,Left;Right/A,3,Paint,1",
        "job,step,operation,machine,duration,after/A,1,a,M,4/A,1,b,N,9/A,2,c,M,3,a + b/A,3,d,N,1,c",
        "job,step,machine,duration,after/A,1,L,4/A,1,R,9/A,2,J,4,L/A,2,K,4,R/A,3,P,0,J|K",
    ],
)
def test_rows_that_are_each_a_predecessor_are_parallel_unasked(tables, best, rows):
    assert best(tables(rows)) == 13
    assert best(tables(rows, same_step="choice")) == 8


def test_one_predecessor_does_not_make_them_parallel(tables, best):
    with pytest.warns(InputWarning, match="'Left', 'Right'"):
        shop = tables("job,step,machine,duration,after/A,1,Left,4/A,1,Right,9/A,2,Join,3,Left")
    assert best(shop) == 7


@pytest.mark.parametrize(
    "rows",
    [
        "job,step,operation,resource,duration/A,1,Grind,Grinder 1,4/A,1,Grind,Operator,1",
        "job,step,operation,resource,duration/A,1,Grind,Grinder 1,4/A,1,Grind,Anna,4",
        "job,step,resource,duration/A,1,M1,4/A,1,W1,4",
        "job,step,resource,duration/A,1,Press,4/A,1,Fixture 7,4",
    ],
)
def test_a_person_or_a_tool_among_the_rows_is_said(tables, rows):
    with pytest.warns(InputWarning, match="in 1 step, .*choice of machines.*`needs`") as said:
        assert tables(rows).operations == 1
    assert "--same-step" not in str(said[0].message)
    assert said[0].filename.endswith("conftest.py")


def test_like_machines_are_a_choice_in_silence(tables):
    assert tables("job,step,machine,duration/A,1,Lathe 1,4/A,1,Big lathe,4").operations == 1
    machines = "machine,group/Haas,Mills/Mazak,Mills"
    assert not tables(
        "job,step,machine,duration/A,1,Haas,4/A,1,Mazak,4", machines=machines
    ).warnings


def test_repeats_are_counted_or_merged(tables, best):
    with pytest.warns(InputWarning, match="entry 2-3: 2 rows repeat .*--repeats merge"):
        shop = tables(SANDING)
    assert (best(shop), shop.account) == (15, {"operations": 2, "repeats": 2})
    shop = tables(SANDING, repeats="merge")
    assert (best(shop), shop.account) == (7, {"operations": 2, "merged": 2})


def test_a_route_for_each_component_is_merged_but_a_second_visit_is_not(tables, routes):
    twice = "job,part,machine,duration/A,x,M,1/A,x,N,2/A,y,M,1/A,y,N,2/B,x,M,1/B,x,N,2/B,x,M,1"
    assert routes(tables(twice, repeats="merge")) == [[(0, 1), (1, 2)], [(0, 1), (1, 2), (0, 1)]]


def test_repeats_with_one_step_number_are_refused_with_the_cure(tables, best):
    rows = "job,step,machine,duration/A,1,M,4/A,1,N,3/A,1,M,4/A,2,M,1"
    with pytest.raises(InputError, match=r"entry 3: 1 row repeats .*--repeats merge"):
        tables(rows)
    assert best(tables(rows, repeats="merge")) == 4


def test_every_row_is_accounted_for(tables):
    operations = "product,step,machine,duration/P,1,M,1/P,1,N,2/P,2,M,1/Q,1,M,1/Total,,,5"
    with pytest.warns(InputWarning, match="products that no job names"):
        shop = tables(operations, jobs="job,product/A,P/B,P")
    assert shop.account == {"routing_steps": 2, "alternatives": 1, "unused": 1, "skipped": 1}
    shop = tables("job,machine,duration,status/A,M,1,done/A,N,1,cancelled/A,M,2,")
    assert shop.account == {"operations": 1, "finished": 1, "cancelled": 1}


@pytest.mark.parametrize("argument", ["same_step", "repeats"])
def test_an_unknown_way_is_refused(argument):
    with pytest.raises(InputError, match="is 'yes', but must be"):
        Instance.from_tables([{"job": 1, "machine": 1, "duration": 1}], **{argument: "yes"})


@pytest.mark.parametrize(("left", "right"), [("Left", "Right"), ("2", "7")])
def test_predecessors_may_be_stations(tables, best, left, right):
    rows = f"Cab,1,{left},4/Cab,1,{right},9/Cab,2,Join,3,{left};{right}"
    assert best(tables(f"job,sequence,station,time,predecessor_stations/{rows}")) == 12


@pytest.mark.parametrize("end", ["9999-12-31", "31.12.9999 23:59"])
def test_downtime_may_be_for_good(tables, choices, end):
    def shop(machines, since):
        downtime = f"machine,from,to;M,2027-03-01,2027-03-01 01:00;Old,{since},{end}"
        rows = f"job,machine,duration (min)/A,M,40/B,{machines},5"
        return tables(rows, downtime=downtime.replace(";", "/"), start="2027-03-01")

    assert choices(shop("M|Old", "2027-03-01"))[1] == {"M": 5}
    with pytest.raises(InputError, match="entry 2: each machine that can do this is down: 'Old'"):
        shop("Old", "2027-02-01")
    with pytest.warns(InputWarning, match="entry 2: this downtime is for good"):
        early, late = shop("M|Old", "2027-03-01 00:04"), shop("M|Old", "2027-03-01 00:05")
    assert [swarmshop.solve(each, iterations=3).makespan for each in (early, late)] == [105, 100]
