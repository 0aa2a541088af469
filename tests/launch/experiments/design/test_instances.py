"""Shops of every kind as an experiment's instances."""

import json
from datetime import datetime

import pytest
from openpyxl import Workbook

from swarmshop.experiments.design.instances import Loader
from swarmshop.experiments.design.specification import Paths
from swarmshop.solver.errors import InputError, InputWarning

OPERATIONS = "job,step,machine,duration\nA,1,M|N,3\nA,2,N,2\nB,1,M,4\n"
FLEXIBLE = "2 2 2\n1 2 1 10 2 10\n1 2 1 10 2 10\n"  # each job takes a machine, for 10


def test_folders_workbooks_and_generated_shops(plan, write, tmp_path):
    write("lab/shops/week/operations.csv", OPERATIONS)
    write("lab/shops/week/jobs.csv", "job,due\nA,4\nB,9\n")
    write("lab/shops/notes/readme.txt", "no shop")
    book = Workbook()
    for line in OPERATIONS.splitlines():
        book.active.append(line.split(","))
    book.save(tmp_path / "lab/shops/book.xlsx")
    made = plan(instances=["shops/*", "shops/week", "plant-40-1", "la16-due"])
    assert list(made.instances) == ["book", "week", "plant-40-1", "la16-due"]
    assert made.instances["book"].alternatives == 4
    assert made.instances["week"].due.tolist() == [4, 9]


def test_a_folder_of_results_does_not_hide_the_benchmark_that_it_is_named_after(plan, write):
    write("lab/ft06/schedule.csv", "")
    assert plan().instances["ft06"].operations == 36


def test_bounds_of_a_flexible_shop_are_judged_with_one_alternative_of_each(plan, write):
    write("lab/twins.fjs", FLEXIBLE)
    write("lab/bounds.csv", "instance,size,lower_bound,upper_bound\ntwins,2x2,10,10\n")
    assert plan(instances="*.fjs", bounds="bounds.csv").instances["twins"].known == (10, 10)
    write("lab/bounds.csv", "instance,size,lower_bound,upper_bound\ntwins,2x2,,9\n")
    with pytest.raises(InputError, match="no schedule shorter than 10"):
        plan(instances="*.fjs", bounds="bounds.csv")


def test_what_an_objective_cannot_use_or_lacks_is_said(plan, write):
    write("lab/bounds.csv", "instance,lower_bound,upper_bound\nft06-due,5000,5000\n")
    with pytest.warns(InputWarning, match="`bounds` holds makespans"):
        made = plan("objective=tardiness", instances="ft06-due", bounds="bounds.csv")
    assert made.instances["ft06-due"].known == (None, None)
    with pytest.warns(InputWarning, match="No job is ever late in 'ft06'"):
        plan("objective=tardiness")


def test_the_reading_comes_from_the_file_and_the_command_line(plan, write):
    write("lab/mine.csv", "Zork,machine,Blorb,setup\nA,M,3,1\nB,M,4,1\n")
    reading = {"columns": {"job": "Zork"}, "ignore": "setup"}
    made = plan("reading.columns.duration=Blorb", instances="mine.csv", reading=reading)
    assert made.instances["mine"].names.jobs == ("A", "B")
    assert made.instances["mine"].duration.tolist() == [3, 4]


@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
def test_a_shop_whose_time_0_is_the_next_hour_keeps_that_of_its_runs(write, tmp_path):
    row = {"job": "A", "machine": "M", "duration": 3, "due": "2100-01-05"}
    write("dated.json", json.dumps({"operations": [row]}))
    wanted, reading = Paths(["dated.json"], (tmp_path,)), {"unit": "hours"}
    (first,) = Loader(reading | {"start": "2020-03-02 08:00"}, {}, ()).load(wanted).values()
    (again,) = Loader(reading, {"dated": first.entry}, ()).load(wanted).values()
    assert (again.shop.time_zero, again.entry) == (datetime(2020, 3, 2, 8), first.entry)
