"""Headings, cells and rows that look like something that they are not."""

import pandas as pd
import pytest

from swarmshop import InputError, InputWarning, Instance

HEAD = "job,step,machine,duration"


@pytest.mark.parametrize(
    ("heading", "said"),
    [
        ("duration_std", "or a deviation"),
        ("Move (m)", "may be a distance"),
        ("Length (in)", "may be a distance"),
        ("Due week", "a week of the year"),
        ("per", "does not say what it counts"),
        ("wait (upper)", "a longest wait"),
        ("# setups", "not used: '# setups'"),
    ],
)
def test_a_heading_with_two_meanings_is_left_out(tables, choices, heading, said):
    with pytest.warns(InputWarning, match=said):
        shop = tables(f"job,machine,duration_mean,{heading}/A,M,30,2")
    assert (choices(shop), shop.unit, set(shop.features)) == ([{"M": 30}], None, set())


def test_headings_with_one_reason_share_a_sentence(tables):
    with pytest.warns(InputWarning, match="Each of 'tool', 'jig' looks like a need for tools"):
        tables(f"{HEAD},tool,jig/A,1,M,4,T,J")


@pytest.mark.parametrize("heading", ["# machines", "# of machines"])
def test_a_number_of_machines_is_no_machine(tables, choices, heading):
    shop = tables("job,work centre,duration/A,Mill,6", machines=f"work centre,{heading}/Mill,2")
    assert choices(shop) == [{"Mill 1": 6, "Mill 2": 6}]


def test_a_machine_goes_by_its_bare_id_too(tables, choices):
    shop = tables(f"{HEAD}/A,1,M1,5/B,1,Saw,6", machines="id,name/M1,Saw/M2,Drill")
    assert choices(shop) == [{"Saw": 5}, {"Saw": 6}]


@pytest.mark.parametrize("heading", ["Total qty", "Qty ordered", "WO Qty"])
def test_the_whole_quantity_beats_that_of_a_lot(tables, choices, heading):
    with pytest.warns(InputWarning, match="'Lot qty' looks like work in batches"):
        shop = tables(f"job,machine,Lot qty,{heading},per piece/A,M,100,300,2")
    assert choices(shop) == [{"M": 600}]


@pytest.mark.parametrize("heading", ["time (sec)", "time (min:sec)", "time (mm:ss)"])
def test_a_colon_under_seconds_parts_minutes_from_seconds(tables, choices, heading):
    shop = tables(f"job,machine,{heading}/A,M,1:30")
    assert (choices(shop), shop.unit) == ([{"M": 90}], "seconds")


@pytest.mark.parametrize(("heading", "cell"), [("time (hh.mm)", "1.30"), ("time (hhmm)", "0130")])
def test_hours_and_minutes_are_no_decimal_number(tables, heading, cell):
    with pytest.raises(InputError, match="is no decimal number"):
        tables(f"job,machine,{heading}/A,M,{cell}", columns={"duration": heading})


def test_units_may_hide_in_words_that_are_not_known(tables):
    columns = {"duration": "kesto_tuntia", "setup": "asetus_minuuttia"}
    with pytest.warns(InputWarning, match="no known unit is named in 'kesto_tuntia', 'asetus_"):
        tables("job,machine,kesto_tuntia,asetus_minuuttia/A,M,2,30", columns=columns)


@pytest.mark.parametrize(
    "others",
    [
        {"operations": [{"job": "A", "machine": "M", "duration": 4, "wait": "#N/A"}]},
        {"downtime": [{"machine": "#N/A", "from": 2, "to": 5}]},
        {"machines": [{"machine": "M", "status": "#N/A"}]},
    ],
)
def test_a_failed_look_up_drops_no_limit(others):
    tables = {"operations": [{"job": "A", "machine": "M", "duration": 4}], **others}
    with pytest.raises(InputError, match=r"entry 1: the \w+ '#N/A' is a formula's error"):
        Instance.from_tables(**tables)


def test_edition_2_took_a_failed_look_up_for_an_empty_cell(shop):
    with pytest.warns(InputWarning, match="taken as an empty cell"):
        old = shop(b"job,machine,duration,wait\nA,M,4,#N/A\nA,N,4,3\n", edition=2)
    assert old.wait.tolist() == [0, 3]


@pytest.mark.parametrize("unseen", ["\u200b", "\xad", "\u200e"])
def test_a_mark_that_cannot_be_seen_makes_no_second_machine(tables, unseen):
    rows = f"{HEAD}/A,1,Saw,3/B,1,S{unseen}aw,3"
    with pytest.warns(InputWarning, match="taken to be the same as 'Saw'"):
        assert tables(rows).machines == 1
    assert tables(rows, edition=2).machines == 2


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("release", "01032027"), ("release", "1803888000"), ("release date", "270301")],
)
def test_numbers_that_may_be_dates_are_said(tables, heading, cell):
    with pytest.warns(InputWarning, match="read as times from 0. If they are dates"):
        assert tables(f"{HEAD} (min),{heading}/A,1,M,3,{cell}").release.tolist() == [int(cell)]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (f"{HEAD}/A,1,Lathe & Ann,4/B,1,Mill & Ann,4", "two things at once"),
        (f"{HEAD}/A,1,Lathe with operator,4", "two things at once"),
        (f"{HEAD}/A,1,Lathe;Operator,4/B,1,Mill;Operator,4", "in 2 steps.*`needs`"),
        (f"{HEAD}/A,1,AB,4/B,1,A,4/C,1,B,4", "'AB' taken as one machine"),
        (f"{HEAD},work centre/A,1,1,4,Mill/B,1,1,4,Turn", "several work centres are one each: '1'"),
        (f"{HEAD},part/A,1,M1,3,Frame/A,1,M2,4,Seat", "different parts or routes"),
        (f"{HEAD},route/A,1,M1,3,Main/A,1,M2,4,Spare", "different parts or routes"),
        (f"{HEAD}/A,1,TBD,4/B,1,M,4", "'TBD' taken as the name of a machine"),
        ("job,step,M1,M2/A,1,3,0/A,2,0,0", "entry 1: a machine does in no time"),
        (f"{HEAD},after/A,1,L,3,/A,1,R,4,/A,2,J,1,L", "--same-step parallel"),
    ],
)
@pytest.mark.usefixtures("unused_parts")
def test_machines_that_may_be_something_else_are_said(tables, rows, said):
    with pytest.warns(InputWarning, match=said):
        tables(rows)


def test_a_person_among_nested_alternatives_is_said(shop):
    both = '[{"machine": "Lathe", "duration": 3}, {"machine": "Operator", "duration": 3}]'
    with pytest.warns(InputWarning, match="`needs`"):
        shop(f'{{"A": [{{"resources": {both}}}]}}')


@pytest.mark.usefixtures("unused_parts")
def test_a_row_for_another_component_is_a_repeat_but_a_return_is_not(tables, choices):
    rows = "job,machine,duration,component/A,S,4,Board/A,P,2,Lacquer/A,S,4,{}"
    assert choices(tables(rows.format("Carton"), repeats="merge")) == [{"S": 4}, {"P": 2}]
    assert tables(rows.format("Board"), repeats="merge").operations == 3


def test_a_job_is_not_lost_to_another_with_its_key(shop):
    text = '{"A": [{"machine": "M", "duration": 3}], "A": [{"machine": "N", "duration": 4}]}'
    with pytest.raises(InputError, match="has the key 'A' twice"):
        shop(text)


def test_a_nested_job_without_operations_is_named(shop):
    text = '{"jobs": [{"operations": [{"machine": "M", "duration": 3}]}, {"operations": []}]}'
    with pytest.raises(InputError, match="entry 2 of 'jobs' has no list of operations"):
        shop(text)


def test_short_floats_stay_short_as_categories(choices):
    times = pd.Series([0.5, 0.1], dtype="float32").astype("category")
    frame = pd.DataFrame({"job": ["A", "B"], "machine": "M", "duration": times})
    assert [str(each["M"]) for each in choices(Instance.from_tables(frame))] == ["0.5", "0.1"]
