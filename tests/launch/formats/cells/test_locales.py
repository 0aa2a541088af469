"""Dates, encodings and data frames as other countries and libraries have them."""

import io
import sys
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pytest

from swarmshop import InputError, InputWarning, Instance
from swarmshop.cli import main
from swarmshop.solver.model.limits import NEVER


def releases(*cells, **options):
    rows = [{"job": n, "machine": "M", "minutes": 1, "release": c} for n, c in enumerate(cells)]
    shop = Instance.from_tables(rows, **options)
    return [str(shop.time_zero + timedelta(minutes=int(time)))[:16] for time in shop.release]


@pytest.mark.parametrize(
    "form", ["{} 03 2027", "{} 3 27", "Mon {}, 03, 2027", "{}/03-2027", "{}0327 0:00"]
)
def test_the_order_of_day_and_month_is_never_guessed(form):
    assert releases(form.format("01"), day_first=True) == ["2027-03-01 00:00"]
    assert releases(form.format("01"), day_first=False) == ["2027-01-03 00:00"]
    assert releases(form.format("01"), "15 03 2027")[0] == "2027-03-01 00:00"
    with pytest.raises(InputError, match="may have the day or the month first"):
        releases(form.format("01"))


@pytest.mark.parametrize(
    "cells", [("27/03/01", "27/03/15"), ("27.03.25", "27.03.29"), ("26-12-30", "27-01-04")]
)
def test_dates_that_may_have_the_year_first_are_refused(cells):
    with pytest.raises(InputError, match=r"may have the year first\. .* --day-first"):
        releases(*cells)
    assert releases(*cells, day_first=True)[0][8:10] == cells[0][:2]


@pytest.mark.parametrize("cells", [("28/03/27",), ("28/03/27", "31/03/27"), ("28/03/27", "1/4/27")])
def test_two_digits_at_the_end_are_usually_the_year(cells):
    assert releases(*cells)[0] == "2027-03-28 00:00"


@pytest.mark.parametrize(
    "cell",
    [
        "2027 03 01 09:30",
        "2027. 3. 1. 9:30",
        "2027년 3월 1일 9:30",
        "1.3.2027 9.30",
        "1-Mar-27 9:30",
    ],
)
def test_other_notations(cell):
    assert releases(cell, day_first=True) == ["2027-03-01 09:30"]


@pytest.mark.parametrize(
    "cell", [datetime.max, "31-Dec-9999", "9999/12/31", "31. 12. 9999", 99991231, 2958465]
)
def test_no_due_date(cell):
    with pytest.warns(InputWarning, match="taken as no due date"):
        shop = Instance.from_tables([{"job": "A", "machine": "M", "minutes": 1, "due": cell}])
    assert shop.due[0] == NEVER


@pytest.mark.parametrize(
    ("name", "page"),
    [("スポット", "cp932"), ("NC旋盤", "cp932"), ("“Préférence”", "cp1252"), ("Šešir", "cp1252")],
)
def test_shift_jis_is_told_from_western_text(shop, name, page):
    with pytest.warns(InputWarning, match=page):
        found = shop(f"job,machine,duration\nA,{name},1\n".encode(page))
    assert found.names.machines == (name,)


def test_a_terminal_that_lacks_a_letter(file, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(shown := io.BytesIO(), "cp1252"))
    assert main(["inspect", str(file("job,machine,duration/Wał,Piła,15"))]) == 0
    assert rb"Pi\u0142a" in shown.getvalue()


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_short_floats_in_a_frame(library):
    times = np.array([0.1, 12.3], np.float32)
    frame = pytest.importorskip(library).DataFrame(
        {"job": ["A", "B"], "machine": ["M", "M"], "time": times}
    )
    shop = Instance.from_tables(frame)
    assert list(map(shop.time, shop.duration)) == [Decimal("0.1"), Decimal("12.3")]


def test_a_timedelta_keeps_its_microseconds():
    pandas = pytest.importorskip("pandas")
    spans = [
        timedelta(microseconds=1234),
        pandas.to_timedelta(1 / 3, "h"),
        np.timedelta64(10**9 - 1, "ns"),
    ]
    shop = Instance.from_tables(
        [{"job": "A", "machine": "M", "time": span} for span in spans], unit="s"
    )
    assert list(map(shop.time, shop.duration)) == [Decimal("0.001234"), 1200, 1]
