import json
from itertools import pairwise

import numpy as np
import pytest

import swarmshop
from swarmshop.solver.islands.measures import Measured, Measures, Sample
from swarmshop.solver.islands.records import Recording
from swarmshop.solver.swarms.recording import Entry

SOURCE = """
import numpy as np

class Probe:
    def send(self, round):
        {}
    def receive(self, swarms, message): pass
"""
ISLANDS = {"islands.count": 2, "islands.interval": 3, "swarm.particles": 4}


def solve(folder, line, iterations, config=None, **arguments):
    (folder / "probe.py").write_text(SOURCE.format(line))
    config = {"communication.modes": [f"{folder}/probe.py:Probe"], **(config or {})}
    return swarmshop.solve(
        "ft10", preset="paper", iterations=iterations, config=config, **arguments
    )


def of_island(rows, island=0):
    return {row["iteration"]: row["value"] for row in rows if row["island"] == island}


def test_numbers_and_arrays_are_kept_as_they_were_and_are_json(tmp_path):
    line = (
        "round.record('mine', round.iteration * 10 + round.island); "
        "round.record('odd', np.array([0.5, np.nan, round.iteration])); "
        "round.record('flag', np.True_)"
    )
    records = solve(tmp_path, line, 2, ISLANDS).records
    rows = [(1, 0, 10), (1, 1, 11), (2, 0, 20), (2, 1, 21)]
    assert records["mine"] == [{"iteration": a, "island": b, "value": c} for a, b, c in rows]
    assert of_island(records["odd"]) == {1: [0.5, None, 1], 2: [0.5, None, 2]}
    assert json.loads(json.dumps(records, allow_nan=False)) == records


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("3, 'x'", "takes a name"),
        ("'x', 'text'", "must be a number"),
        ("'x', None", "must be a number"),
        ("'x', round.current.lists", r"shape \(20, 100\)"),
        ("'island.best', 1", "are built in"),
    ],
)
def test_a_wrong_record_is_blamed_on_its_line(tmp_path, arguments, complaint):
    with pytest.raises(swarmshop.RunError, match=f"probe.py:Probe, line 6: .*{complaint}"):
        solve(tmp_path, f"round.record({arguments})", 2)


def test_a_long_record_is_thinned_evenly_with_a_notice_and_resumes_alike(
    tmp_path, caplog, monkeypatch
):
    line = "round.record('pair', [round.iteration, 0])"
    config = ISLANDS | {"records.limit": 40}
    whole = solve(tmp_path, line, 43, config).to_dict()
    assert list(of_island(whole["records"]["pair"])) == [1, 9, 17, 25, 33, 41, 43]
    (notice,) = whole["record_notices"]
    assert "'pair' outgrew records.limit (40 numbers), so one value in 8" in notice
    assert notice in caplog.text
    solve(tmp_path, line, 22, config, out=tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text()
    assert all(text in page for text in ("<b>pair</b>", "<b>diversity.between</b>", "outgrew"))
    monkeypatch.setattr("swarmshop.reports.folder.build", lambda record, out: None)
    again = solve(tmp_path, line, 43, config, out=tmp_path / "out", resume=True, workers=1)
    assert again.records == whole["records"]


def test_the_number_of_names_is_bounded(tmp_path):
    result = solve(tmp_path, "round.record(f'n{round.iteration}', 1)", 105).to_dict()
    assert {name for name in result["records"] if "." not in name} == {
        f"n{number}" for number in range(1, 101)
    }
    assert "first 100 names" in result["record_notices"][0]


def test_built_in_records_agree_with_the_result_and_with_a_modes_own_view(tmp_path):
    line = "round.record('ranks', round.current.lists.ravel())"
    result = solve(tmp_path, line, 10, ISLANDS | {"records.interval": 4}).to_dict()
    records = result["records"]
    ranks = np.array([of_island(records["ranks"], n)[10] for n in (0, 1)]).reshape(2, 4, 100) / 10
    centres = ranks.mean(axis=1)
    for island in (0, 1):
        last = {name: of_island(rows, island)[10] for name, rows in records.items()}
        within = 4 * np.abs(ranks[island] - centres[island]).mean()
        assert last["diversity.within"] == pytest.approx(within, abs=1e-4)
        between = 2 * np.abs(centres[0] - centres[1]).mean()
        assert last["diversity.between"] == pytest.approx(between, abs=1e-4)
        arrivals = [move for move in result["migrations"] if move["destination"] == island]
        assert last["migrants.accepted"] == sum(move["accepted"] for move in arrivals) > 0
    assert list(of_island(records["island.best"])) == [1, 4, 8, 10]
    assert min(row["value"] for row in records["island.best"]) == result["makespan"]


def test_the_best_is_in_the_shops_own_units_and_an_interval_of_0_takes_no_samples():
    shop = swarmshop.Instance.from_jobs([[(0, 1.5), (1, 2)], [(1, 0.25), (0, 4)]])
    result = swarmshop.solve(shop, preset="paper", iterations=1)
    assert result.records["island.best"][-1]["value"] == result.makespan == 5.5
    assert swarmshop.solve(shop, iterations=1, config={"records.interval": 0}).records == {}


@pytest.mark.parametrize("rounds", [1, 100, 101, 203, 2000, 3201])
def test_on_auto_the_samples_cover_the_run_evenly_however_its_epochs_fall(rounds):
    def iterations(epoch):
        measures, settings = Measures(1), Recording()
        for first in range(1, rounds + 1, epoch):
            some = range(first, min(first + epoch, rounds + 1))
            samples = [Sample(at, 0, {"island.best": at}, np.zeros(1)) for at in some]
            due = [sample for sample in samples if settings.is_due(sample.iteration)]
            measures.enter([Measured([], due, samples[-1:])], settings)
        assert not measures.records.notices(settings)
        entries = measures.by_name()["island.best"]
        assert all(entry == Entry(entry.value, 0, "island.best", entry.value) for entry in entries)
        return [entry.iteration for entry in entries]

    kept = iterations(7)
    assert kept == iterations(1000)
    assert (kept[0], kept[-1]) == (1, rounds)
    assert min(rounds, 50) <= len(kept) <= 102
    assert len({later - earlier for earlier, later in pairwise(kept[1:-1])}) <= 1
