import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from swarmshop.cli import main
from swarmshop.formats.results.record import record_text
from swarmshop.solver.model.instance import Names
from tests.results import AWKWARD, result_of, shop_of

RELEASED = sorted((Path(__file__).parents[2] / "released").rglob("result.json"))


@pytest.fixture
def stored(tmp_path):
    def store(name, orders, **fields):
        """Each order has a machine to itself, and is given as (end, due)."""
        routes = [[(machine, end)] for machine, (end, _) in enumerate(orders.values())]
        due = np.array([due for _, due in orders.values()])
        shop = shop_of(routes, names=Names(tuple(orders)), due=due, **fields)
        (tmp_path / name).mkdir()
        (tmp_path / name / "result.json").write_text(record_text(result_of(shop).to_dict()))
        return str(tmp_path / name)

    return store


def test_orders_are_matched_by_name_and_times_by_date(stored, capsys):
    hours = {"same": (30, 48), "slips": (30, 48), "saved": (50, 48), "up": (31, 48), "old": (1, 2)}
    a = stored("a", hours, unit="hours", time_zero=datetime(2027, 3, 4))
    minutes = {"rush": (5, 9), "up": (90, 1440), "saved": (60, 1440), "slips": (3000, 1440)}
    b = stored("b", minutes | {"same": (360, 1440)}, unit="minutes", time_zero=datetime(2027, 3, 5))
    assert main(["compare", a, f"{b}/result.json"]) == 0
    assert capsys.readouterr().out.splitlines()[-11:] == [
        "Only in B (1):",
        "  rush: ends Fri 2027-03-05 00:05 (due Fri 2027-03-05 00:09)",
        "Become late (1):",
        "  slips: ends Sun 2027-03-07 02:00, 1 d 20 h later, late by 1 d 2 h (due Fri 2027-03-05)",
        "Become on time (1):",
        "  saved: ends Fri 2027-03-05 01:00, 1 d 1 h earlier, was late by 2 h (due Fri 2027-03-05)",
        "End earlier (1):",
        "  up: ends Fri 2027-03-05 01:30, 5 h 30 min earlier (due Fri 2027-03-05)",
        "Only in A (1):",
        "  old: ends Thu 2027-03-04 01:00 (due Thu 2027-03-04 02:00)",
        "Unchanged: 1 order.",
    ]


def test_the_page_keeps_names_as_text_and_replaces_only_a_comparison(stored, tmp_path, capsys):
    a, b = (stored(name, {AWKWARD[0]: (end, 9)}) for name, end in [("a", 3), ("b", 5)])
    assert [main(["compare", a, b, "--out", b]) for _ in range(2)] == [0, 0]
    page = (tmp_path / "b" / "compare.html").read_text()
    assert "2 later" in page
    assert "&lt;img" in page
    assert "<img" not in page
    (mine := tmp_path / "mine.html").write_text("mine")
    assert main(["compare", a, b, "--out", str(mine)]) == 2
    assert mine.read_text() == "mine"


def test_an_edit_in_a_folder_is_not_passed_over_in_silence(stored, capsys):
    folder = stored("a", {"A": (1, 1)})
    for start, is_edited in (0, False), (5, True):
        Path(folder, "schedule.csv").write_text(f"job,machine,start\nA,0,{start}\n")
        assert main(["compare", folder, folder]) == 0
        assert ("without the edits" in capsys.readouterr().out) == is_edited


def test_what_cannot_be_compared_is_refused(stored, tmp_path, capsys):
    plain = stored("a", {"A": (1, 1)})
    dated = stored("b", {"A": (1, 1)}, unit="hours", time_zero=datetime(2027, 3, 4))
    for other, cause in (
        (dated, "has dates"),
        (tmp_path, "does not exist"),
        ("a.xlsx", "not a result"),
    ):
        assert main(["compare", plain, str(other)]) == 2
        assert cause in capsys.readouterr().err


def test_the_results_of_released_versions_are_compared(capsys):
    assert {json.loads(path.read_text())["format"] for path in RELEASED} >= {1, 2}
    for path in RELEASED:
        assert main(["compare", str(path), str(path.parent)]) == 0
        assert "Every order ends at the same time" in capsys.readouterr().out
