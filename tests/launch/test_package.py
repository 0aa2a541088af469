"""What the package says of itself."""

import tomllib
from pathlib import Path

import yaml

import swarmshop
from swarmshop.cli import main

ROOT = Path(__file__).parents[2]


def test_the_version_is_the_same_everywhere(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"swarmshop {version}\n"
    assert swarmshop.__version__ == version
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == version


def test_dir_lists_the_names_of_the_manual_and_no_others():
    public = [name for name in dir(swarmshop) if not name.startswith("_")]
    assert {"solve", "read", "plots", "Instance"} <= set(public)
    for name in public:
        assert getattr(swarmshop, name)
        assert f"`{name}" in (ROOT / "docs/python.md").read_text()
