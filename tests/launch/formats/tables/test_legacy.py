"""What is left out and what is refused, today and under the earlier editions."""

import re

import pytest

from swarmshop import InputError, InputWarning, Instance, solve

PLAIN = "job,machine,duration/A,M,3/A,N,2/B,N,4"
OLD = Instance.from_jobs({"A": [("M", 3), ("N", 2)], "B": [("N", 4)]})


def with_column(heading, cells):
    rows = zip(PLAIN.split("/"), [heading, *cells.split(",")], strict=True)
    return {"Plan": "/".join(map(",".join, rows))}


@pytest.mark.usefixtures("unused_parts")
@pytest.mark.parametrize(
    "sheets",
    [
        with_column("Setup (h)", "1,2,3"),
        with_column("OprSeq", "20,10,10"),
        with_column("Status", "done,,"),
        {"Plan": PLAIN, "Orders": "job,release/A,5/B,0"},
    ],
)
def test_the_old_reading(book, sheets):
    old = book(sheets, legacy=True)
    assert (old.fingerprint, old.names, old.unit) == (OLD.fingerprint, OLD.names, None)
    assert book(sheets, unit="hours").fingerprint != OLD.fingerprint


@pytest.mark.parametrize(
    ("sheets", "part"),
    [
        (with_column("Due", "next week,,"), "column 'Due'"),
        (with_column("Due", "2027-01-05,,"), "column 'Due'"),
        (with_column("Due", "05.01.2027,,"), "column 'Due'"),
        (with_column("Weight", "1,2,"), "column 'Weight'"),
        ({"Plan": PLAIN, "Orders": "job,due/A,soon/B,"}, "column 'due'"),
        ({"Plan": PLAIN, "Orders": "customer,town/Ash,Leeds"}, "sheet 'Orders'"),
        ({"Plan": PLAIN, "Orders": "job,due/A,5/A,6"}, "sheet 'Orders'"),
        ({"Plan": PLAIN, "Sheet2": "machine,group/17,X/18,X"}, "sheet 'Sheet2'"),
    ],
)
def test_what_cannot_change_the_plan_is_left_out(book, sheets, part):
    with pytest.warns(InputWarning, match=f"the {part} is left out: .*row"):
        assert book(sheets).fingerprint == OLD.fingerprint


@pytest.mark.parametrize(
    ("sheets", "cell"),
    [
        (with_column("Setup", "jig 4,,"), "row 2: the set-up time 'jig 4'"),
        (with_column("Wait", "5,tbd,5"), "row 3: the wait 'tbd'"),
        (with_column("Next", "N,store,"), "row 2: 'N'"),
        (with_column("OprSeq", "10,?,10"), "row 3: the step '?'"),
        ({"Plan": PLAIN, "Orders": "job,release/A,soon/B,3"}, "'Orders', row 2: the release"),
        ({"Plan": PLAIN, "Orders": "job,release/A,5/A,6"}, "'Orders', row 3: the job 'A'"),
        ({"Plan": PLAIN, "Machines": "machine/17/18"}, "'Machines', row 2"),
        ({"Plan": PLAIN, "Holidays": "date/2027-01-06"}, "'Holidays', row 2"),
        ({"Plan": PLAIN, "Shifts": "days,from,to/Mon,8,16"}, "'Shifts', row 2"),
        ({"Plan": PLAIN, "Downtime": "machine,form,to/M,0,5"}, "'Downtime', row 1"),
        ({"Plan": PLAIN, "Sheet2": "machine,from,to/M,0,5/N,1,?!"}, "'Sheet2', row 3: the end"),
        ({"Plan": PLAIN, "Changeovers": "from,to,duration/A,B,long"}, "row 2: the duration 'long'"),
    ],
)
def test_a_limit_with_a_bad_cell_is_refused_and_only_edition_2_drops_it(book, sheets, cell):
    with pytest.raises(InputError, match=re.escape(cell)):
        book(sheets)
    with pytest.warns(InputWarning, match="is left out"):
        assert book(sheets, edition=2).fingerprint == OLD.fingerprint


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        (with_column("Due", "next week,,"), {"objective": "tardiness"}, "row 2: the due date"),
        (with_column("Ship", "next week,,"), {"columns": {"due": "Ship"}}, "row 2: the due date"),
        ({"Plan": PLAIN, "Setups": "a,b/c,d"}, {"objective": "changeover"}, "'Setups', row 1"),
        (with_column("Parent", "B,B,A"), {}, "circle"),
        (with_column("Predecessor", ",,Z"), {}, "row 4: 'Z'"),
        (with_column("Fixed start", ",3,4"), {}, "collide"),
        (with_column("Due", ",=1+1,"), {}, "cell D3: .*never calculated"),
        (with_column("Release", "soon,,"), {}, "row 2: the release time 'soon'"),
    ],
)
def test_what_would_make_the_plan_wrong_is_refused(book, sheets, options, message):
    with pytest.raises(InputError, match=message):
        book(sheets, **options)


@pytest.mark.parametrize(
    ("sheets", "objective"),
    [
        (with_column("due", "next week,,"), "tardiness"),
        ({"Plan": PLAIN, "Orders": "what,when/A,5/B,0"}, {"makespan": 1, "late_jobs": 5}),
        ({"Plan": PLAIN, "Setups": "a,b/c,d"}, "changeover"),
    ],
)
def test_solve_refuses_an_objective_that_needs_what_was_left_out(book, sheets, objective):
    with pytest.warns(InputWarning, match="is left out"):
        shop = book(sheets)
    with pytest.raises(InputError, match="needs what was left out"):
        solve(shop, objective=objective, iterations=1)
