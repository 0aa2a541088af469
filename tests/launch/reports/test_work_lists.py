"""What is handed out, from the files of a shop to the workbook and back."""

import csv
from datetime import datetime

import pytest
from openpyxl import load_workbook

from swarmshop import InputError, read, solve
from swarmshop.cli import main
from swarmshop.formats.schedules import read_schedule

NASTY = ["=1+1", "<r><t>x</t></r>", "</script><b>", "007"]
TABLES = {
    "operations": [
        ["product", "step", "machine", "per piece (min)", "fixed start", "Program", "Unit"],
        ["Pin", 10, "Saw", 6, "", NASTY[0], "pcs"],
        ["Pin", 10, "Old saw", 600, "", "by hand", "pcs"],
        ["Pin", 20, "Booth", 30, "", NASTY[1], "pcs"],
        ["Lid", 10, "Booth", 60, "2027-03-05 06:00", NASTY[3], "kg"],
    ],
    "jobs": [
        ["job", "product", "quantity", "release", "due", "Customer"],
        ["A", "Pin", 20, "2027-03-05 06:00", "2027-03-05", NASTY[2]],
        ["B", "Lid", 2, "2027-03-05 06:00", "2027-03-05 12:00", "Ames"],
    ],
    "machines": [["machine", "Hall"], ["Saw", "North"], ["Old saw", ""], ["Booth", "South"]],
    "changeovers": [["machine", "from", "to", "duration (min)"], ["Booth", "Lid", "Pin", 45]],
    "shifts": [["days", "from", "to"], ["Mon-Fri", "06:00", "14:00"]],
}
SHOW = ["program", "Customer", "machines.Hall", "Unit"]


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    shop = tmp_path_factory.mktemp("shop")
    for name, rows in TABLES.items():
        with (shop / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    out = tmp_path_factory.mktemp("out")
    result = solve(shop, objective="tardiness", iterations=3, show=SHOW, out=out)
    (out / "schedule.xlsx").unlink()
    assert main(["report", str(out)]) == 0
    return shop, out, result


def rows_of(out, sheet):
    headings, *rows = load_workbook(out / "schedule.xlsx")[sheet].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_work_list_says_all_that_the_floor_needs(week):
    _, out, result = week
    assert result.warnings == []
    (saw,), (lid, pin) = rows_of(out, "Saw"), rows_of(out, "Booth")
    assert (saw["Product"], saw["Quantity"], saw["Next machine"]) == ("Pin", 20, "Booth")
    assert (lid["Note"], lid["Due time"]) == ("pinned", datetime(2027, 3, 5, 12))
    assert pin["Set-up begins"] == datetime(2027, 3, 5, 8)
    assert pin["Start time"] == datetime(2027, 3, 5, 8, 45)
    assert [saw["Program"], pin["Program"], pin["Customer"], lid["Program"]] == NASTY
    assert (saw["Hall"], pin["Hall"], lid["Unit as given"]) == ("North", "South", "kg")


def test_frozen_work_is_marked_and_does_not_pass_for_pinned(week, tmp_path):
    shop, out, _ = week
    again = {"previous": out / "result.json", "now": "2027-03-05 06:00", "freeze": "8h"}
    solve(shop, objective="tardiness", iterations=1, show=SHOW, out=tmp_path, **again)
    assert rows_of(tmp_path, "Saw")[0]["Note"] == "frozen"
    assert rows_of(tmp_path, "Booth")[0]["Note"].startswith("pinned")


def test_an_order_due_on_friday_shows_as_friday_and_is_late_by_days_and_hours(week):
    _, out, _ = week
    late = rows_of(out, "Orders")[0]
    assert (late["Due time"], late["Late by"]) == (datetime(2027, 3, 5), "2 d 10 h 45 min")
    assert late["Customer"] == NASTY[2]
    assert "Program" not in late
    page = (out / "report.html").read_text()
    assert ">Fri 2027-03-05<" in page
    assert "Sat 2027-03-06" not in page


def test_shown_text_stays_text(week):
    _, out, _ = week
    book = load_workbook(out / "schedule.xlsx")
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    assert NASTY[2] not in (out / "report.html").read_text()
    assert ",'=1+1," in (out / "schedule.csv").read_text()


@pytest.mark.parametrize("name", ["schedule.xlsx", "schedule.csv"])
def test_the_plan_is_read_back_whatever_is_shown(week, name):
    shop, out, result = week
    assert read_schedule(out / name, read(shop, show=SHOW)) == result.schedule


def test_a_column_that_is_not_there_is_refused(week):
    with pytest.raises(InputError, match=r"--show Custmer names no column.*mean 'Customer'"):
        read(week[0], show="Custmer")
    with pytest.raises(InputError, match="--show is for tables"):
        read("ft06", show="Customer")
    with pytest.raises(InputError, match="read already"):
        solve(read("ft06"), show="Customer")
