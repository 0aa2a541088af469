"""`emulate.cores`: the work of other cores, done by count on those at hand."""

from functools import partial

import pytest

import swarmshop
from swarmshop.solver.clock import Clock
from swarmshop.solver.islands.emulation import CALL_SECONDS, EmulatedClock
from tests.shops import essence


def emulated(shop, cores, seconds, config=None, **arguments):
    keys = {"emulate.cores": cores, **(config or {})}
    return swarmshop.solve(shop, time_limit=seconds, config=keys, **arguments)


@pytest.mark.parametrize(
    ("shop", "objective", "islands"),
    [("ta21", "makespan", 1), ("ta21", "makespan", 3), ("plant-60-1", "tardiness", 5)],
)
def test_the_result_does_not_depend_on_the_cores_at_hand(shop, objective, islands):
    solve = partial(emulated, shop, 4, 0.15, {"islands.count": islands}, objective=objective)
    one, two = solve(workers=1).to_dict(), solve(workers=2).to_dict()
    assert essence(one) == essence(two)
    assert one["trace"] == two["trace"]
    assert one["emulated_seconds"] == two["emulated_seconds"] == pytest.approx(0.15, abs=0.02)
    assert one["stopped_by"] == "time_limit"


def test_the_work_is_that_of_so_many_ordinary_cores_less_what_is_serial():
    """The estimate for ta21's 400 operations is 740,000 moves a second."""
    sizes = {"swarm.particles": 4, "tabu.moves": 20_000}
    moves = {n: emulated("ta21", n, 0.2, sizes).to_dict()["tabu_iterations"] for n in (1, 4, 8)}
    assert 0.85 * 148_000 < moves[1] < 148_000
    assert 3 * moves[1] < moves[4] < 4 * moves[1]
    assert moves[8] < 2 * moves[4]


def test_an_island_has_no_use_for_more_cores_than_particles():
    sizes = {"swarm.particles": 2, "tabu.moves": 5000, "islands.count": 1}
    assert essence(emulated("ta21", 2, 0.1, sizes)) == essence(emulated("ta21", 64, 0.1, sizes))


def test_a_search_without_local_search_gains_nothing_from_an_islands_cores():
    counts = {emulated("ta21", cores, 0.05, preset="paper").evaluations for cores in (1, 16)}
    assert len(counts) == 1


def test_tasks_take_turns_on_the_cores_and_each_call_is_serial():
    clock = EmulatedClock(limit=10, elapsed=0, cores=4, real=Clock())
    assert clock.share_out(tasks=9, seconds=2) == 1
    assert clock.elapsed == pytest.approx(3 * 2 + 9 * CALL_SECONDS)
    assert clock.share_out(tasks=4, seconds=8) == pytest.approx((4 - 13 * CALL_SECONDS) / 8)
    assert clock.is_up


def test_islands_that_share_a_core_are_slower_in_all_that_they_do():
    clock = EmulatedClock(limit=100, elapsed=0, cores=0.25, real=Clock())
    clock.charge(1)
    clock.share_out(tasks=2, seconds=3)
    assert clock.elapsed == pytest.approx(4 * (1 + 2 * 3 + 2 * CALL_SECONDS))


def test_a_run_that_is_broken_off_resumes_to_the_same_result(tmp_path):
    config = {"islands.count": 2, "recovery.snapshot_seconds": 0.01}
    solve = partial(emulated, "ta21", 4, 0.3, config)

    def crash(progress):
        if progress.iterations > 4:
            raise SystemExit

    with pytest.raises(SystemExit):
        solve(out=tmp_path, on_progress=crash)
    seen = []
    resumed = solve(out=tmp_path, resume=True, on_progress=seen.append)
    assert seen[0].iterations > 1
    assert essence(resumed) == essence(solve())
    assert "This run was emulated" in (tmp_path / "report.html").read_text()


def test_a_real_run_has_no_emulated_seconds():
    assert swarmshop.solve("ft06", iterations=1).emulated_seconds is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"stop.iterations": 5}, "needs a time limit"),
        ({"prove": True}, "the work of --prove"),
        ({"preset": "cpsat"}, "the work of the method 'cpsat'"),
        ({"islands.asynchronous": True}, "the work of islands.asynchronous"),
        ({"local_search": ["mine.py:Mine"]}, "a local search of your own"),
        ({"islands.overrides": [{"local_search": "mine.py:Mine"}]}, "a local search of your own"),
        ({"emulate.cores": 0}, "emulate.cores"),
    ],
)
def test_what_cannot_be_counted_is_refused(keys, message):
    with pytest.raises(swarmshop.InputError, match=message):
        swarmshop.solve("ft06", config={"emulate.cores": 4} | keys)


def test_many_islands_search_before_their_first_migration_and_keep_the_limit():
    result = emulated("ft10", 30, 0.02, {"islands.count": 30, "swarm.particles": 2})
    assert result.to_dict()["tabu_iterations"] > 0
    assert result.emulated_seconds == pytest.approx(0.02, abs=0.005)
