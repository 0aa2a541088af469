from datetime import datetime, timedelta

import pytest
from openpyxl import load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import swarmshop
from swarmshop import InputError, InputWarning, Instance
from swarmshop.cli import main
from swarmshop.formats.schedules import read_schedule
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.runs.shops import open_shop
from swarmshop.solver.model.objective import Objective

SHOP = "job,step,machine,minutes,release,due/A,1,M,90,2027-03-01 06:00,2027-03-01 07:00"


@pytest.fixture
def folder(file, tmp_path):
    out = tmp_path / "out"
    swarmshop.solve(file(SHOP), objective="tardiness", iterations=1, placement="local", out=out)
    return out


def postpone(path):
    book = load_workbook(path)
    for cell in (cell for row in book["M"].iter_rows() for cell in row):
        if isinstance(cell.value, datetime):
            cell.value += timedelta(hours=2)
    book.save(path)


def test_a_workbook_that_was_only_saved_again_is_no_edit(folder):
    load_workbook(folder / "schedule.xlsx").save(folder / "schedule.xlsx")
    plan = ScheduleFile.of(folder)
    assert (plan.title, plan.notes) == (str(folder / "result.json"), ())


def test_check_judges_the_edited_workbook_by_the_objective_of_its_run(file, folder, capsys):
    postpone(folder / "schedule.xlsx")
    assert main(["check", str(file(SHOP)), str(folder)]) == 0
    out, err = capsys.readouterr()
    assert "tardiness 150" in out
    assert err.count("schedule.xlsx was edited, and is taken as the plan") == 1


def test_the_edited_workbook_is_the_previous_plan(file, folder):
    postpone(folder / "schedule.xlsx")
    previous, now = ScheduleFile.of(folder), {"now": "2027-03-01 07:00"}
    with pytest.warns(InputWarning, match="schedule.xlsx was edited"):
        shop, _ = open_shop(file(SHOP), now, Objective.of("tardiness"), previous=previous)
    assert (shop.started.tolist(), len(shop.warnings)) == ([False], 1)


def test_two_edited_tables_are_refused_and_a_damaged_one_is_named(folder):
    postpone(folder / "schedule.xlsx")
    table = folder / "schedule.csv"
    table.write_text(table.read_text().replace(",M,", ",N,"))
    with pytest.raises(InputError, match=r"both schedule\.xlsx and schedule\.csv were edited"):
        ScheduleFile.of(folder)
    (folder / "schedule.xlsx").write_bytes(b"PK\x03\x04")
    plan = ScheduleFile.of(folder)
    assert plan.title == str(table)
    assert "schedule.xlsx is not read, so no edit in it counts" in plan.notes[0]


def test_one_bad_cell_does_not_cost_the_other_edits(folder):
    book = load_workbook(folder / "schedule.xlsx")
    next(cell for cell in book["M"][2] if cell.is_date).value = "soon"
    book.save(folder / "schedule.xlsx")
    with pytest.raises(InputError, match=r"xlsx, sheet 'M', row 2: .*'soon'.* give .*result\.json"):
        ScheduleFile.of(folder)


def test_odd_names_come_back_from_the_workbook(tmp_path):
    names = ["Gear\x0bA", "Gear\x01A", "Gear\x02A", "Gear_x0041_", "GearA", "_x005F_", "a\rb"]
    shop = Instance.from_tables([{"job": name, "machine": "M\x03", "time": 1} for name in names])
    result = swarmshop.solve(shop, iterations=1, placement="local", out=tmp_path)
    table = ScheduleFile.of(tmp_path / "schedule.xlsx").timetable()
    assert sorted(table.names["job"]) == sorted(names)
    starts = read_schedule(tmp_path / "schedule.xlsx", shop).starts
    assert starts.tolist() == result.schedule.starts.tolist()


@pytest.mark.parametrize("written", ["GearA", "Gear\ufffdA"])
def test_a_name_that_lost_a_control_character_is_still_known(file, written):
    shop = Instance.from_tables([{"job": "Gear\x0bA", "machine": "M", "time": 1}])
    assert read_schedule(file(f"job,start/{written},3"), shop).starts.tolist() == [3]


TWO = "job,machine,minutes/A,M,90/B,M,30"


@pytest.mark.parametrize(
    "plan",
    [
        "job,start,end,duration/A,0:00,1:30,1:30/B,6:00,6:30,0:30",
        "job,start,duration/A,0,1h 30m/B,6 h,30 min",
        "job,start (min),end/A,0,01:30:00/B,360,06:30:00",
    ],
)
def test_times_in_hours_and_minutes(shop, file, plan):
    assert read_schedule(file(plan, "plan"), shop(TWO)).starts.tolist() == [0, 360]


def test_a_clock_needs_a_unit_and_must_not_be_a_time_of_day(shop, file):
    plan = file("job,start/A,0:00/B,6:00", "plan")
    with pytest.raises(InputError, match="the shop's have no unit"):
        read_schedule(plan, shop(TWO.replace("minutes", "time")))
    with pytest.raises(InputError, match="it has times of day"):
        read_schedule(plan, shop(TWO, start="2027-01-04 06:00"))


@pytest.mark.parametrize(("day", "is_1904"), [(46391, False), (44929, True)])
def test_serial_dates_under_a_bare_heading(shop, file, day, is_1904):
    rows = [["job", "start", "end"], ["A", day, day + 0.0625], ["B", day + 1, day + 1 + 1 / 48]]
    book = load_workbook(path := file({"Plan": rows}, "plan.xlsx"))
    book.epoch = CALENDAR_MAC_1904 if is_1904 else book.epoch
    book.save(path)
    assert read_schedule(path, shop(TWO, start="2027-01-04")).starts.tolist() == [0, 1440]


def test_whole_numbers_among_the_serial_days_stay_numbers(shop, file):
    plan = file("job,start/A,46391/B,46500", "plan")
    assert read_schedule(plan, shop(TWO, start="2027-01-04")).starts.tolist() == [46391, 46500]
