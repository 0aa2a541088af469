import pytest
import yaml

from swarmshop.conf.loader import parse_assignments
from swarmshop.experiments.design.plan import make_plan
from swarmshop.experiments.design.specification import read_design
from tests.studies import MadeUp


@pytest.fixture
def made_up(tmp_path):
    return MadeUp(tmp_path)


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a file under a temporary working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RAY_ADDRESS", raising=False)

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    return write


@pytest.fixture
def study(write):
    """Write lab/study.yaml: a small experiment, with the given keys in place of its own."""

    def study(**keys):
        small = {
            "instances": ["ft06"],
            "runs": 2,
            "settings": {"preset": "paper", "stop.iterations": 3},
            "variants": {"a": {}},
        }
        return str(write("lab/study.yaml", yaml.safe_dump(small | keys, sort_keys=False)))

    return study


@pytest.fixture
def plan(study, tmp_path):
    def plan(*words, **keys):
        return make_plan(read_design(study(**keys), parse_assignments(words)), tmp_path / "out")

    return plan
