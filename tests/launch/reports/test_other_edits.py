"""Edits of a workbook that change none of its machines and times."""

import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

import swarmshop
from swarmshop.cli import main
from swarmshop.reports.other_edits import other_edits

SHOP = """job,machine,minutes,release,due
A,M|N,90,2027-03-01 06:00,2027-03-01
B,M,30,2027-03-01 06:00,2027-03-02 12:00
C,M,20.5,2027-03-01 06:00,
"""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    (folder / "shop.csv").write_text(SHOP)
    swarmshop.solve(folder / "shop.csv", iterations=1, workers=1, out=folder / "out")
    return folder


def to_another_sheet(book):
    book["M"].append([cell.value for cell in book["N"][2]])
    book["N"].delete_rows(2)


def in_another_order(book):
    book["M"].append([cell.value for cell in book["M"][2]])
    book["M"].delete_rows(2)


def with_a_remark(book):
    book["N"]["T1"], book["N"]["T2"] = "Status", "done"


def with_another_due_date(book):
    book["Orders"]["C3"] = "2027-04-01"


@pytest.mark.parametrize(
    ("edit", "place"),
    [
        (to_another_sheet, "sheet 'M', row 4"),
        (in_another_order, "sheet 'M', row 2"),
        (with_a_remark, "sheet 'N', row 2"),
        (with_another_due_date, "sheet 'Orders', row 3"),
        (lambda book: book.create_sheet("Mine").append(["Do B first"]), "sheet 'Mine'"),
        (lambda book: book["Orders"].delete_cols(3), None),
        (lambda book: None, None),
    ],
)
def test_an_edit_that_does_not_count_is_named(made, tmp_path, capsys, edit, place):
    folder = shutil.copytree(made / "out", tmp_path / "out")
    book = load_workbook(folder / "schedule.xlsx")
    edit(book)
    book.save(folder / "schedule.xlsx")
    assert main(["check", str(made / "shop.csv"), str(folder)]) == 0
    said = capsys.readouterr().err
    assert f"was edited, as in {place}, but" in said if place else not said


def test_a_workbook_of_an_earlier_version_is_no_edit():
    assert other_edits(Path(__file__).parents[2] / "released/format2/again") == []
