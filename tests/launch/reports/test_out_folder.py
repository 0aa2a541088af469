import json
import os
import subprocess
import sys

import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from swarmshop.experiments.folder import ExperimentFolder, Manifest
from swarmshop.reports.bars import JOB_COLOURS
from swarmshop.reports.folder import claim, save
from swarmshop.solver.errors import InputError
from tests.results import awkward_result, result_of, shop_of, small_result

FILES = ["gantt.png", "report.html", "result.json", "schedule.csv", "schedule.xlsx"]
CLAIM = """
import pathlib, sys
from swarmshop.reports.folder import claim
claim(pathlib.Path(sys.argv[1]), overwrite=False)
"""


def test_claim_makes_the_folder_and_leaves_it_empty(tmp_path):
    claim(tmp_path / "a" / "b", overwrite=False)
    assert list((tmp_path / "a" / "b").iterdir()) == []


def test_other_files_neither_stop_a_claim_nor_suffer_from_it(tmp_path):
    (tmp_path / "shop.txt").write_text("mine")
    claim(tmp_path, overwrite=False)
    assert (tmp_path / "shop.txt").read_text() == "mine"


@pytest.mark.parametrize("name", [*FILES, "checkpoint.npz"])
def test_earlier_results_need_overwrite_and_outlive_the_claim(tmp_path, name):
    (tmp_path / name).write_text("earlier")
    with pytest.raises(InputError, match=rf"earlier results \({name}\).*--overwrite"):
        claim(tmp_path, overwrite=False)
    claim(tmp_path, overwrite=True)
    assert (tmp_path / name).read_text() == "earlier"


def test_an_experiment_is_never_claimed(tmp_path):
    ExperimentFolder.create(tmp_path, Manifest("trial"))
    with pytest.raises(InputError, match="holds an experiment"):
        claim(tmp_path, overwrite=True)


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("file", "is a file"),
        ("file/below", "Cannot write into"),
        ("x" * 300, "Cannot write into"),
        (".", "report.html is a folder"),
    ],
    ids=["file", "below a file", "long name", "folder in the way"],
)
def test_a_place_that_cannot_take_results_is_refused(tmp_path, out, cause):
    (tmp_path / "file").touch()
    (tmp_path / "report.html").mkdir()
    with pytest.raises(InputError, match=cause):
        claim(tmp_path / out, overwrite=True)


def test_a_read_only_folder_is_refused(tmp_path):
    (tmp_path / "out").mkdir(mode=0o500)
    command = [sys.executable, "-Pc", CLAIM, tmp_path / "out"]
    if os.geteuid() == 0:  # root may write anywhere, unless it gives up that capability
        command = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all", *command]
    done = subprocess.run(command, capture_output=True, text=True)
    assert f"InputError: Cannot write into {tmp_path / 'out'}: Permission denied" in done.stderr


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "result",
    [
        awkward_result(),
        small_result(name=os.fsdecode(b"caf\xe9\x00")),
        result_of(shop_of([[(0, 0)]]), trace=[], search_seconds=0.0),
    ],
    ids=["awkward names", "bytes in the name", "nothing takes time"],
)
def test_save_writes_its_files_without_a_warning(tmp_path, result):
    save(result.to_dict(), tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == FILES
    assert json.loads((tmp_path / "result.json").read_text()) == result.to_dict()


def test_the_page_gives_the_number_behind_a_setting_on_auto(tmp_path):
    config = {"swarm": {"particles": "auto"}, "placement": "auto"}
    save(
        small_result().to_dict() | {"config": config, "resolved": {"swarm.particles": 12}}, tmp_path
    )
    assert (tmp_path / "report.html").read_text().count("auto (") == 1
    assert "auto (12)" in (tmp_path / "report.html").read_text()


def test_the_picture_gives_each_job_room_by_its_work_and_loses_no_bar(tmp_path):
    save(result_of(shop_of([[(0, 10**6)], [(1, 2 * 10**6)], [(2, 1)]])).to_dict(), tmp_path)
    with Image.open(tmp_path / "gantt.png") as image:
        areas = {colour: area for area, colour in image.convert("RGB").getcolors(2**24)}
    first, second = (tuple(round(255 * part) for part in to_rgb(c)) for c in JOB_COLOURS[:2])
    assert areas[second] / areas[first] == pytest.approx(2, rel=0.02)
    assert any(green > max(red, blue) + 15 for red, green, blue in areas)  # the third job's


def test_the_result_survives_a_later_failure_and_no_stale_file_does(tmp_path):
    (tmp_path / "report.html").write_text("an earlier run's")
    (tmp_path / "schedule.csv").mkdir()
    with pytest.raises(InputError, match=r"Cannot write .*schedule\.csv.*The result is safe"):
        save(small_result().to_dict(), tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["makespan"] == 6
    assert not (tmp_path / "report.html").exists()
