import json
from decimal import Decimal

import pytest

from swarmshop import InputError, InputWarning, read

SMALL = [[(0, 3), (1, 2)], [(1, 4), (0, 1)]]
ROWS = "A,Saw,3/A,Mill,2/B,Mill,4/B,Saw,1"
HEAD = "job,machine,duration"
UNUSED_COLUMNS = pytest.mark.usefixtures("unused_parts")


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{HEAD}/{ROWS}".replace(",", separator)
            for separator in [",", ";", "\t", "|", "  ", ", "]
        ),
        f"Job No.,Work Centre,Processing Time (min)/{ROWS}",
        f"JOB_ID,machineName,duration_h/{ROWS}",
        f"Order,Resource,Hours/{ROWS}",
        f"WO#,Asset,Std Hrs/{ROWS}",
        f"Job,Machine,Run mins/{ROWS}",
        f"Auftrag,Maschine,Dauer/{ROWS}",
        f"Plan for week 3,,/,,/{HEAD}/,,min/{ROWS}/,,/Total,,10",
        f"sep=,/{HEAD}/# rush/{ROWS}",
        f"{HEAD}/A,Saw,3/A,Mill,2/{HEAD}/B,Mill,4/B,Saw,1",
        f"{HEAD}/A,Saw,3/B,Mill,4/A,Mill,2/B,Saw,1",
        f"{HEAD}/A,Saw,3/,Mill,2/B,Mill,4/,Saw,1",
        f"{HEAD}/A,Saw,3 min/A,Mill,2.0/B,Mill,4e0/B,Saw,1min",
        f",{HEAD}/0,A,Saw,3/1,A,Mill,2/2,B,Mill,4/3,B,Saw,1",
        f"{HEAD},step/A,Saw,3,9/B,Saw,1,20/A,Mill,2,10/B,Mill,4,10",
        f"{HEAD},order/A,Saw,3,1/B,Saw,1,2/A,Mill,2,2/B,Mill,4,1",
        f"{HEAD},operation/A,Saw,3,Op9/B,Saw,1,Op10/A,Mill,2,Op10/B,Mill,4,Op9",
        f"{HEAD},operation/A,Saw,3,rough/A,Mill,2,finish/B,Mill,4,rough/B,Saw,1,finish",
        f"{HEAD},task/A,Saw,3,Cut 8/A,Mill,2,Cut 5/B,Mill,4,Cut 8/B,Saw,1,Cut 5",
        f"{HEAD},op/A,Saw,3,J1-1/B,Saw,1,J2-2/A,Mill,2,J1-2/B,Mill,4,J2-1",
        f"{HEAD},step/A,Saw,3,a/B,Saw,1,B/A,Mill,2,b/B,Mill,4,a",
        "| job | machine | time |/|---|---|---|/|A|Saw|3|/|A|Mill|2|/|B|Mill|4|/|B|Saw|1|",
    ],
)
def test_the_same_shop(shop, routes, text):
    found = shop(text)
    assert routes(found) == SMALL
    assert found.names[:2] == (("A", "B"), ("Saw", "Mill"))


@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        (";", ["1,5", "2"], ["1.5", "2"]),
        (";", ["1,250", "2"], ["1.25", "2"]),
        (";", ["1.250", "2,5"], ["1250", "2.5"]),
        (";", ["1.250", "2.5"], ["1.25", "2.5"]),
        (";", ["1 250,5", "0,125"], ["1250.5", "0.125"]),
        (",", ['"1,250"', "2.5"], ["1250", "2.5"]),
        (",", ['"1,250,000"', ".5"], ["1250000", "0.5"]),
        ("\t", ["1.250", "2"], ["1.25", "2"]),
        (",", ["0.30000000000000004", "1"], ["0.3", "1"]),
    ],
)
def test_notations(shop, routes, separator, cells, values):
    rows = [HEAD.split(","), *(["A", "M", cell] for cell in cells)]
    (route,) = routes(shop("/".join(map(separator.join, rows))))
    assert [time for _, time in route] == list(map(Decimal, values))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job;machine;duration/A;M;1.250", "line 2.*decimals or thousands"),
        (f'{HEAD}/A,M,"1,250"', "line 2.*decimals or thousands"),
        (f"{HEAD}/A,M,1,5", "line 2: this row has 4 cells"),
        (f"{HEAD}/A,M,1 h/A,N,5 min/A,M,2", "line 4.*no unit among others. Pass --unit"),
        (f"{HEAD}/A,M,/A,N,1", "line 2: the duration is missing"),
        (f"{HEAD}/A,#REF!,1", "line 2: the machine is missing"),
        (f"{HEAD}/A,M,1/A,N,1/,M,2", "line 4: the job is missing"),
        (f"{HEAD}/A,M,1/A,N", "line 3.*cut short"),
        (f"{HEAD}\nA,M,1\nB".encode(), "line 3.*cut short"),
        (f'{HEAD}/A,M,1/"B,N,2/C,M,1', "line 3: a quotation mark is never closed"),
        (HEAD, "cut short"),
        (f"{HEAD},step/A,M,1,1/A,M,1,1", "line 3: 1 row repeats.* Remove"),
        (f"{HEAD},step/A,M,1,2/A,N,1,/A,O,1,1", "line 3: the step is missing"),
        (f"{HEAD}/A,M,1/A,N,1/B,M + N,1", "line 4.*several machines at once"),
        (f"{HEAD},processing time/A,M,1,2", "could be the duration.*--column duration=duration"),
        ("job,machine,cost/A,M,1", "no column for the duration"),
        ("job,machine,cost/1,1,1/1,2,1", "no column for the duration"),
    ],
)
def test_errors(shop, text, message):
    with pytest.raises(InputError, match=message):
        shop(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD},Priority/A,M,1,9", "not used: 'Priority'.*Add a column 'weight'"),
        (f"{HEAD},Weight (kg)/A,M,1,9", "not used: 'Weight .kg.'"),
        (f"{HEAD},Qty/A,M,1,9", "quantities change nothing.*--column per_piece=duration"),
        (f"{HEAD},notes/A,M,1,rush", "not used: 'notes'"),
        (f"{HEAD},a,b,c,d,e,f,g,i/A,M,1{',1' * 8}", "'a', 'b', 'c', 'd', 'e', 'f', 'g', 'i'"),
        (f"{HEAD},colour/A,M,1,red", "not used: 'colour'"),
        (f"{HEAD}/A,M1 M2,1", "choice of machines"),
        (f"{HEAD},operation/A,M,1,cut/A,N,1,cut", "choice of machines"),
        (f"{HEAD}/A,Saw,1/A,SAW,1", "'SAW' taken to be the same as 'Saw'"),
        (f"{HEAD}/A,M,1/printed on Monday", "line 3: skipped"),
    ],
)
def test_nothing_is_dropped_in_silence(shop, text, message):
    with pytest.warns(InputWarning, match=message):
        assert shop(text).jobs == 1


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Fräse", "cp1252"), ("Токарный станок", "cp1251"), ("旋盤フライス", "cp932")],
)
def test_a_code_page_is_inferred_and_named(shop, name, encoding):
    with pytest.warns(InputWarning, match=encoding):
        assert shop(f"{HEAD}\nA,{name},1\n".encode(encoding)).names.machines == (name,)


def test_one_damaged_byte_does_not_split_a_job(shop):
    data = f"{HEAD}\nGröße,M,1\n".encode() + "Größe,N,1\n".encode().replace("ö".encode(), b"\xf6")
    with pytest.warns(InputWarning, match="UTF-8"):
        assert shop(data).names.jobs == ("Größe",)


def test_a_release_may_stand_once_and_shares_the_ticks(shop):
    found = shop(f"{HEAD},Earliest start/A,M,1,2.25/A,N,1,/B,M,0.5,")
    assert (found.release.tolist(), found.duration.tolist()) == ([225, 0], [100, 100, 50])


def test_numbered_names_keep_their_order(shop):
    assert shop(f"{HEAD}/0,M10,1/1,M2,1").names == (None, ("M2", "M10"), None, None)


def scheduleopt(*rows, **fields):
    data = [dict(zip(["job", "operation", "machine", "duration"], r, strict=True)) for r in rows]
    return {"instance": "x", "jobs": 2, "machines": 3, "data": data, **fields}


JSON_ROWS = [(0, 1, 1, 2), (0, 0, 0, 3), (1, 0, 1, 4), (1, 1, 0, 1)]


def test_json(shop, routes):
    found = shop(json.dumps(scheduleopt(*JSON_ROWS, lower_bound=99)))
    assert (routes(found), found.machines) == (SMALL, 3)
    assert (found.names, found.known) == ((None,) * 4, (None, None))


def test_a_json_collection(file):
    path = file(json.dumps([scheduleopt(*JSON_ROWS), scheduleopt(*JSON_ROWS[1:], instance="y")]))
    assert read(f"{path}:Y").operations == 3


def test_json_keys_that_are_not_modelled(shop):
    with pytest.warns(InputWarning, match="not used: 'setup_times'"):
        shop(json.dumps(scheduleopt(*JSON_ROWS, setup_times=[[0]])))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(scheduleopt(*JSON_ROWS))[:-30], "cut short"),
        (json.dumps(scheduleopt(*JSON_ROWS[:2])), "'jobs' is 2, but the data has 1"),
        (json.dumps(scheduleopt((0, 0, 0, None))), "entry 1: the duration is missing"),
        (json.dumps(scheduleopt((0, 0, 0, True))), "not a number"),
        (json.dumps(scheduleopt(*JSON_ROWS, machines=10**9)), "limit"),
        ('{"schedule": []}', "a schedule, not a shop"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(7),
)
def test_json_errors(shop, text, message):
    with pytest.raises(InputError, match=message):
        shop(text)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD},unit/A,M,2,pcs/A,N,30,kg",
        f"{HEAD},unit/A,M,2,m/A,N,30,m",
        f"{HEAD},size/A,M,2,S/A,N,30,M",
        f"{HEAD},Lead time unit/A,M,2,days/A,N,30,weeks",
        "job,machine,lead,unit,time,unit/A,M,1,h,2,min/A,N,5,min,30,min",
    ],
)
def test_other_columns_of_units_are_passed_over(shop, routes, text):
    with pytest.warns(InputWarning, match="not used"):
        assert routes(shop(text)) == [[(0, 2), (1, 30)]]


@pytest.mark.parametrize(
    ("text", "durations"),
    [
        ("job,machine,hours,note/A,M1,1,5/A,M2,2/A,M2,3,25", [1, 2, 3]),
        ("job,machine,hours,note/A,M1,1,5,/A,M2,2,", [1, 2]),
        ("job,machine,hours,note,remark/A,M1,1,5,20/A,M2,2,20", [1, 2]),
    ],
)
@UNUSED_COLUMNS
def test_unquoted_decimal_commas_are_suspected(shop, text, durations):
    with pytest.warns(InputWarning, match="line 2 is longer than line 3, so '1,5' may have"):
        assert shop(text).duration.tolist() == durations


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD},note/A,M,1,5/A,N,2,",
        f"{HEAD},note/A,M,1,5/A,N,2.5",
        f"{HEAD},release/A,M,1,5/A,N,2",
        f"{HEAD},note,remark/A,M,1,5,rush/A,N,2,7",
        "job;machine;duration;note/A;M;1;5/A;N;2",
    ],
)
@UNUSED_COLUMNS
def test_other_numbers_after_the_duration_are_not_suspected(shop, routes, text):
    assert routes(shop(text))[0][0] == (0, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job;machine;hours/A;M1;1,5/B;M2;1,", "ends in '1,'"),
        (f"{HEAD}/A,M1,1.5/B,M2,1.", "ends in '1.'"),
        (f"{HEAD},release/A,M1,1.5,0/B,M2,1,2.", "ends in '2.'"),
        (f"{HEAD},note/A,M1,1.5,rush/B,M2,1", "is short"),
        ("2 1/0 1.5/0 1.", "ends in '1.'"),
    ],
)
@UNUSED_COLUMNS
def test_a_doubtful_end_is_read_with_a_warning(shop, routes, text, message):
    with pytest.warns(InputWarning, match=f"line 3 {message}.*cut short"):
        assert routes(shop(text.replace("/", "\n").encode()))[1][0][1] == 1


@pytest.mark.parametrize("end", ["1,", "1,see no. 5.", "1.,\n"])
@UNUSED_COLUMNS
def test_an_ordinary_end_gets_no_warning(shop, end):
    assert shop(f"{HEAD},note\nA,M,{end}".encode()).duration.tolist() == [1]


def test_a_named_json_shop_is_read_whatever_the_others_hold(file, routes):
    path = file(json.dumps([scheduleopt((0, 0, 0, None)), scheduleopt(*JSON_ROWS, instance="y")]))
    assert routes(read(f"{path}:y")) == SMALL
    with pytest.raises(InputError, match="entry 1: the duration is missing"):
        read(f"{path}:x")


@pytest.mark.parametrize("format", [None, "table"])
@pytest.mark.parametrize("in_workbook", [False, True])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Job,Cell,Load/A,M,2",
            "'Job', 'Cell', 'Load' .* --column machine=HEADING --column duration=HEADING",
        ),
        (
            "Job,Cell,Load/1,1,2/1,2,3",
            "'Job', 'Cell', 'Load' .* --column machine=HEADING --column duration=HEADING",
        ),
        ("Plan/WO#,Seq,Cell,Load,Qty/A,1,M,2,5", "'WO#', .* for the machine or the duration"),
        ("Job,Machine,Load,Qty,Due/A,M,2,5,9", "'Due' .* --column duration=HEADING"),
        ("Ticket,Cell,Load/A,M,2", "'Ticket', .* --column job=HEADING"),
        ("Dear Ann, Bob, and Cy/here is the job", "found no shop"),
    ],
)
def test_unknown_headings_are_listed_with_what_to_rename(shop, text, message, in_workbook, format):
    sheets = {"Plan": [line.split(",") for line in text.split("/")]}
    with pytest.raises(InputError, match=message):
        shop(sheets if in_workbook else text, format=format)
