from fractions import Fraction

import pytest

from swarmshop import InputError, InputWarning, Instance
from swarmshop.solver.model.replanning import Planned, replan


def on(*cells, **others):
    rows = [{"job": job, "machine": cell, "duration": 1} for job, cell in enumerate(cells)]
    return Instance.from_tables(rows, **others)


@pytest.mark.parametrize(
    "cell",
    [
        *["M1|M2", "M1; M2", "M1, M2", "M1 or M2", "M1\nM2", "[M1 M2]", "['M1', 'M2']"],
        *["{M1,M2}", "(M1, M2)", ["M1", "M2"], {"M2", "M1"}, "M1|M2|M1"],
    ],
)
def test_a_list_is_a_choice(choices, cell):
    assert choices(on(cell)) == [{"M1": 1, "M2": 1}]


@pytest.mark.parametrize("name", ["Cut/Deburr", "Cut Deburr"])
def test_a_doubtful_list_is_split_only_if_its_parts_are_machines(choices, name):
    assert choices(on(name)) == [{name: 1}]
    assert choices(on(name, "Cut", "Deburr"))[0] == {"Cut": 1, "Deburr": 1}
    declared = on(name, "Cut", machines=[name, "Cut", "Deburr"])
    assert choices(declared)[0] == {name: 1}


def test_a_name_with_a_comma_stays_whole(choices):
    with pytest.warns(InputWarning, match="'Lathe, big' taken as one machine"):
        assert choices(on("Lathe, big")) == [{"Lathe, big": 1}]


def test_groups_and_counts(tables, choices):
    shop = tables(
        "job,step,machine,duration/A,1,lathe,5/A,1,Lathe 2,3/A,2,Cutting,4/A,3,Saw,1",
        machines="machine,group,count/Lathe,,2/Saw,Cutting,1/Laser,Cutting|Marking,/Idle,,",
    )
    assert shop.names.machines == ("Lathe 1", "Lathe 2", "Saw", "Laser", "Idle")
    assert choices(shop) == [{"Lathe 1": 5, "Lathe 2": 3}, {"Saw": 4, "Laser": 4}, {"Saw": 1}]


def test_a_machine_called_like_a_unit(book):
    shop = book({"Plan": "job,machine,time/A,M,1", "Machines": "machine,group,count/M,,/S,,"})
    assert shop.names.machines == ("M", "S")


def test_steps_that_are_names_are_a_choice_only_side_by_side(tables, choices):
    with pytest.warns(InputWarning, match=r"entry 1-2: .* taken as a choice of machines"):
        shop = tables("job,step,machine,time/A,cut,M,1/A,cut,N,2/A,check,O,3/A,cut,N,4")
    assert choices(shop) == [{"M": 1, "N": 2}, {"O": 3}, {"N": 4}]


def test_a_column_of_other_machines(tables, choices):
    shop = tables("job,machine,time,Alt. machine,Alt. time/A,M,1,N,/A,M,2,N,5/A,N,3")
    assert choices(shop) == [{"M": 1, "N": 1}, {"M": 2, "N": 5}, {"N": 3}]


@pytest.mark.parametrize("names", [("M1", "M2"), ("Saw", "Mill")])
def test_a_column_of_times_for_each_machine(shop, choices, names):
    one, two = names
    found = shop(f"Job,Task,{one},{two}/A,cut,3,4/A,drill,-,2/B,cut,5,")
    assert choices(found) == [{one: 3, two: 4}, {two: 2}, {one: 5}]


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ({"machines": "machine/Saw/Lathes"}, "entry 2: .* 'Lathe'. Did you mean 'Lathes'"),
        ({"machines": "machine,count/Saw,1/Lathe,0"}, "entry 2: the group 'Lathe' has no machines"),
        (
            {"machines": "machine,group/Saw,/,Lathe"},
            "'machines', entry 2: the group 'Lathe' has no",
        ),
        ({"machines": "machine,count/Saw,1/Lathe,1.5"}, "entry 2: the count '1.5' is not whole"),
        ({"machines": "machine,count/Saw,1/Lathe,1e9"}, "entry 2: .*limit of 100,000"),
        ({"machines": "machine,count/Saw,1/Lathe,/saw,"}, "entry 3: .*'saw' is on .*entry 1 too"),
        ({"downtime": "machine,from,to/Mill,1,2"}, "'downtime', entry 1: .*no machine .*'Mill'"),
    ],
)
def test_refusals(tables, others, message):
    with pytest.raises(InputError, match=message):
        tables("job,machine,duration/A,Saw,1/A,Lathe,2", **others)


def test_too_many_alternatives_are_refused_before_they_are_made(tables):
    jobs = "/".join(["job,product", *(f"{job},P" for job in range(100))])
    with pytest.raises(InputError, match=r"9,000,000 pairs .* limit"):
        tables("product,machine,duration/P,M,1", jobs=jobs, machines="machine,count/M,90000")


def test_a_list_of_times_beside_a_list_of_machines(tables, choices):
    shop = tables("job,machine,setup,duration/A,M|N,1,3|4/,N M,0|2,5|6/B,M|N,0,7")
    assert choices(shop) == [{"M": 4, "N": 5}, {"N": 5, "M": 8}, {"M": 7, "N": 7}]
    assert shop.job_start.tolist() == [0, 2, 3]


@pytest.mark.parametrize("row", ["M|N,3|4|5", "M|N|O,3|4", "M,3|4", "Lathe 1,3|4"])
def test_lists_of_unlike_lengths_are_refused(tables, row):
    with pytest.raises(InputError, match=r"entry 1.*'3\|4"):
        tables(f"job,machine,duration/A,{row}")


def test_glued_names_are_a_choice_or_a_doubt(choices):
    assert choices(on("T01T02", "T01"))[0] == {"T01": 1, "T02": 1}
    assert choices(on("M1M2", machines=["M1", "M2"])) == [{"M1": 1, "M2": 1}]
    assert choices(on("L1M2", "M1")) == [{"L1M2": 1}, {"M1": 1}]
    for cells in (["T01T02"], ["SawMill", "Saw", "Mill"], ["M1-M3", "M1"]):
        with pytest.warns(InputWarning, match=f"'{cells[0]}' taken as one machine"):
            on(*cells)


@pytest.mark.parametrize("cell", ["M1", "Band saw", "Cutting"])
def test_a_machine_may_have_a_name_beside_its_id(tables, choices, cell):
    machines = "machine_id,machine_name,machine_group/M1,Band saw,Cutting/M2,Drill,Drilling"
    assert choices(tables(f"job,machine,time/A,{cell},5", machines=machines)) == [{"M1": 5}]


LATHES = "machine,work centre/L1,Turning/L2,Turning/S1,Sawing"


def test_a_machine_narrows_its_work_centre(tables, choices):
    rows = "job,Work Center,Machine,time/A,Turning,,1/A,Turning,L2,2/A,Turning,L1|S1,3/A,Sawing,-,4"
    expected = [{"L1": 1, "L2": 1}, {"L2": 2}, {"L1": 3}, {"S1": 4}]
    assert choices(tables(rows, machines=LATHES)) == expected
    with pytest.warns(InputWarning, match="entry 1: the machine is not of this work centre"):
        stray = tables("job,work centre,machine,time/A,Turning,S1,1", machines=LATHES)
    assert choices(stray) == [{"S1": 1}]


def test_work_centres_without_a_table_of_machines(tables, choices):
    with pytest.warns(InputWarning, match="only the machines that other rows name .*'T'"):
        shop = tables("job,work centre,machine,time/A,T,L1,1/A,T,L2,2/A,T,,3/A,Saw,,4")
    assert choices(shop) == [{"L1": 1}, {"L2": 2}, {"L1": 3, "L2": 3}, {"Saw": 4}]


@pytest.mark.parametrize("cells", [("1.2", "0.75"), ("120%", "75 %"), ("120", "75")])
def test_lengths_are_divided_by_the_efficiency(tables, choices, cells):
    machines = "machine,group,efficiency/New,G,{}/Old,G,{}/Usual,G,".format(*cells)
    shop = tables("job,machine,setup,duration,wait/A,G,15,45,9/A,G,0,100", machines=machines)
    expected = [{"New": 50, "Old": 80, "Usual": 60}, {"New": 84, "Old": 134, "Usual": 100}]
    assert (choices(shop), shop.wait.max()) == (expected, 9)


def test_coarse_rounding_is_named(tables):
    machines = "machine,efficiency/M,0.8"
    with pytest.warns(InputWarning, match="adds over a tenth"):
        assert tables("job,machine,hours/A,M,1", machines=machines).duration.tolist() == [2]
    assert tables("job,machine,hours/A,M,1", machines=machines, unit="min").duration[0] == 75


@pytest.mark.parametrize(
    ("column", "cell"), [*(("efficiency", c) for c in ["0", "5", "slow"]), ("status", "so-so")]
)
def test_a_doubtful_efficiency_or_status_is_refused(tables, column, cell):
    with pytest.raises(InputError, match=f"entry 1: the {column} '{cell}'"):
        tables("job,machine,time/A,M,1", machines=f"machine,{column}/M,{cell}")


@pytest.mark.parametrize("state", ["status,running,down", "State,,Out of service", "Active,yes,no"])
def test_a_machine_that_is_down_gets_no_work(tables, best, state):
    machines = "machine,type,{}/C1,CNC,{}/C2,CNC,{}".format(*state.split(","))
    assert best(tables("job,machine,time/A,CNC,6/B,CNC,6", machines=machines)) == 12
    with pytest.raises(InputError, match=r"entry 2: each machine that can do this is down: 'C2'"):
        tables("job,machine,time/A,C1,6/B,C2,6", machines=machines)


def test_a_machine_that_is_down_keeps_its_past(tables, choices):
    machines = "machine,group,status/C1,CNC,up/C2,CNC,down"
    previous = {("A", "1"): ("C2", 0, 6), ("B", "1"): ("C2", 8, 14)}
    rows = "job,step,machine,time/A,1,C2,6/B,1,CNC,6"
    shop = tables(rows, machines=machines, previous=previous, now=7)
    assert choices(shop) == [{"C2": 6}, {"C1": 6}]
    with pytest.warns(InputWarning, match="its machine is down, but it has begun"):
        tables("job,machine,time,started/A,C2,6,0", machines=machines, now=3)


def test_many_rates_are_rounded_up_to_the_second(tables):
    rates = [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59]
    rows = "/".join(["job,machine,qty,pieces per hour", *(f"{r},M,10,{r}" for r in rates)])
    with pytest.warns(InputWarning, match="rounded up to the second"):
        shop = tables(rows)
    assert (shop.duration * 3600 // shop.resolution).tolist() == [-(-36000 // r) for r in rates]


def test_rates_beside_other_times(tables):
    assert tables("job,machine,qty,per piece,rate/A,M,8,2,0/B,M,8,,4").duration.tolist() == [16, 2]
    with pytest.warns(InputWarning, match="added to the duration. If that column is a price"):
        assert tables("job,machine,qty,duration,rate/A,M,8,1,4").duration.tolist() == [3]
    with pytest.raises(InputError, match="entry 2: at a rate of 0"):
        tables("job,machine,qty,setup,rate/A,M,8,1,4/B,M,8,1,0")


def test_work_that_a_plan_could_not_begin_leaves_a_machine_that_is_down(tables, choices):
    def again(cell):
        rows = f"job,step,machine,time,release/A,1,{cell},2,5"
        machines = "machine,group,status/C1,CNC,up/C2,CNC,down"
        shop = tables(rows, machines=machines, previous={("A", "1"): ("C2", 0, 2)}, now=3)
        return replan(shop, [Planned(0, 1, Fraction(0))], Fraction(3))

    assert choices(again("CNC")) == [{"C1": 2}]
    with pytest.raises(InputError, match="has not begun, and its machine is down"):
        again("C2")
