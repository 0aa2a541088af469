"""Schedules with chosen machines, dates and units, as we write them and as people change them."""

import csv
import json
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction

import pytest
from openpyxl import load_workbook

from swarmshop import InputError
from swarmshop.formats.results.schedule_csv import write_table
from swarmshop.formats.results.schedule_xlsx import write_workbook
from swarmshop.formats.schedules import check_schedule, read_schedule
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import refined
from tests.results import awkward_result, messy_schedules, plant_result, result_of

PLANT = plant_result().schedule
SHOP = PLANT.instance


def write_record(schedule, path):
    path.write_text(json.dumps(result_of(schedule).to_dict()))


each_writer = pytest.mark.parametrize("write", [write_record, write_table, write_workbook])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan"


@pytest.fixture
def edited(path):
    """The plant's schedule.csv, after a function has changed each row."""

    def edit(change, **dialect):
        write_table(PLANT, path)
        rows = list(csv.DictReader(path.read_text().splitlines()))
        for row in rows:
            change(row)
        with path.open("w", newline="") as file:
            csv.writer(file, **dialect).writerows([rows[0], *(row.values() for row in rows[::-1])])
        return path

    return edit


def redated(form, *dropped):
    def change(row):
        for key in ("start_time", "end_time"):
            row[key] = datetime.fromisoformat(row[key]).strftime(form)
        for key in dropped:
            del row[key]

    return change


@each_writer
def test_what_we_write_comes_back(write, path):
    for schedule in (PLANT, awkward_result().schedule, *messy_schedules()[::7]):
        write(schedule, path)
        assert read_schedule(path, schedule.instance) == schedule


@each_writer
def test_a_schedule_in_thirds_of_hours_fits_the_shop_in_minutes_and_back(write, path):
    hours = Schedule(replace(SHOP, unit="hours", divisor=60), PLANT.starts, PLANT.chosen)
    assert hours.makespan == 27
    for written, wanted in [(hours, PLANT), (PLANT, hours)]:
        write(written, path)
        assert read_schedule(path, wanted.instance) == wanted


@each_writer
def test_times_finer_than_a_second_come_back(write, path):
    shop = refined(SHOP, [Fraction(1, 1000)])
    schedule = Schedule(shop, PLANT.starts * 1000 + [0, 0, 0, 0, 7, 0], PLANT.chosen)
    write(schedule, path)
    assert check_schedule(path, SHOP).schedule == schedule
    assert read_schedule(path, SHOP) == PLANT


@each_writer
def test_the_file_tells_time_0_and_the_unit(write, path):
    write(PLANT, path)
    run = ScheduleFile.of(path).timetable().run
    assert (run.time_zero, run.unit) == (SHOP.time_zero, "minutes")
    a_day_later = replace(SHOP, time_zero=SHOP.time_zero + timedelta(days=1))
    assert "starts at" in check_schedule(path, a_day_later).violations[-1]


@pytest.mark.parametrize("form", ["%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%d-%b-%Y %H:%M:%S"])
def test_the_numbers_settle_the_dates_that_a_spreadsheet_wrote(edited, form):
    assert read_schedule(edited(redated(form), delimiter=";"), SHOP) == PLANT


@pytest.mark.parametrize("dropped", [(), ("start", "end", "unit")])
def test_dates_that_lost_their_format_are_still_dates(edited, dropped):
    def change(row):
        for key in ("start_time", "end_time"):
            row[key] = (datetime.fromisoformat(row[key]) - datetime(1899, 12, 30)) / timedelta(1)
        for key in dropped:
            del row[key]

    assert read_schedule(edited(change), SHOP) == PLANT


def test_dates_alone_are_enough_but_their_order_is_never_guessed(edited):
    path = edited(redated("%d/%m/%Y %H:%M", "start", "end", "unit"))
    with pytest.raises(InputError, match=r"line 2: the start .* --day-first"):
        check_schedule(path, SHOP)
    assert read_schedule(ScheduleFile.of(path, day_first=True), SHOP) == PLANT
    with pytest.raises(InputError, match="it has dates, but the shop has none"):
        check_schedule(ScheduleFile.of(path, day_first=True), replace(SHOP, time_zero=None))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"start_time": "2027-01-05T09:00:00"}, "'start' and 'start_time' give different times"),
        ({"machine": "Paint"}, "is put on the wrong machine, 'Paint'"),
        ({"machine": "Saw"}, "lasts 60, but its duration is 90"),
    ],
)
def test_an_edited_row_is_judged(edited, change, fault):
    path = edited(lambda row: row.update(change if row["job"] == "Bike" else {}))
    assert fault in check_schedule(path, SHOP).violations[0]


def test_a_choice_of_machines_must_be_made(edited, file):
    [fault, *_] = check_schedule(edited(lambda row: row.pop("machine")), SHOP).violations
    assert "'build' has a choice of machines, but names none" in fault
    with pytest.raises(InputError, match="this shop has a choice"):
        check_schedule(file("Saw: Frame Fork/Paint: Frame Fork/Bench: Spare Bike"), SHOP)


def test_a_work_list_is_judged_after_a_planner_has_moved_its_dates(path):
    path = path.with_suffix(".xlsx")
    write_workbook(PLANT, path)
    for minutes, makespan in [(30, 1650), (-60, None)]:
        book = load_workbook(path)
        for cell in book["Bench"][3]:
            if cell.is_date:
                cell.value += timedelta(minutes=minutes)
        book.save(path)
        schedule, faults = check_schedule(path, SHOP)
        assert (schedule and schedule.makespan) == makespan
    assert "its wait of 60 is over" in faults[0]


def test_lines_of_jobs_start_as_early_as_the_oracle_has_it(file):
    count = 0
    for schedule in messy_schedules():
        shop = schedule.instance
        visits = set(zip(shop.job.tolist(), schedule.machines.tolist(), strict=True))
        has_no_choice = shop.alternatives == shop.operations
        if has_no_choice and len(visits) == shop.operations and shop.duration.all():
            jobs = shop.job[schedule.sequence]
            on = schedule.machines[schedule.sequence]
            lines = [f"{m}: {' '.join(map(str, jobs[on == m]))}" for m in range(shop.machines)]
            assert read_schedule(file("/".join(lines)), shop) == schedule
            count += 1
    assert count > 5
