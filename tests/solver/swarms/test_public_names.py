"""The built-in modes can do nothing that a researcher's own cannot."""

import ast
import re
import sys
from itertools import product
from pathlib import Path

import pytest

from swarmshop.benchmarks.generator import flexible
from swarmshop.solver.swarms import modes
from swarmshop.solver.swarms.algorithm import Communication
from swarmshop.solver.swarms.batch import Batch
from swarmshop.solver.swarms.draws import Draws
from swarmshop.solver.swarms.letters import Letter, Swarm
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms
from swarmshop.solver.swarms.view import Schedules, ShopView
from tests.islands import coordinator_for

FOLDER = Path(modes.__file__).parent
MANUAL = (Path(__file__).parents[3] / "docs/extending.md").read_text()
SECTIONS = {
    Round: "round", Swarms: "swarms", Draws: "swarms", Batch: "sets", ShopView: "shop",
    Schedules: "schedules", Swarm: "swarm", Letter: "letter",
}  # fmt: skip
# These reach nothing of the search: names for annotations, a range check, and numba's decorator.
HARMLESS = {"Flags", "Floats", "Ints", "within", "kernel", *(kind.__name__ for kind in SECTIONS)}


def documented(section):
    """The names in the first column of its table."""
    text = re.search(rf"^#+ {section}\n(.*?)(?=^#|\Z)", MANUAL, re.S | re.M)[1]
    cells = " ".join(re.findall(r"^\| (`.*?) \|", text, re.M))
    return {name for path in re.findall(r"`([\w.]+)", cells) for name in path.split(".")}


@pytest.mark.parametrize("file", sorted(FOLDER.glob("[a-z]*.py")), ids=lambda file: file.stem)
def test_a_mode_imports_no_part_of_the_search(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("swarmshop"):
            assert {alias.name for alias in node.names} <= {"Message", *HARMLESS}
        if isinstance(node, ast.Import):
            assert [alias.name for alias in node.names] == ["numpy"]


def test_the_modes_use_only_the_names_in_the_manual(monkeypatch):
    used = {kind: set() for kind in SECTIONS}

    def watched(kind, method):
        original = getattr(kind, method)

        def access(self, name, *value):
            if sys._getframe(1).f_code.co_filename.startswith(str(FOLDER)):
                used[kind].add(name)
            return original(self, name, *value)

        monkeypatch.setattr(kind, method, access, raising=False)

    for kind in SECTIONS:
        watched(kind, "__getattribute__")
        watched(kind, "__setattr__")
    for mode, shop in product(Communication().built_in(), ["la16", flexible(5, 4, 2, 0)]):
        coordinator = coordinator_for([mode], shop, communication__relink__patience=1)
        for _ in range(8):
            coordinator.run_round(0)
    assert {"rewrite", "replace", "remember", "forget"} <= used[Round]
    for kind, section in SECTIONS.items():
        assert used[kind], kind
        assert used[kind] <= documented(section), kind
