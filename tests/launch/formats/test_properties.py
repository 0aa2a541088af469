"""Any bytes give a shop or a clear error, and any shop comes back from any format."""

import json
import os
import warnings
from decimal import Decimal
from itertools import zip_longest

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from swarmshop import InputError, Instance
from swarmshop.formats import FORMATS
from swarmshop.formats.schedules import check_schedule
from swarmshop.solver.model.validator import violations

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("EXAMPLES", 120)),
    suppress_health_check=list(HealthCheck),
)
SHOP = Instance.from_jobs({"A": [("M", 3), ("N", 2)], "B": [("N", 4), ("M", 1)]})
SHOPS = [
    b"instance a\n2 2\n0 3 1 2\n1 4 0 1 -1 -1\n",
    b"2 2 1 1 5 5\nTimes\n3 2\n4 1\nMachines\n1 2\n2 1\n",
    b"2 2 1\n2 1 1 3 1 2 2\n1 1 1 5\n",
    b"job;step;machine;time;release\nA;1;M;1,5;0\nA;2;N;2;0\nB;1;N;4;3\n",
    b'{"jobs": 1, "machines": 2, "data": [{"job": 0, "machine": 1, "duration": 2}]}',
]
SCHEDULES = [
    b"job,operation,machine,start,end\nA,0,M,0,3\nA,1,N,4,6\nB,0,N,0,4\nB,1,M,4,5\n",
    b'{"format": 1, "schedule": [{"job": 0, "operation": 0, "machine": 0, "start": 0}]}',
    b"M: A B\nN: B A\n",
    b"[[0, 1], [1, 0]]",
]
PIECES = [
    *["0", "1", "2", "-1", "1e99", "1e-30", "9" * 19, "²", "٣", "é", "\\ud800", "null", "[]"],
    *["", "min", "job", "machine", "Times"],
    *'.,;:"#[]{} \n\t\0\x1b\x1c',
]
pieces = st.sampled_from([piece.encode() for piece in PIECES]) | st.binary(max_size=2)


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(pieces) + data[at + draw(st.sampled_from([0, 1, 1, 3, 99])) :]
    return data


def anything(samples):
    return st.binary(max_size=60) | st.lists(pieces, max_size=25).map(b" ".join) | damaged(samples)


def outcome(action):
    """What the action returns, or None after an error that names the file and is safe to print."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return action()
        except InputError as error:
            message = str(error)
    assert "shop" in message
    assert message.isprintable()
    return None


@seeded
@given(anything(SHOPS), st.none() | st.sampled_from(FORMATS))
def test_any_bytes_give_a_shop_or_a_clear_error(shop, data, format):
    if found := outcome(lambda: shop(data, format=format)):
        assert 1 <= found.jobs <= found.operations
        assert json.dumps(found.names, ensure_ascii=False).encode()


@seeded
@given(anything(SCHEDULES))
def test_any_bytes_give_a_verdict_or_a_clear_error(file, data):
    if verdict := outcome(lambda: check_schedule(file(data), SHOP)):
        assert verdict.violations or not violations(verdict.schedule)


cells = st.sampled_from([None, 0, 1, 2, 1.5, -1, "", "-", "Job", "J1", "M1", "Total", "Due", "min"])
grids = st.lists(st.lists(cells, max_size=4), max_size=4)


@settings(seeded, max_examples=seeded.max_examples // 3)
@given(grids, grids, st.sampled_from([("Machines", "Times"), ("a", "b")]))
def test_any_two_sheets_give_a_shop_or_a_clear_error(shop, first, second, titles):
    if found := outcome(lambda: shop(dict(zip(titles, [first, second], strict=True)))):
        assert 1 <= found.jobs <= 4


times = st.integers(0, 9) | st.integers(0, 2**33) | st.decimals(0, 99, places=2)
shops = st.lists(st.lists(st.tuples(st.integers(0, 3), times), min_size=1, max_size=5), min_size=1)


def as_standard(jobs):
    return "/".join([f"{len(jobs)} 4", *(" ".join(f"{m} {t}" for m, t in job) for job in jobs)])


def as_json(jobs):
    data = [
        {"job": j, "machine": m, "duration": float(t) if isinstance(t, Decimal) else t}
        for j, job in enumerate(jobs)
        for m, t in job
    ]
    return json.dumps({"machines": 4, "data": data})


@pytest.mark.parametrize("write", [as_standard, as_json])
@settings(seeded, max_examples=seeded.max_examples // 2)
@given(shops)
def test_any_shop_comes_back(shop, routes, write, jobs):
    warnings.filterwarnings("ignore", ".* an earlier row of the same job. All are planned")
    assert routes(shop(write(jobs))) == jobs


ODD_CELLS = [
    *[
        None,
        "",
        "-",
        "*",
        0,
        1,
        -1,
        2.5,
        1e17,
        1e-30,
        10**30,
        46391,
        20270105,
        True,
        "0:20",
        "24:00",
    ],
    *["1h 30m", "3 days", "9999-12-31", "1901-01-01", "2027-01-05", "05/01/2027", "Mon", "done"],
    *[
        "running",
        "cancelled",
        "A",
        "B",
        "P",
        "M",
        "M|N",
        "G",
        "[",
        "|",
        "x y z",
        "Total",
        "²",
        "1.10",
    ],
]
SIX_TABLES = {
    "operations": "job,product,step,machine,setup,minutes,per_piece,wait,after,next,release,family,"
    "unbroken,status,started,finished,fixed_start/A,,1,M,1,2/A,,2,G,1,2/,P,1,N,1,2,3",
    "jobs": "job,product,quantity,release,due,weight,after,parent,status/A/B,P,2,2027-01-04",
    "machines": "machine,group,count,calendar,current family/M,G/N,G,2",
    "changeovers": "machine,from,to,duration/M,*,*,1",
    "shifts": "calendar,machine,days,date,from,to/,,Mon-Fri,,8,16",
    "downtime": "machine,date,from,to,duration/M,,1,2",
}


@seeded
@given(st.data())
def test_any_cells_in_six_tables_give_a_shop_or_a_clear_error(shop, data):
    tables = {}
    for name, text in SIX_TABLES.items():
        headings, *rows = (line.split(",") for line in text.split("/"))
        tables[name] = [dict(zip_longest(headings, row)) for row in rows]
    places = [(row, key) for rows in tables.values() for row in rows for key in row]
    for _ in range(data.draw(st.integers(1, 4))):
        row, key = places[data.draw(st.integers(0, len(places) - 1))]
        row[key] = data.draw(st.sampled_from(ODD_CELLS))
    now = data.draw(st.sampled_from([None, 7, "2027-01-05"]))
    if found := outcome(lambda: shop(json.dumps(tables).encode(), now=now)):
        assert 1 <= found.jobs <= found.operations <= 6
