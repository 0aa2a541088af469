import pytest

from swarmshop import InputError, InputWarning

WORK = "job,machine,hours/A,M,1/A,N,1"
MONDAY = "2027-01-04"


def week(shop, machine=0, hours=168):
    spans = shop.calendars[machine].open_spans(hours * shop.resolution)
    return [tuple(map(shop.time, span)) for span in spans]


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        *((text, [0, 1, 2, 3, 4]) for text in ["Mon-Fri", "mo - fr", "weekdays", "1-5"]),
        ("Monday to Wednesday; Sat.", [0, 1, 2, 5]),
        ("Tues|Thurs", [1, 3]),
        ("Sat-Mon", [0, 5, 6]),
        ("daily", range(7)),
    ],
)
def test_days(tables, days, expected):
    shop = tables(WORK, shifts=f"days,from,to/{days},6:00,2 pm", start=MONDAY)
    assert week(shop) == [(24 * day + 6, 24 * day + 14) for day in expected]


def test_a_night_shift_belongs_to_the_day_on_which_it_starts(tables):
    shop = tables(WORK, shifts="days,from,to/Sun-Mon,22:00,06:00", start=f"{MONDAY} 02:00")
    assert week(shop) == [(0, 4), (20, 28), (164, 168)]


def test_who_follows_which_shifts(tables):
    shop = tables(
        WORK,
        machines="machine,calendar/M,/N,late/O,24x7",
        shifts="calendar,days,from,to/,Mon,8,12/,Mon,13,16/Late,Tue,14,22/,Sat,closed,",
        start=MONDAY,
    )
    assert [week(shop, m) for m in range(3)] == [[(8, 12), (13, 16)], [(38, 46)], [(0, 168)]]


def test_shifts_on_single_dates(tables):
    rows = "date,start_time,end_time/2027-01-05,08:00,12:00/2027-01-07,10:00,11:00"
    with pytest.warns(InputWarning, match="shifts end on 2027-01-07"):
        assert week(tables(WORK, shifts=rows, start=MONDAY)) == [(32, 36), (82, 83)]
    overtime = tables(WORK, shifts="days,from,to/Mon,8,9/2027-01-09,8,10", start=MONDAY)
    assert week(overtime, hours=400) == [(8, 9), (128, 130), (176, 177), (344, 345)]


@pytest.mark.parametrize(
    ("downtime", "closed"),
    [
        ("from,to/2027-01-05,2027-01-06", (24, 72)),
        ("from,to/2027-01-05,", (24, 48)),
        ("date/2027-01-05", (24, 48)),
        ("date,from,to/2027-01-05,22:00,02:00", (46, 50)),
        ("from,duration (h)/2027-01-05 10:00,3", (34, 37)),
        ("machine,from,to/M,5,9/N,1,2", (5, 9)),
    ],
)
def test_downtime(tables, downtime, closed):
    assert week(tables(WORK, downtime=downtime, start=MONDAY)) == [(0, closed[0]), (closed[1], 168)]


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ({"shifts": "days,from,to/Moon,8,9"}, "'shifts', entry 1: the days 'Moon' are not days"),
        ({"shifts": "days,from,to/Mon,8,25:00"}, "entry 1: the end '25:00' is not a time of day"),
        ({"shifts": "days,from,to/Mon,8,9/Tue,8,"}, "entry 2: the end is missing"),
        ({"downtime": "from,to/5,3"}, "'downtime', entry 1: this downtime ends before"),
        (
            {"machines": "machine,calendar/M,/N,nigth", "shifts": "calendar,from,to/night,22,6"},
            "'machines', entry 2: the calendar 'nigth' has no shifts. Did you mean 'night'",
        ),
    ],
)
def test_refusals(tables, others, message):
    with pytest.raises(InputError, match=message):
        tables(WORK, start=MONDAY, **others)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,M,1,,/B,M,9,yes,", "entry 2: .*unbroken and takes 9, but the longest shift has 8"),
        ("A,M,2,,9/B,N,1,,/C,M,1,,10", "entry 1 and .*entry 3: Two fixed operations collide"),
        ("A,M,2,,2027-01-04 07:00", "entry 1: .*does not work then"),
        ("A,M,2,,2027-01-01", "entry 1: its fixed start lies before time 0"),
        ("A,M,2,maybe,", "entry 1: the unbroken 'maybe' is neither yes nor no"),
    ],
)
def test_limits_that_cannot_be_met_name_their_rows(tables, rows, message):
    operations = f"job,machine,hours,unbroken,fixed_start/{rows}"
    with pytest.raises(InputError, match=message):
        tables(operations, shifts="days,from,to/Mon-Fri,8,16", start=MONDAY)


@pytest.mark.parametrize("heading", ["hours", "Working hours", "Time", "Shift"])
@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("06:00-14:00", [(6, 14)]),
        ("10 pm to 6 am", [(22, 30)]),
        ("8\u201312; 13 - 16", [(8, 12), (13, 16)]),
    ],
)
def test_a_shift_in_one_cell(tables, heading, cell, expected):
    shop = tables(WORK, shifts=f"days,{heading}/Mon,{cell}/Tue,closed", start=MONDAY)
    assert week(shop) == expected


@pytest.mark.usefixtures("unused_parts")
def test_hours_beside_a_start_and_an_end_are_not_the_shift(tables):
    assert week(tables(WORK, shifts="days,from,to,hours/Mon,6,14,8", start=MONDAY)) == [(6, 14)]


@pytest.mark.parametrize(
    ("shifts", "message"),
    [
        ("days,hours/Mon,8", "'8' is not a span"),
        ("days,hours/Mon,1-5 pm", "is not a span"),
        ("days,from,to/Mon,00:00,/Tue,6,14", "the end is missing"),
    ],
)
def test_half_a_shift_is_refused(tables, shifts, message):
    with pytest.raises(InputError, match=message):
        tables(WORK, shifts=shifts, start=MONDAY)


def test_a_closed_date_has_no_shift(tables):
    rows = "machine,days,from,to/,Mon-Wed,22,6/M,2027-01-05,closed,/,2026-12-28,closed,"
    shop = tables(WORK, shifts=rows, start=MONDAY)
    assert [week(shop, m) for m in (0, 1)] == [[(22, 30), (70, 78)], [(22, 30), (46, 54), (70, 78)]]


@pytest.mark.parametrize(("day", "expected"), [("Tue", [6, 54]), ("2027-01-06", [6, 30])])
def test_a_machines_own_day_off_beats_the_shifts_that_it_shares(tables, day, expected):
    rows = f"machine,days,from,to/,Mon-Tue,6,14/,2027-01-06,6,14/M,{day},closed,"
    shop = tables(WORK, shifts=rows, start=MONDAY)
    assert [[start for start, _ in week(shop, m)] for m in (0, 1)] == [expected, [6, 30, 54]]


def test_a_closed_date_that_stops_only_some_machines_is_named(tables):
    rows = "machine,days,from,to/,Mon-Tue,6,14/M,Tue,6,14/,2027-01-05,closed,"
    with pytest.warns(InputWarning, match="To stop every machine"):
        shop = tables(WORK, shifts=rows, start=MONDAY)
    assert [week(shop, m) for m in (0, 1)] == [[(30, 38)], [(6, 14)]]


def test_a_machine_with_only_days_off_does_not_always_work(tables):
    with pytest.raises(InputError, match="machine 'M' has days off, but no shifts"):
        tables(WORK, shifts="machine,days,from,to/M,Sun,closed,/N,Mon,6,14", start=MONDAY)


@pytest.mark.parametrize(
    ("rows", "message", "expected"),
    [
        ("Mon,9,5", "entry 1: this shift is taken to end on the next day", [(9, 29)]),
        ("Mon-Tue,6,14/Tue,closed,", "closed in one row, but has a shift", [(6, 14), (30, 38)]),
    ],
)
def test_doubtful_shifts_are_named(tables, rows, message, expected):
    with pytest.warns(InputWarning, match=message):
        assert week(tables(WORK, shifts=f"days,from,to/{rows}", start=MONDAY)) == expected


def ends(tables, best, hours, start="2027-01-04 00:00", **others):
    return best(tables(f"job,machine,hours/A,M,{hours}", start=start, **others))


@pytest.mark.parametrize(
    ("shifts", "end"),
    [
        ("days,from,to,break_from,break_to/Mon,8:00,16:00,12:00,13:00", 15),
        ("days,from,to,break/Mon,8:00,16:00,9:00-10:00; 12:00-13:00", 16),
        ("days,from,to,Break Start,Break End/Mon,22:00,6:00,2:00,3:00", 29),
        ("days,from,to,break_from,break_to/Sun,22:00,8:00,1:00,2:00", 7),
        ("days,from,to,break_from,break_to/Mon,8:00,16:00,,", 14),
    ],
)
def test_a_break_lies_inside_its_shift(tables, best, shifts, end):
    assert ends(tables, best, 6, shifts=shifts) == end


@pytest.mark.parametrize(
    ("cells", "message"), [("17:00,18:00", "does not lie inside"), ("12:00,", "end is missing")]
)
def test_a_bad_break_is_refused(tables, best, cells, message):
    with pytest.raises(InputError, match=f"entry 1: the break.*{message}"):
        ends(tables, best, 6, shifts=f"days,from,to,break_from,break_to/Mon,8,16,{cells}")


@pytest.mark.parametrize(
    "machines",
    [
        "machine,days,shift_start,shift_end/M,daily,8,16/N",
        "machine,Working days,Available from,Available to/M,Mon-Fri,08:00,16:00",
        "machine,days,Working hours/M,Mon-Fri,08:00-16:00",
        "machine,days,from,to/M,Mon,08:00,16:00/M,Tue,08:00,12:00",
    ],
)
def test_a_table_of_machines_may_give_their_shifts(tables, best, machines):
    assert ends(tables, best, 10, machines=machines) == 34


def test_other_times_among_machines_are_no_shifts(tables, best):
    with pytest.warns(InputWarning, match="not used: 'from', 'to', 'hours'"):
        assert (
            ends(tables, best, 10, machines="machine,from,to,hours/M,2020-01-01,2030-01-01,8") == 10
        )


def test_machines_may_name_their_shift(tables, best):
    shifts = "shift,days,start,end/Day,Mon-Fri,8:00,16:00/Night,Mon-Fri,22:00,6:00"
    assert ends(tables, best, 10, machines="machine,shift/M,Day/N,Night", shifts=shifts) == 34
