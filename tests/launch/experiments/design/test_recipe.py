"""A folder is run again and checked with nothing but itself."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from swarmshop.cli import main
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from swarmshop.solver.errors import InputError, InputWarning
from tests.studies import fill

SHOP = "3 2\n0 3 1 2\n1 2 0 3\n0 4 1 {}\n"
MOVE = """
class Jitter:
    def move(self, swarms):
        swarms.position = swarms.pbest + {} * (swarms.draws.per_dimension() - 0.5)
"""
RELEASED = Path(__file__).parents[3] / "released"


def essence(folder):
    fields = ("variant", "instance", "seed", "schedule", "best_known", "diversity")
    return [[record[field] for field in fields] for record in folder.records()]


def again(folder, **words):
    return make_plan(read_design(folder, words), Path("anew"))


@pytest.fixture
def moved(plan, write):
    """Two commands fill a folder. Then all their files go, and the folder gets another name."""
    write("lab/x/mine.txt", SHOP.format(1))
    write("lab/y/mine.txt", SHOP.format(7))
    write("lab/works/operations.csv", "job,machine,minutes\nA,Saw,3\nA,Mill,2\nB,Mill,2\nB,Saw,1\n")
    write("lab/bounds.csv", "instance,lower_bound,upper_bound\nworks,,6\n")
    write("lab/move.py", MOVE.format(0.3))
    write("far/move.py", "from beside import STEP" + MOVE.format("STEP"))
    write("far/beside.py", "STEP = 9")
    keys = {"instances": ["*/mine.txt", "works", "ft10"], "bounds": "bounds.csv", "runs": 1}
    moves = ["move.py:Jitter", "../far/move.py:Jitter"]
    fill(plan(**keys, variants={"a": {"grid": {"swarm.move": moves}}}))
    write("lab/move.py", MOVE.format(2))
    later = {"b": {"swarm.move": moves[0], "instances": ["ft10"]}}
    before = essence(fill(plan("seed=7", **keys, variants=later)))
    shutil.rmtree("lab")
    shutil.rmtree("far")
    Path("out").rename("moved")
    return before


def test_a_moved_folder_gives_the_same_runs_again(moved, capsys):
    folder = fill(again("moved"), Path("anew"))
    assert "This runs the plug-ins of" in capsys.readouterr().err
    assert len(moved) == 2 * 4 + 1
    assert essence(folder) == moved
    assert folder.name == "study"
    assert essence(fill(again("anew"), Path("anew"))) == moved  # in place, nothing has changed
    assert [run.seed for run in again("anew", only="a", runs=2, instances="ft10")] == [1, 1, 2, 2]


def test_a_word_that_would_do_nothing_or_belie_a_name_is_refused(moved):
    for word, value, complaint in (
        ("preset", "memetic", "would change nothing"),
        ("grid.swarm.particles", [4, 8], "would change nothing"),
        ("settings", {"swarm": {"particles": 4}}, "would change nothing"),
        ("settings.stop.time_limit", 5, "would change nothing"),
        ("swarm.move", "pso", "was swept"),
    ):
        with pytest.raises(InputError, match=f"`{word}.*{complaint}"):
            again("moved", **{word: value})
    plan = again("moved", **{"swarm.particles": 4, "settings.cluster.nodes": 2})
    assert {variant.settings.swarm.particles for variant in plan.variants.values()} == {4}
    assert plan.cluster.nodes == 2


def test_a_changed_copy_is_named(moved, capsys):
    for file in Path("moved").glob("recipe/plugins/*/move.py"):
        file.write_text(MOVE.format(5))
    next(Path("moved").glob("recipe/shops/*/x/mine.txt")).write_text(SHOP.format(2))
    with pytest.warns(
        InputWarning, match="differ from what moved was run with: 'x/mine', 'Jitter'"
    ):
        again("moved")
    assert main(["check", "moved"]) == 1
    assert capsys.readouterr().out.count("is not the shop that it solved") == 2


def test_check_judges_every_run_and_loads_no_plug_in(moved, capsys):
    shutil.rmtree("moved/recipe/plugins")
    assert main(["check", "moved"]) == 0
    assert "9 of 9 runs" in capsys.readouterr().out
    first, second, third = sorted(Path("moved").glob("runs/*/ft10*/*"))
    assert main(["check", "ft10", str(first)]) == 0
    records = [json.loads(gzip.decompress(file.read_bytes())) for file in (first, second)]
    records[0]["cost"] -= 1
    records[1]["schedule"][1] |= {"start": 0}
    for file, record in zip((first, second), records, strict=True):
        file.write_bytes(gzip.compress(json.dumps(record).encode()))
    third.write_bytes(third.read_bytes()[:-9])
    assert main(["check", "ft10", str(third)]) == 2
    capsys.readouterr()
    assert main(["check", "moved"]) == 1
    said = capsys.readouterr().out
    assert all(part in said for part in ("has the cost", "damaged", "6 of 9 runs"))


@pytest.mark.filterwarnings("ignore::swarmshop.InputWarning")
@pytest.mark.parametrize("release", ["format1", "format2"])
def test_a_released_folder_gains_a_recipe_from_its_own_command(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED / release, tmp_path / release))
    with pytest.raises(InputError, match="own command again"):
        again("study")
    before = fill(make_plan(read_design("study.yaml", {}), Path("study")), Path("study"))
    assert main(["check", "study"]) == 0
    after = fill(again("study"), Path("anew"))
    assert after.manifest.instances == before.manifest.instances
    assert list(after.stored_runs()) == list(before.stored_runs())
