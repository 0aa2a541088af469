"""Where a plug-in's code and options come from."""

import pickle
import shutil
import subprocess
import sys

import pytest

import swarmshop
from swarmshop.conf.loader import load_settings
from tests.shops import essence

MODE = """
import random
import helper
from tools.deep import twice

class Mine:
    def send(self, round):
        from tools import late
        round.record("sum", helper.NUMBER + twice() + late.NUMBER + random.Random(0).randrange(1))
    def receive(self, swarms, message): pass
"""


def lay_out(folder, number):
    files = {
        "mine.py": MODE,
        "helper.py": f"NUMBER = {number}",
        "tools/deep.py": "from . import late\ndef twice():\n    return 2 * late.NUMBER",
        "tools/late.py": "NUMBER = 100",
        "random.py": "raise SystemExit",
        "unused.py": "",
    }
    (folder / "tools").mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return {"communication.modes": [f"{folder}/mine.py:Mine"]}


def solve(config, iterations=2, **arguments):
    return swarmshop.solve(
        "ft10", preset="paper", iterations=iterations, config=config, **arguments
    )


@pytest.fixture(autouse=True)
def _without_charts(monkeypatch):
    monkeypatch.setattr("swarmshop.reports.folder.build", lambda record, out: None)


def test_files_beside_it_are_its_own_and_count_in_the_digests(tmp_path):
    config = lay_out(tmp_path / "a", 1)
    assert solve(config, out=tmp_path / "out").records["sum"][0]["value"] == 301
    assert solve(lay_out(tmp_path / "b", 2)).records["sum"][0]["value"] == 302
    assert "helper" not in sys.modules
    lay_out(tmp_path / "a", 3)
    assert solve(config).records["sum"][0]["value"] == 303
    with pytest.raises(swarmshop.InputError, match=r"digests\.Mine/helper was"):
        solve({}, 3, out=tmp_path / "out", resume=True)


def test_two_classes_of_one_name_each_have_their_digests(tmp_path):
    def digests(*numbers):
        configs = [lay_out(tmp_path / f"f{place}", n) for place, n in enumerate(numbers)]
        modes = [mode for config in configs for mode in config["communication.modes"]]
        return load_settings({"communication.modes": modes}).digests

    assert digests(1, 2) != digests(3, 2) != digests(3, 4)
    assert digests(2).items() < digests(1, 2).items()  # Earlier versions stored only the last.


def test_they_travel_with_it_and_an_error_names_their_line(tmp_path):
    config = lay_out(tmp_path / "a", 1)
    (plugin,) = load_settings(config).plugins.values()
    assert list(plugin.files) == ["mine.py", "helper.py", "tools/deep.py", "tools/late.py"]
    with pytest.raises(swarmshop.InputError, match="has no class called 'Yours'"):
        load_settings({"method": f"{tmp_path}/a/mine.py:Yours"})
    shutil.rmtree(tmp_path / "a")
    assert pickle.loads(pickle.dumps(plugin)).instance.send.__globals__["twice"]() == 200
    with pytest.raises(swarmshop.InputError, match=r"Mine, line 1 of .*helper.py: ZeroDivision"):
        load_settings(lay_out(tmp_path / "a", "1 / 0"))


class Says:
    def __init__(self, number, more=0):
        self.number = number + more

    def send(self, round):
        round.record("said", self.number)

    def receive(self, swarms, message): ...


def test_each_island_may_have_its_own_options():
    overrides = [{"options.Says.number": 1}, {"options": {"Says": {"number": 2, "more": 20}}}]
    config = {"communication.modes": [Says], "options.Says.more": 10}
    config |= {"islands.count": 3, "islands.overrides": overrides}
    assert [row["value"] for row in solve(config, 1).records["said"]] == [11, 22, 11]
    overrides[1]["communication.modes"] = []
    with pytest.raises(swarmshop.InputError, match=r"overrides\[1\]: options.Says is set"):
        solve(config)


def rule(step):
    source = f"STEP = {step}\nclass Rule:\n  def move(self, swarms): swarms.position += STEP * "
    names = {"__name__": "__main__"}
    exec(source + "swarms.draws.per_dimension()", names)
    return {"swarm.move": names["Rule"]}


def test_a_class_resumes_only_if_it_is_given_again_unchanged(tmp_path):
    assert solve(rule(1), out=tmp_path).config["swarm"]["move"] == "python:Rule"
    for config, complaint in ({}, "Give the class again"), (rule(2), r"digests\.Rule was"):
        with pytest.raises(swarmshop.InputError, match=complaint):
            solve(config, 4, out=tmp_path, resume=True)
    assert essence(solve(rule(1), 4, out=tmp_path, resume=True)) == essence(solve(rule(1), 4))


@pytest.mark.parametrize(
    ("config", "complaint"),
    [
        (rule(1) | {"islands.overrides": [rule(2)]}, "Two plug-ins are classes called Rule"),
        ({"communication.modes": [Says(1)]}, "give the class Says itself"),
        (rule(1) | {"options.Rule.part": Says}, "must be a plain value"),
        ({"decoder.kind": Says, "options.Says.number": 1}, "python:Says needs the method `decode`"),
        ({"local_search": ["mine"]}, "Name your own as FILE.py:Class"),
    ],
)
def test_a_class_that_is_given_wrongly_is_refused(config, complaint):
    with pytest.raises(swarmshop.InputError, match=complaint):
        load_settings(config)


SCRIPT = """
import os, shutil, sys, threading, swarmshop
from beside import Wander, STEP

class Mode:
    def send(self, round): round.record("best", round.current.costs.min() * STEP)
    def receive(self, swarms, message): swarms.velocity *= STEP

LOCK = threading.Lock()
class Stuck:
    def move(self, swarms): LOCK.locked()

os.remove(sys.path[0] + "/beside.py")
config = {config!r} | {{"swarm.move": Wander, "cluster.actors_per_node": 2}}
config["communication.modes"] += [Mode]
def solve(placement, **more):
    arguments = dict(preset="paper", iterations=4, config=config | more, placement=placement)
    result = swarmshop.solve("ft06", **arguments)
    return list(result.schedule), result.records
assert solve("local") == solve("islands") == solve("swarms")
try:
    solve("islands", **{{"swarm.move": Stuck}})
except swarmshop.RunError as error:
    print(error)
"""


@pytest.mark.trial
def test_every_kind_of_plug_in_gives_the_same_under_every_placement(tmp_path):
    from tests.conf.test_own_parts import EVERY_KIND, SMALL

    config = SMALL | EVERY_KIND | lay_out(tmp_path / "files", 1)
    (tmp_path / "script.py").write_text(SCRIPT.format(config=config))
    move = "def move(self, swarms): swarms.position += STEP * swarms.draws.per_dimension()"
    (tmp_path / "beside.py").write_text(f"STEP = 0.5\nclass Wander:\n    {move}")
    ran = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert "The class Stuck cannot be sent" in ran.stdout


def test_half_a_pair_of_methods_gets_a_warning():
    class Deaf(Says):
        def tell(self, swarm): ...

    with pytest.warns(swarmshop.InputWarning, match="no `hear`, so its `tell` is never called"):
        load_settings({"communication.modes": [Deaf], "options.Deaf.number": 1})


def test_a_memory_that_cannot_be_saved_is_named_and_costs_no_schedule(tmp_path):
    class Hoards:
        def send(self, round):
            round.forget([])
            round.memory["seen"] = {1: 2}

        def receive(self, swarms, message): ...

    with pytest.raises(swarmshop.RunError, match=r"keeps .*1: 2.* in `round.memory`") as error:
        solve({"communication.modes": [Hoards]}, out=tmp_path)
    assert error.value.result.iterations == 2
