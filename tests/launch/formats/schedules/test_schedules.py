import csv
import json
from decimal import Decimal

import numpy as np
import pytest

from swarmshop import InputError, Instance, Result, Schedule
from swarmshop.formats.results.schedule_csv import write_table
from swarmshop.formats.schedules import check_schedule, read_schedule
from swarmshop.solver.islands.outcome import Outcome

JOBS = [[(0, 3), (1, 2)], [(1, 4), (0, 1)]]
SHOP = Instance.from_jobs(JOBS)
NAMED = Instance.from_jobs({"Gear box": JOBS[0], "Hub": JOBS[1]}, machines=["Saw", "Big mill"])
STARTS = [0, 4, 0, 4]
HEAD = "job,operation,machine,start,end"
ROWS = ["0,0,0,0,3", "0,1,1,4,6", "1,0,1,0,4", "1,1,0,4,5"]


def table(*rows):
    return "/".join([HEAD, *rows])


def result(**fields):
    rows = [dict(zip(HEAD.split(","), map(int, row.split(",")), strict=True)) for row in ROWS]
    return {"format": 1, "schedule": rows, **fields}


@pytest.mark.parametrize("instance", [SHOP, NAMED], ids=["numbered", "named"])
@pytest.mark.parametrize(
    "content",
    [
        table(*ROWS),
        table(*ROWS[::-1], "Total,,,8,18").replace(",", ";"),
        table("1,1,1,0,3", "1,2,2,4,6", "2,1,2,0,4", "2,2,1,4,5"),
        "Job,Machine,Start time/0,1,4/0,0,0/1,1,0/1,0,4",
        "job,step,start/0,0,0/0,1,4.5/1,0,0.25/1,1,4.25",
        json.dumps(result()),
        {"Sheet": [line.split(",") for line in [HEAD, *ROWS]]},
        "0 1/1 0",
        "1,2/2,1",
        "# best so far/2 2/0 1/1 0",
        "1: 1 0/0: 0 1/makespan: 6",
        "[[0, 1], [1, 0]]",
        "[0, 1]/[1, 0]",
    ],
)
def test_the_same_schedule(file, instance, content):
    schedule = read_schedule(file(content), instance)
    assert schedule.instance is instance
    assert schedule.starts.tolist() == STARTS


@pytest.mark.parametrize(
    ("instance", "text"),
    [(NAMED, "big mill: Hub, Gear box/Saw: Gear box; Hub"), (SHOP, "M1: J1 J2/M2: J2 -> J1")],
)
def test_orders_by_name(file, instance, text):
    assert read_schedule(file(text), instance).starts.tolist() == STARTS


def test_orders_with_a_return_visit_a_release_and_an_idle_machine(file):
    shop = Instance.from_jobs([[(0, 2), (2, 3), (0, 2)], [(2, 2), (0, 3)]], releases=[0, 1])
    assert read_schedule(file("0 1 0/1 0"), shop).starts.tolist() == [0, 3, 6, 1, 3]


def test_finer_times_are_judged_as_they_are(file):
    late = check_schedule(file(table(*ROWS[:1], "0,1,1,4.5,6.5", *ROWS[2:])), SHOP)
    assert late.schedule.makespan == Decimal("6.5")
    early = check_schedule(file(table(*ROWS[:3], "1,1,0,3.99,4.99")), SHOP)
    assert "starts at 3.99" in early.violations[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (table(*ROWS[:3]), ["job 1, operation 1 on machine 0 is missing."]),
        (table(*ROWS, ROWS[0]), ["line 6: job 0, operation 0 on machine 0 is on line 2 too."]),
        (table(*ROWS, "7,0,0,9,10"), ["line 6: the shop has no job '7'."]),
        (table(*ROWS, "1,5,0,9,10"), ["line 6: the shop has no such operation in job '1'."]),
        (table("0,0,1,0,3", *ROWS[1:]), ["line 2: job 0, operation 0 on machine 0 is put on the"]),
        (table("0,0,0,0,2", *ROWS[1:]), ["machine 0 lasts 2, but its duration is 3."]),
        (table("0,0,0,-1,2", *ROWS[1:]), ["starts at -1, before the job's release"]),
        (table("0,1,1,3,5", *ROWS[2:]), ["is missing", "from 3 to 5 and overlaps job 1"]),
        ("1 0/0 1", ["deadlock: each waits for the next"]),
        ("0 1/1", ["job 0, operation 1 on machine 1 is missing."]),
        ("0 1 1/1 0", ["line 1: job '1' is listed on machine 0, but visits it fewer times."]),
        ("0 1 9/1 0", ["line 1: the shop has no job '9'."]),
    ],
)
def test_each_violation_is_listed(file, text, expected):
    schedule, violations = check_schedule(file(text), SHOP)
    assert schedule is None
    for violation, part in zip(violations, expected, strict=True):
        assert part in violation
    with pytest.raises(InputError, match="not a feasible schedule"):
        read_schedule(file(text), SHOP)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps(result(format=4)), "format is '4'.*upgrade"),
        (f"{HEAD},format/{ROWS[0]},2", "format is '2'.*upgrade"),
        (json.dumps(result())[:-9], "cut short"),
        (table("0,0,0,soon,3"), "line 2: the start 'soon' is not a number"),
        ("job,machine,end/0,0,3", "no column 'start'"),
        ("0 1", "1 job orders for 2 machines.*cut short"),
        ("nothing here", "found no schedule"),
    ],
)
def test_unreadable_schedules(file, text, message):
    with pytest.raises(InputError, match=message):
        check_schedule(file(text), SHOP)


def test_a_result_is_matched_by_name_after_the_jobs_were_reordered(file):
    record = result(shop={"fingerprint": NAMED.fingerprint})
    for row in record["schedule"]:
        row["job_name"] = NAMED.names.jobs[row["job"]]
    swapped = Instance.from_jobs({"Hub": JOBS[1], "Gear box": JOBS[0]}, releases=[0, 0])
    record["schedule"][1].update(start=5, end=7)
    assert read_schedule(file(json.dumps(record)), swapped).starts.tolist() == [0, 4, 0, 5]


@pytest.fixture
def written(shop, tmp_path):
    """A schedule.csv for a shop whose names are hard on a spreadsheet."""
    instance = shop(
        "job\tmachine\tduration\toperation/=1+1\t2\t1.5\tcut/=1+1\t@home\t0\tturn/=1+1\t2\t1\tcut/"
        '007\t2\t2\t-x/\'=1+1\t@home\t1\tcut/Größe, "XL"\t1\t0.25\tcut/Total\t1\t1\tcut'
    )
    schedule = Schedule(instance, np.cumsum(instance.duration) - instance.duration)
    write_table(schedule, tmp_path / "schedule.csv")
    return schedule, tmp_path / "schedule.csv"


def test_our_own_csv_comes_back(written):
    schedule, path = written
    assert read_schedule(path, schedule.instance) == schedule


def test_our_own_json_comes_back(written, file):
    schedule, _ = written
    record = Result(Outcome(schedule, "iterations", 0.0, []), "local", {"seed": 0}).to_dict()
    assert read_schedule(file(json.dumps(record).encode()), schedule.instance) == schedule


def test_our_csv_comes_back_from_a_german_spreadsheet(written):
    schedule, path = written
    head, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    rows = [
        [row[0].lstrip("0"), *row[1:3], *(cell.replace(".", ",") for cell in row[3:])]
        for row in sorted(rows, reverse=True)
    ]
    with path.open("w", encoding="cp1252", newline="") as resaved:
        csv.writer(resaved, delimiter=";").writerows([head, *rows, [""] * 6])
    assert read_schedule(path, schedule.instance) == schedule
