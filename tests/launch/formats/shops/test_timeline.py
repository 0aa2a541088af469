from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from swarmshop import InputError, InputWarning, Instance
from swarmshop.solver.model.limits import NEVER

MONDAY = datetime(2027, 1, 4)


def exactly(shop, ticks):
    return [Fraction(int(each), shop.resolution) for each in ticks]


def with_dates(release, due, heading="hours", **options):
    row = {"job": "A", "machine": "M", heading: 1, "release": release, "due": due}
    return Instance.from_tables([row], **options)


@pytest.mark.parametrize(
    ("text", "unit", "durations"),
    [
        ("time/1.5 h/20 min", "minutes", [90, 20]),
        ("time/1:30/26:00", "minutes", [90, 1560]),
        ("time/1h 30m/PT45S", "seconds", [5400, 45]),
        ("time/2h30/1 day 0:00:00", "minutes", [150, 1440]),
        ("hours/0:20/2", "hours", [Fraction(1, 3), 2]),
        ("hours/0.333333333333333/2", "hours", [Fraction(1, 3), 2]),
        ("time (mm:ss)/1:30/0:05", "seconds", [90, 5]),
        ("hours,Setup (min)/2,15/0.5,", "minutes", [135, 30]),
        ("hours,setup/2,1/0.5,", "hours", [3, Fraction(1, 2)]),
        ("time,unit/2,h/30,min", "minutes", [120, 30]),
        ("time,UoM/2,H/30,M", "minutes", [120, 30]),
        ("Time unit,time,setup/h,2,1/min,30,5", "minutes", [180, 35]),
        ("time,setup,Time Unit of Meas. Code,Setup unit/2,6,HOURS,MINUTES", "minutes", [126]),
        ("time/2/3", None, [2, 3]),
    ],
)
def test_units_are_converted_exactly(tables, text, unit, durations):
    headings, *rows = text.split("/")
    shop = tables("/".join([f"job,machine,{headings}", *(f"A,M,{row}" for row in rows)]))
    assert (shop.unit, exactly(shop, shop.duration)) == (unit, durations)


def test_a_row_of_units_under_the_headings(shop):
    found = shop("job,machine,setup,run time/,,min,h/A,M,30,2")
    assert (found.unit, found.duration.tolist()) == ("minutes", [150])


def test_the_callers_unit_is_that_of_the_results_and_of_bare_durations(tables):
    shop = tables("job,machine,minutes,release/A,M,20,30", unit="hours")
    assert exactly(shop, [*shop.duration, *shop.release]) == [Fraction(1, 3), Fraction(1, 2)]
    shop = tables("job,machine,duration,setup (min)/A,M,2,30", unit="h")
    assert (shop.unit, shop.time(shop.duration[0])) == ("hours", Decimal("2.5"))


def test_a_unit_that_is_borrowed_is_named(tables):
    with pytest.warns(InputWarning, match=r"'duration' names no unit.* minutes, like 'setup"):
        assert tables("job,machine,duration,setup (min)/A,M,2,30").duration.tolist() == [32]


@pytest.mark.parametrize(
    ("release", "due", "hours"),
    [
        ("2027-01-04", "2027-01-05", 48),
        (date(2027, 1, 4), date(2027, 1, 5), 48),
        (MONDAY, datetime(2027, 1, 5), 24),
        ("2027-01-04T00:00", "2027-01-05 24:00", 48),
        ("4.1.2027", "13.01.2027 06:00", 222),
        ("1/4/27", "1/13/2027 6:00 PM", 234),
        ("Mon, 4 Jan 2027", "January 3, 2027", 0),
        ("04-Jan-2027", "2027-01-01 23:00", -49),
        ("2027-01-04", 30, 30),
    ],
)
def test_dates(release, due, hours):
    shop = with_dates(release, due)
    assert (shop.time_zero, shop.release[0], shop.due[0]) == (MONDAY, 0, hours)


@pytest.mark.parametrize("due", [46392, 20270105])
def test_numbers_that_are_dates(due):
    with pytest.warns(InputWarning, match=f"read as dates: {due} is 2027-01-05"):
        assert with_dates(MONDAY, due).due[0] == 48


def test_serial_dates_need_a_sign_that_they_are_dates():
    with pytest.warns(InputWarning, match="read as dates"):
        assert with_dates(46391.25, 46392).due[0] == 42
    with pytest.warns(InputWarning, match="read as times from 0. If they are dates"):
        assert with_dates(0, 46392).due[0] == 46392


def test_a_date_and_a_time_in_two_columns(tables):
    shop = tables("job,machine,hours,Due Date,Due Time/A,M,1,2027-01-05,14:00", start=MONDAY)
    assert shop.due[0] == 38


def test_day_and_month_are_never_guessed():
    with pytest.raises(InputError, match=r"entry 1: .*'04/01/2027' .*--day-first or --month-first"):
        with_dates("04/01/2027", None)
    assert with_dates("04/01/2027", None, day_first=True).time_zero == MONDAY
    assert with_dates("04/01/2027", None, day_first=False).time_zero == datetime(2027, 4, 1)
    with pytest.raises(InputError, match="has the day first, but '01/14/2027' the month"):
        with_dates("13/01/2027", "01/14/2027")


def test_time_zero():
    late = with_dates(MONDAY, "2027-01-05", start="2027-01-04 06:30")
    assert exactly(late, [*late.release, *late.due]) == [0, Fraction(83, 2)]
    before = datetime.now()
    with pytest.warns(InputWarning, match="starts at the next whole hour"):
        zero = with_dates(None, "2027-01-05").time_zero
    assert before < zero <= datetime.now() + timedelta(hours=1)
    assert (zero.minute, zero.second) == (0, 0)


def test_time_zones_are_left_out():
    with pytest.warns(InputWarning, match="time zones"):
        assert with_dates(MONDAY, "2027-01-04T10:00:00+02:00").due[0] == 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"heading": "duration"}, "entry 1: 'release' has dates.*--unit"),
        ({"due": "14:00"}, "entry 1: 'due' has a time of day"),
        ({"due": "2027-02-30"}, "entry 1: the due date '2027-02-30' is not a date"),
        ({"start": "Monday"}, "--start 'Monday' is not a whole date"),
        ({"due": 1e-30}, "entry 1: With 30 decimal places"),
        ({"unit": "fortnights"}, "Unknown unit"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        with_dates(**{"release": MONDAY, "due": None, **arguments})


def test_a_benchmark_layout_takes_a_unit_a_start_and_a_now(shop):
    found = shop("1 1/0 3", unit="hours", start=MONDAY, now="2027-01-04 01:30")
    assert (found.time_zero, found.time(found.progress.now)) == (MONDAY, Decimal("1.5"))


def test_bare_numbers_in_another_unit_than_the_durations_are_named(tables):
    with pytest.warns(InputWarning, match="'wait', numbers with no unit are taken to be in hours"):
        shop = tables("job,machine,minutes,wait/A,M,5,30/A,N,5,2 h")
    assert shop.wait.tolist() == [1800, 120]


@pytest.mark.parametrize("never", ["9999-12-31", "31.12.9999", "9999-12-31 00:00:00"])
def test_the_last_day_of_9999_is_no_due_date(tables, never):
    with pytest.warns(InputWarning, match="taken as no due date"):
        shop = tables(f"job,machine,hours,due/A,M,1,{never}/B,M,1,2027-01-04", start=MONDAY)
    assert shop.due.tolist() == [NEVER, 24]


MATERIAL = "job,machine,minutes,release/A,M,60,/B,M,60,2027-03-30"


def test_time_zero_is_never_later_than_now(tables):
    shop = tables(MATERIAL, now="2027-03-29 06:00")
    assert (str(shop.time_zero), shop.release.tolist()) == ("2027-03-29 06:00:00", [0, 1080])
    with pytest.warns(InputWarning, match="--start, 2027-03-31 00:00, is later than --now"):
        assert tables(MATERIAL, now="2027-03-29 06:00", start="2027-03-31").release[1] == 1080
    with pytest.raises(InputError, match="later than --now, and some times count from it"):
        tables("job,machine,minutes,release/A,M,60,5", now="2027-03-29", start="2027-03-31")


def test_without_now_a_job_that_waits_for_the_release_of_another_is_named(tables):
    with pytest.warns(InputWarning, match="no release wait for time 0, 2027-03-30 00:00.*: 'A'"):
        tables(MATERIAL)


@pytest.mark.parametrize(
    "zone", ["CET", "UTC+1", "GMT+01:00", "+0100 (CET)", "+0100", "Z", "PM EST"]
)
def test_a_time_zone_is_left_out_with_a_warning(tables, zone):
    with pytest.warns(InputWarning, match="time zones, as in"):
        shop = tables(f"job,machine,minutes,release/A,M,1,2027-03-01 12:30 {zone}")
    assert str(shop.time_zero) == "2027-03-01 12:30:00"
    with pytest.warns(InputWarning, match="the time zone in --now"):
        tables("job,machine,minutes/A,M,1", now=f"2027-03-01 12:30 {zone}")
