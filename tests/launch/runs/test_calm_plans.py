"""Planning again through `solve`: a freeze, a price on moves, and more capacity."""

import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

import swarmshop
from swarmshop import InputError, Instance
from swarmshop.cli import main
from swarmshop.solver.clock import Clock
from swarmshop.solver.model.calendar import Calendar
from tests.plants import FEATURES, messy_plant

QUICK = {"iterations": 1, "workers": 1, "config": {"tabu.moves": 2000, "swarm.particles": 4}}
LAZY = {"iterations": 1, "workers": 1, "config": {"local_search": [], "swarm.particles": 1}}


def one_machine(*jobs):
    rows = [{"job": j, "machine": "M", "duration (min)": time, "due": due} for j, time, due in jobs]
    return Instance.from_tables(rows)


def plan_file(path, **starts):
    rows = (f"{job},M,{start}" for job, start in starts.items())
    path.write_text("\n".join(["job,machine,start", *rows]))
    return path


@pytest.mark.parametrize("preset", [None, "paper", "cpsat"])
def test_a_rush_order_goes_ahead_of_frozen_work_only_where_it_delays_none(tmp_path, preset):
    shop = one_machine(("A", 60, 999), ("B", 60, 999), ("C", 60, 999), ("S", 30, 0), ("L", 40, 0))
    plan = plan_file(tmp_path / "plan.csv", A=30, B=90, C=150)
    limits = {"time_limit": 20, "workers": 1} if preset == "cpsat" else {"iterations": 2}
    if preset == "cpsat":
        pytest.importorskip("ortools")
    result = swarmshop.solve(
        shop,
        objective="tardiness",
        previous=plan,
        freeze=timedelta(hours=2),
        preset=preset,
        **limits,
    )
    assert result.schedule.starts.tolist() == [30, 90, 190, 0, 150]
    record = result.to_dict()
    assert [row["frozen"] for row in record["schedule"]] == [True, True, False, False, False]
    assert (record["freeze"], record["format"]) == (120, 2)


def test_a_step_that_frozen_work_waits_for_gives_no_false_proof(tmp_path):
    shop = tmp_path / "shop.csv"
    shop.write_text("job,step,machine,duration\nA,1,M,10\nA,1,K,12\nA,2,N,10\nR,1,M,100\n")
    plan = tmp_path / "plan.csv"
    plan.write_text("job,step,machine,start\nA,2,N,50\n")
    result = swarmshop.solve(shop, previous=plan, freeze=60, **QUICK)
    # A's first step ends soonest on M. On K it would be in time too, and R could end at 100.
    assert result.lower_bound == result.cost_bound == 100
    assert (result.status == "optimal") == (result.cost == 100)


def test_check_and_resume_know_the_freeze_and_what_moved(tmp_path, capsys):
    shop = tmp_path / "shop.csv"
    shop.write_text("job,machine,duration (min),due\nA,M,60,999\nB,M,60,999\nR,M,40,0\n")
    plan, out = plan_file(tmp_path / "plan.csv", A=0, B=60), tmp_path / "out"
    objective = {"tardiness": 1, "moved": 7}
    first = swarmshop.solve(shop, objective=objective, previous=plan, freeze="1h", out=out, **QUICK)
    assert swarmshop.solve(shop, out=out, resume=True).cost == first.cost == 107
    with pytest.raises(InputError, match='freeze was "1h"'):
        swarmshop.solve(shop, out=out, resume=True, freeze="2h")
    assert main(["check", str(shop), str(out)]) == 0
    assert "107" in capsys.readouterr().out
    swarmshop.solve(shop, objective=objective, previous=out, out=tmp_path / "free", **QUICK)
    assert main(["compare", str(out), str(tmp_path / "free")]) == 0
    assert "Only A has frozen work" in capsys.readouterr().out
    record = json.loads((out / "result.json").read_text())
    record["schedule"][0] |= {"start": 160, "end": 220}
    (edited := tmp_path / "edited.json").write_text(json.dumps(record))
    assert main(["check", str(shop), str(edited), "--previous", str(plan)]) == 1
    assert "but it is frozen at 0" in capsys.readouterr().out


def test_a_freeze_needs_a_plan_and_a_length(tmp_path):
    shop, plan = Instance.from_jobs([[(0, 5)]]), plan_file(tmp_path / "plan.csv", **{"0": 0})
    with pytest.raises(InputError, match="Add --previous"):
        swarmshop.solve(shop, freeze=5)
    with pytest.raises(InputError, match="no unit"):
        swarmshop.solve(shop, previous=plan, freeze="8h")
    with pytest.raises(InputError, match="longer than any plan"):
        swarmshop.solve(one_machine(("0", 5, 9)), previous=plan, freeze="999999999999999 days")


@pytest.mark.parametrize(("price", "starts"), [(29, [60, 0]), (31, [0, 60])])
def test_work_changes_places_only_to_gain_more_than_the_price(tmp_path, price, starts):
    shop, plan = one_machine(("A", 60, 999), ("B", 60, 0)), plan_file(tmp_path / "p.csv", A=0, B=60)
    objective = {"tardiness": 1, "moved": price}
    result = swarmshop.solve(shop, objective=objective, previous=plan, **QUICK)
    assert result.schedule.starts.tolist() == starts
    assert result.to_dict()["format"] == 3


@pytest.mark.parametrize(("price", "starts"), [(29, [0, 500]), (31, [30, 500])])
def test_work_starts_early_only_to_gain_more_than_the_price(tmp_path, price, starts):
    shop, plan = one_machine(("A", 9, 0), ("B", 9, 999)), plan_file(tmp_path / "p.csv", A=30, B=500)
    objective = {"tardiness": 1, "moved": price}
    result = swarmshop.solve(shop, objective=objective, previous=plan, **QUICK)
    assert result.schedule.starts.tolist() == starts


def test_a_price_keeps_a_plant_calm_after_a_breakdown_and_with_no_news():
    shop = swarmshop.read("plant-120-1")
    limits = {"iterations": 2, "workers": 1, "config": {"swarm.particles": 2, "tabu.moves": 40_000}}
    base = swarmshop.solve(shop, objective="tardiness", **limits)
    objective = {"tardiness": 1, "moved": 200}
    assert swarmshop.solve(shop, objective=objective, previous=base, **limits).moved <= 10
    calendars = [Calendar()] * shop.machines
    busiest = np.bincount(base.schedule.machines, base.schedule.durations).argmax()
    calendars[busiest] = Calendar(downtime=((100, 220),))
    broken = replace(shop, calendars=tuple(calendars))
    free = swarmshop.solve(broken, objective="tardiness", previous=base, now=100, **limits)
    calm = swarmshop.solve(broken, objective=objective, previous=base, now=100, **limits)
    assert calm.moved <= 0.75 * free.moved
    assert calm.cost < free.cost + 200 * free.moved


@pytest.mark.parametrize("objective", ["makespan", "tardiness", {"flow_time": 1, "changeover": 2}])
def test_longer_shifts_and_less_downtime_are_never_worse_even_with_no_search(objective):
    for seed in range(5):
        shop = messy_plant(seed, set(FEATURES) - {"fixed", "progress"}, operations=20)
        base = swarmshop.solve(shop, objective=objective, **QUICK)
        calendars = (
            Calendar(each.period, (*each.shifts, (0, 3)) if each.shifts else (), each.downtime[1:])
            for each in shop.calendars
        )
        more = replace(shop, calendars=tuple(calendars))
        assert swarmshop.solve(more, objective=objective, previous=base, **LAZY).cost <= base.cost


def test_a_further_machine_is_never_worse_even_with_no_search():
    random = np.random.default_rng(1)
    operations = [
        {"job": f"J{job}", "machine": machine, "duration": int(random.integers(1, 30))}
        for job in range(8)
        for machine in random.permutation(["Saw", "Mill", "Lathe"]).tolist()
    ]

    def shop(mills):
        counts = {"Saw": 1, "Mill": mills, "Lathe": 1}
        machines = [{"machine": name, "count": count} for name, count in counts.items()]
        return Instance.from_tables(operations, machines=machines)

    base = swarmshop.solve(shop(1), objective="flow_time", **QUICK)
    more = swarmshop.solve(shop(2), objective="flow_time", previous=base, now=20, **LAZY)
    assert more.cost <= base.cost
    assert more.warnings == []


@pytest.mark.parametrize(("objective", "is_shortened"), [("tardiness", True), ("makespan", False)])
def test_the_search_leaves_the_last_pass_its_part_of_a_time_limit(
    monkeypatch, objective, is_shortened
):
    limits = []

    def clock(limit, elapsed):
        limits.append(limit)
        return Clock(limit, elapsed)

    monkeypatch.setattr("swarmshop.solver.islands.archipelago.Clock", clock)
    swarmshop.solve("la21-due", objective=objective, time_limit=100, **QUICK)
    assert 95 <= limits[0] <= 100
    assert (limits[0] < 100) == is_shortened


def test_moves_alone_are_an_objective(tmp_path):
    shop = one_machine(("A", 60, 999), ("B", 60, 999), ("C", 60, 999))
    plan = plan_file(tmp_path / "plan.csv", A=0, B=30, C=120)
    assert swarmshop.solve(shop, objective="moved", previous=plan, **QUICK).cost == 1


def test_an_order_with_no_due_date_costs_nothing_even_with_no_search(tmp_path):
    old = [(f"J{number}", 10, 10 * number + 10) for number in range(12)]
    plan = plan_file(tmp_path / "plan.csv", **{job: due - time for job, time, due in old})
    shop = one_machine(*old, ("New", 5, None))
    result = swarmshop.solve(shop, objective="tardiness", previous=plan, **LAZY)
    assert (result.cost, result.schedule.starts[-1]) == (0, 120)


def test_done_work_keeps_its_times_when_its_machine_gets_a_twin(tmp_path):
    shop = tmp_path / "shop.json"
    rows = [
        {"job": "A", "step": 1, "machine": "M", "duration": 10, "status": "done"},
        {"job": "B", "step": 1, "machine": "M", "duration": 10, "status": ""},
    ]
    shop.write_text(json.dumps({"operations": rows, "machines": [{"machine": "M", "count": 2}]}))
    plan = tmp_path / "plan.csv"
    plan.write_text("job,step,machine,start\nA,1,M,0\nB,1,M,15\n")
    result = swarmshop.solve(shop, previous=plan, now=15, **QUICK)
    assert result.schedule.starts.tolist() == [0, 15]
