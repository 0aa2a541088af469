"""From a file and the schedules beside it to a shop, through the command line."""

import json
from datetime import datetime
from pathlib import Path

import pytest

import swarmshop
from swarmshop.cli import main
from swarmshop.formats.schedules.files import ScheduleFile
from swarmshop.runs.shops import open_shop
from swarmshop.solver.model.objective import MAKESPAN
from tests.shops import essence

HEAD = "job,step,machine,duration (min),release,due"
A = ["A,10,Saw,60,2027-03-01 08:00,2027-03-01 12:00", "A,20,Mill|Lathe,120,,"]
B = ["B,10,Saw,90,2027-03-01 08:30,2027-03-01 12:00", "B,20,Mill,30,,"]
C = ["C,10,Saw,60,2027-03-01 09:00,2027-03-01 14:00", "C,20,Lathe,45,,"]
PLAN = """job,step,machine,start time
A,10,Saw,2027-03-01 08:00
A,20,Lathe,2027-03-01 09:00
B,10,Saw,2027-03-01 09:00
B,20,Mill,2027-03-01 10:30
C,10,Saw,2027-03-01 10:30
C,20,Lathe,2027-03-01 11:30
"""
PLANNED = {tuple(row[:2]): tuple(row[2:]) for row in (r.split(",") for r in PLAN.splitlines()[1:])}
AGAIN = ("--objective", "tardiness", "--previous", "plan.csv", "--now", "2027-03-01 09:15")
FILES = ["out", "out/schedule.csv", "out/schedule.xlsx"]


@pytest.fixture(autouse=True)
def _in_a_folder_without_charts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("write_chart", "write_page"):
        monkeypatch.setattr(f"swarmshop.reports.solve.{name}", lambda *_: None)
    Path("plan.csv").write_text(PLAN)


def write(*rows):
    Path("shop.csv").write_text("\n".join(rows) + "\n")


def solve(*words, out="out"):
    quick = ["--iterations", "5", "tabu.moves=100", "swarm.particles=4"]
    assert main(["solve", "shop.csv", *quick, *words, "--out", out]) == 0
    return json.loads(Path(out, "result.json").read_text())


def rows_of(record):
    return {
        (row["job_name"], step): (row["machine_name"], row["start_time"].replace("T", " ")[:-3])
        for row, step in zip(record["schedule"], record["shop"]["steps"], strict=True)
    }


def test_a_plan_that_is_still_best_does_not_move():
    write(HEAD, *C, *B, *A)
    record = solve(*AGAIN)
    assert (rows_of(record), record["moved"], record["warnings"]) == (PLANNED, 0, [])


@pytest.mark.parametrize("previous", FILES)
def test_a_rush_order_moves_only_what_it_must(previous):
    write(HEAD, *A, *B, *C)
    solve(*AGAIN)
    write(HEAD, "Rush,10,Saw,30,2027-03-01 09:30,2027-03-01 11:00", *A, *B, *C)
    again = ["--previous", previous, "--now", "2027-03-01 09:45", "--objective", "tardiness"]
    record = solve(*again, out="new")
    assert (record["cost"], record["moved"]) == (0, 2)
    assert rows_of(record) == PLANNED | {
        ("Rush", "10"): ("Saw", "2027-03-01 10:30"),
        ("C", "10"): ("Saw", "2027-03-01 11:00"),
        ("C", "20"): ("Lathe", "2027-03-01 12:00"),
    }
    for file in FILES:
        assert main(["check", "shop.csv", file.replace("out", "new")]) == 0
    assert main(["check", "shop.csv", "new/schedule.csv", *again]) == 0
    assert main(["check", "shop.csv", "new", *again, "--now", "2027-03-01 10:45"]) == 1


def test_the_plan_is_matched_by_date_and_step_in_a_shop_with_another_clock():
    hours = ["B,5,Lathe,0,2027-03-01 08:30,", "B,10,Saw,1.5,,", "B,20,Mill,0.5,,"]
    write(
        HEAD.replace("(min)", "(h)"), *hours[1:], "C,5,Mill,0.25,2027-03-01 09:00,", "C,10,Saw,1,,"
    )
    record = solve(*AGAIN[2:])
    assert (record["unit"], record["start"]) == ("hours", "2027-03-01T09:00:00")
    assert rows_of(record).items() > {(key, PLANNED[key]) for key in [("B", "10"), ("C", "10")]}


def test_a_start_that_was_not_possible_is_freed_with_a_warning(capsys):
    write(HEAD, *A, B[0].replace("08:30", "09:20"), B[1], *C)
    record = solve(*AGAIN)
    [warning] = record["warnings"]
    assert "was to start at 2027-03-01 09:00, but it is not released until" in warning
    assert all(warning in text for text in capsys.readouterr())
    assert rows_of(record)["B", "10"] == ("Saw", "2027-03-01 09:20")


def test_the_first_of_several_machines_is_the_one_that_is_left():
    Path("plan.csv").write_text(PLAN.replace("Saw", "Saw 1"))
    write(HEAD, *A, *B, *C)
    record = solve(*AGAIN)
    assert (rows_of(record), record["warnings"]) == (PLANNED, [])


@pytest.mark.parametrize(("now", "is_lost"), [("0", False), ("70", True), ("160", False)])
def test_a_running_wait_does_not_vanish_in_silence_with_its_row(now, is_lost):
    head, packing = "job,step,machine,duration,wait", "A,20,Pack,10,"
    write(head, "A,10,Paint,60,99.5", packing)
    solve(out="first")
    write(head, packing, "B,10,Pack,5,")
    warnings = solve("--previous", "first", "--now", now)["warnings"]
    assert ["was to wait until 159.5" in each for each in warnings] == [True] * is_lost


def test_a_now_before_that_of_the_previous_plan_is_doubted():
    write(HEAD, *A, *B, *C)
    solve(*AGAIN, out="first")
    assert solve("--previous", "first")["warnings"] == []
    [warning] = solve("--previous", "first", "--now", "2027-03-01 08:15", "--overwrite")["warnings"]
    assert "--now is before that of the previous plan, 2027-03-01 09:15" in warning


@pytest.mark.parametrize(("freeze", "said"), [("2", "2 min holds 0"), ("2h", "2 h holds 2")])
def test_the_summary_says_how_a_freeze_was_understood(freeze, said, capsys):
    write(HEAD, *A, *B, *C)
    solve(*AGAIN, "--freeze", freeze)
    assert f"A freeze of {said} operations." in capsys.readouterr().out


def test_the_tables_overrule_the_plan():
    facts = [",,,", ",running,2027-03-01 09:10,", ",cancelled,,", ",,,", ",,,", ",,,"]
    facts[0] = ",done,,"
    write(f"{HEAD},status,started,finished", *map(str.__add__, [*A, *B, *C], facts))
    record = solve(*AGAIN)
    rows = rows_of(record)
    assert ("B", "10") not in rows
    assert (rows["A", "10"], rows["A", "20"]) == (PLANNED["A", "10"], ("Lathe", "2027-03-01 09:10"))
    for file in FILES:
        assert main(["check", "shop.csv", file]) == 0


def test_resuming_needs_neither_the_previous_plan_nor_any_flag():
    write(HEAD.replace("job", "Ticket"), "Rush,10,Saw,30,,2027-03-01 09:30", *A, *B, *C)
    flags = [*AGAIN, "--column", "job=Ticket", "--unit", "hours", "--preset", "paper"]
    whole = solve(*flags, out="whole")
    solve(*flags, "stop.iterations=2")
    Path("plan.csv").unlink()
    resumed = solve("--resume")
    assert (essence(resumed), resumed["moved"]) == (essence(whole), whole["moved"])
    assert main(["solve", "shop.csv", "--out", "out", "--resume", "--now", "2027-03-01 10:00"]) == 2


@pytest.mark.parametrize("file", FILES)
def test_time_0_and_the_unit_are_stored(file, capsys):
    write("job,machine,duration,due", "A,Saw,2,2021-03-01 09:00", "B,Saw,1,2021-03-01 09:00")
    first = solve("--start", "2021-03-01 08:00", "--unit", "hours", "--objective", "tardiness")
    assert first["cost"] == 2
    assert solve("--resume")["schedule"] == first["schedule"]
    assert solve("--initial", file, out="other")["start"] == first["start"]
    capsys.readouterr()
    assert main(["check", "shop.csv", file, "--objective", "{late_jobs: 5, makespan: 0.5}"]) == 0
    assert capsys.readouterr().out.startswith("feasible: cost 6.5 (0.5 × makespan + 5 × late_jobs)")
    assert main(["solve", "shop.csv", "--out", "out", "--resume", "--start", "2021-03-01"]) == 2
    assert 'start was "2021-03-01 08:00:00" and is' in capsys.readouterr().err


def test_check_costs_a_result_by_its_own_objective_in_the_shops_unit(capsys):
    write(HEAD, *A, *B, *C)
    cost = solve("--objective", "flow_time", "--unit", "hours")["cost"]
    capsys.readouterr()
    assert main(["check", "shop.csv", "out"]) == 0
    assert capsys.readouterr().out.startswith(f"feasible: flow_time {round(60 * cost)}, makespan")


def test_a_benchmark_is_planned_again_in_plain_numbers():
    first = swarmshop.solve("ft06", preset="paper", iterations=1)
    again = swarmshop.solve("ft06", previous=first, now=20, iterations=5)
    for old, new in zip(first.schedule, again.schedule, strict=True):
        assert new == old if old.start < 20 else new.start >= 20
    assert again.makespan <= first.makespan
    assert again.moved == sum(map(tuple.__ne__, first.schedule, again.schedule))
    assert swarmshop.solve("ft06", now=7.5, iterations=5).makespan == 62.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"now": "soon"}, "'soon' is not a date"),
        ({"now": datetime(2027, 3, 1)}, "--now is a date, but the shop has none"),
        ({"previous": "plan.csv"}, "plan.csv: it has dates, but the shop has none"),
        ({"previous": 3}, "Expected a schedule or a path"),
        ({"previous": "orders.txt"}, "a previous plan needs times"),
        ({"previous": "twice.csv"}, "twice.csv, line 3: .* is on line 2 too"),
    ],
)
def test_bad_plans_and_moments_are_refused(arguments, message):
    Path("orders.txt").write_text("0\n")
    Path("twice.csv").write_text("job,operation,start\n0,0,0\n0,0,5\n")
    with pytest.raises(swarmshop.InputError, match=message):
        swarmshop.solve(swarmshop.Instance.from_jobs([[(0, 1)]]), **arguments)


@pytest.mark.parametrize(("now", "started"), [("3", [0, -1, -1]), ("5", [0, 4, -1])])
def test_a_fixed_start_is_judged_by_what_the_previous_plan_has_begun(tmp_path, now, started):
    shop, plan = tmp_path / "fixed.csv", tmp_path / "before.csv"
    shop.write_text("job,step,machine,duration,fixed_start\nA,1,M,2,\nA,2,N,3,4\nB,1,N,3,\n")
    plan.write_text("job,step,machine,start\nA,1,M,0\nA,2,N,4\nB,1,N,7\n")
    again = open_shop(shop, {"now": now}, MAKESPAN, previous=ScheduleFile.of(plan, None))
    assert again.instance.progress.started.tolist() == started
    for source, reading in [(shop, {"now": now}), (swarmshop.read(shop, now=now), {})]:
        with pytest.raises(swarmshop.InputError, match="is fixed at 4, but cannot start before"):
            open_shop(source, reading, MAKESPAN)


def test_a_run_with_nothing_to_plan_leaves_no_checkpoint_of_an_earlier_one(tmp_path):
    shop, out = swarmshop.Instance.from_jobs([[(0, 2), (1, 3)]]), tmp_path / "plan"
    first = swarmshop.solve(shop, iterations=1, placement="local", out=out)
    assert (out / "checkpoint.npz").exists()
    swarmshop.solve(shop, previous=first, now=9, out=out, overwrite=True)
    assert not (out / "checkpoint.npz").exists()
