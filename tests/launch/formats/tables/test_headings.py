"""A heading is taken only if all its words are understood, and its unit is read rightly."""

from fractions import Fraction

import pytest

from swarmshop import InputError, InputWarning, read
from swarmshop.formats.tables.columns import KINDS, MACHINES, OPERATIONS, SHIFTS
from swarmshop.formats.tables.matching import roles_of

PLAIN = [
    (kind, column.role, spelling)
    for kind in KINDS.values()
    for column in kind.columns
    for spelling in column.headings.replace("|", " ").split()
]


def lengths(shop):
    return [Fraction(int(ticks), shop.resolution) for ticks in shop.duration]


@pytest.mark.parametrize("more", ["{} (max)", "{} [zork]", "{} (min) zork", "zork {}", "{} ($)"])
def test_one_word_that_is_not_understood_spoils_any_heading(more):
    taken = [s for kind, _, s in PLAIN if roles_of([more.format(s)], kind.columns)]
    assert taken == []


def test_each_spelling_is_understood():
    assert [s for kind, role, s in PLAIN if not roles_of([s], [kind.column(role)])] == []


@pytest.mark.parametrize(
    ("kind", "role", "headings"),
    [
        (OPERATIONS, "machine", "Machine(s)|Machine (work centre)|Allowed machines|M|WC"),
        (OPERATIONS, "due", "Deadline (dd/mm/yyyy)|Due date (deadline)|Due (optional)"),
        (OPERATIONS, "duration", "Run (h)|Duration (approx.)|Dauer dk|Duration (working hours)"),
        (OPERATIONS, "per_piece", "Rate (min/pc)|Stückzeit (min/Stk)|Hours per 1,000 pieces"),
        (OPERATIONS, "quantity", "Qty (pcs)|Menge (Stk)|Number of pieces"),
        (OPERATIONS, "wait", "Min wait|wait_min_hours|Minimum lag (h)"),
        (OPERATIONS, None, "Setup %|Setup ID|Quantity (min)|Hours/day|Second machine|MaxWait_min"),
        (OPERATIONS, None, "min/100|Rate ($/h)|Hourly rate|Rate (min)|Speed (m/min)|% complete"),
        (MACHINES, "count", "Number of machines|No. of machines|Machine count"),
        (MACHINES, "efficiency", "Efficiency (%)|efficiency_pct|Eff. factor"),
        (SHIFTS, "days", "Days|Day of week|Working days|Days (Mon-Fri)"),
        (SHIFTS, "break_from", "break_from|Break Start|Lunch start (hh:mm)"),
    ],
)
def test_roles(kind, role, headings):
    for heading in headings.split("|"):
        assert list(roles_of([heading], kind.columns)) == [role] * bool(role), heading


@pytest.mark.parametrize(
    ("heading", "why"),
    [
        *((h, "a longest wait, which is not") for h in ["wait (max)", "max wait", "Allowed wait"]),
        *((h, "a longest wait, which is not") for h in ["lag_max", "qtime", "Wait ≤ (h)"]),
        ("Operator", "a need for people, which is not modelled"),
        ("Fixture", "a need for tools, which is not modelled"),
        ("Setup (per batch)", "work in batches, which is not modelled"),
        ("min/100", "may be for so many pieces, or in fractions"),
        ("Wait (shifts)", r"is not taken for the role wait, as '\(shifts\)' may change"),
    ],
)
def test_what_is_left_out_is_explained_and_gets_no_flag(shop, heading, why):
    with pytest.warns(InputWarning, match=why) as caught:
        found = shop(f"job,machine,duration,{heading}\nA,M,10,30\nA,N,10,\n".encode())
    assert (found.duration.tolist(), found.wait.any()) == ([10, 10], False)
    assert "--column" not in str(caught[0].message)


@pytest.mark.parametrize("heading", ["batch capacity", "capacity", "Max load"])
def test_a_capacity_is_no_count(tables, heading):
    with pytest.warns(InputWarning, match="not modelled|never guessed") as caught:
        assert tables("job,machine,time/A,M,1", machines=f"machine,{heading}/M,2").machines == 1
    assert "--column" not in str(caught[0].message)


@pytest.mark.parametrize(
    ("headings", "cells", "unit", "length"),
    [
        ("Setup (h);Pieces per hour", "1;500", "hours", 3),
        ("Setup (min);Run time (pcs/hr)", "30;400", "minutes", 180),
        ("Setup;rate", "30;4", None, 280),
        ("rate;unit", "300;pcs/h", "hours", Fraction(10, 3)),
        ("Setup (min);Run (min/100 pcs)", "30;12", "minutes", 150),
        ("Setup (min);Minutes per 100", "30;12", "minutes", 150),
        ("Setup (h);Time per piece (min/100)", "1;6", "minutes", 120),
        ("Setup (saat);Time per piece (sn)", "1;2", "seconds", 5600),
        ("Setup (min);per piece;per piece unit", "30;0,5;min/pc", "minutes", 530),
        ("Setup (hour(s));per piece (мин)", "1;2", "minutes", 2060),
    ],
)
def test_rates_and_units(shop, headings, cells, unit, length):
    found = shop(f"job;machine;qty;{headings}\nA;M;1000;{cells}\n".encode())
    assert (found.unit, lengths(found)) == (unit, [length])


def test_words_that_only_look_like_units(tables):
    assert tables("job,machine,Std time/A,M,2", unit="min").duration.tolist() == [2]
    assert tables("job,machine,hours,Min wait/A,M,1,2/A,N,1").wait.tolist() == [2, 0]
    with pytest.warns(InputWarning, match="'lag_max' looks like a longest wait"):
        assert tables("job,machine,time,lag_min,lag_max/A,M,1,2,5/A,N,1").wait.tolist() == [2, 0]
    with pytest.raises(InputError, match="may be in minutes, or be a minimum"):
        tables("job,machine,hours,wait (min),wait (max)/A,M,1,2,5")


def foreign(tables, run, setup, **options):
    columns = {"job": "iş", "machine": "makine", "duration": run, "setup": setup}
    return tables(f"iş,makine,{run},{setup}/A,Torna,30,1", columns=columns, **options)


def test_foreign_units(tables):
    assert foreign(tables, "süre (dk)", "hazırlık (saat)").duration.tolist() == [90]  # noqa: RUF001
    assert foreign(tables, "czas_min", "przezbrojenie_godz").duration.tolist() == [90]
    assert foreign(tables, "muda (xx)", "andaa (xx)").duration.tolist() == [31]
    assert foreign(tables, "muda (xx)", "andaa (h)", unit="min").duration.tolist() == [90]


@pytest.mark.parametrize(("run", "setup"), [("xx", "yy"), ("xx", "h"), ("min", "yy")])
def test_unknown_units_that_differ_are_refused(tables, run, setup):
    with pytest.raises(InputError, match="which is no known unit"):
        foreign(tables, f"muda ({run})", f"andaa ({setup})")


@pytest.mark.parametrize("units", [("xx", "yy"), ("h", "yy")])
def test_unknown_units_in_a_column_are_refused(tables, units):
    with pytest.raises(InputError, match=r"entry \d: the unit '(xx|yy)' of 'time' is not known"):
        tables("job,machine,time,time unit/A,M,1,{}/A,N,2,{}".format(*units))


@pytest.mark.parametrize(
    ("role", "heading"), [("per_piece", "pcs/h"), ("duration", "min/100"), ("rate", "min/pc")]
)
def test_a_flag_cannot_turn_a_rate_over(shop, role, heading):
    with pytest.raises(InputError, match=f"cannot be the {role}"):
        shop(f"job,machine,qty,{heading}\nA,M,9,3\n".encode(), columns={role: heading})


@pytest.mark.parametrize("order", ["order qty", "Qty Required", "Pieces"])
@pytest.mark.parametrize("lot", ["batch size", "Lot size (pcs)"])
def test_a_lot_size_is_the_quantity_only_where_nothing_else_is(tables, order, lot):
    assert tables(f"job,machine,{lot},per piece/A,M,100,2").duration.tolist() == [200]
    with pytest.warns(InputWarning, match="work in batches"):
        beside = tables(f"job,machine,{lot},{order},per piece/A,M,100,300,2")
    with pytest.warns(InputWarning, match="work in batches"):
        apart = tables(f"job,machine,{lot},per piece/A,M,100,2", jobs=f"job,{order}/A,300")
    assert beside.duration.tolist() == apart.duration.tolist() == [600]


def test_a_workbook_with_unknown_headings_is_told_the_cure(book):
    sheets = {"Plan": "JOB,CELL,TO_DO/A,Paint,3/B,Paint,2", "Lists": "Colour,Shade/red,dark"}
    with pytest.raises(InputError, match="--column machine=HEADING --column duration=HEADING"):
        book(sheets)
    shop = book(sheets, columns={"machine": "CELL", "duration": "TO_DO"}, ignore=["Lists"])
    assert shop.duration.tolist() == [3, 2]


@pytest.mark.usefixtures("unused_parts")
def test_what_was_stored_keeps_its_reading(file):
    path = file("job,machine,duration (zork),wait (max),rate/A,M,10,30,2/A,N,10")
    assert read(path, legacy=True).duration.tolist() == [10, 10]
    stored = read(path, edition=2)
    assert (stored.duration.tolist(), stored.wait.tolist()) == ([10, 10], [30, 0])
