from datetime import datetime

import pytest
from openpyxl import load_workbook

from swarmshop.formats.results.schedule_xlsx import write_workbook
from tests.results import awkward_result, plant_result


@pytest.fixture
def book(tmp_path):
    def of(result):
        write_workbook(result.schedule, tmp_path / "schedule.xlsx")
        return load_workbook(tmp_path / "schedule.xlsx")

    return of


def test_late_orders_come_first_and_each_machine_has_its_list(book):
    plant = book(plant_result())
    assert plant.sheetnames == ["Orders", "Saw", "Paint", "Bench", "About"]
    assert list(plant["Orders"].values)[:2] == [
        ("Order", "End time", "Due time", "Late by (minutes)"),
        ("Bike", datetime(2027, 1, 5, 9), datetime(2027, 1, 4, 10), 1380),
    ]
    over_night = (datetime(2027, 1, 4, 11, 30), datetime(2027, 1, 5, 7))
    assert list(plant["Paint"].values)[2] == (
        "Paint",
        "Fork",
        "20",
        "paint",
        *over_night,
        60,
        "moved",
    )


def test_no_name_becomes_a_formula(book):
    result = awkward_result()
    sheets = book(result).worksheets
    assert len(sheets) == result.instance.machines + 2
    assert {cell.data_type for sheet in sheets for row in sheet for cell in row} == {"s", "n"}
