import pytest

from swarmshop import InputError, InputWarning, Instance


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
