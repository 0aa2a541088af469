"""What the releases stored. Never write these files again: later code must open them as they are.

Commit f4c9e19 wrote everything in format1. It left out the columns setup and due of orders.csv.

Commit 70f1d92 wrote everything in format2. It left out the columns operator, efficiency and batch
capacity of works and works-later, each of which would change the plan. The solve `first` started
from draft.csv, `again` planned again from `first`, and `islands` has three unlike islands.

It also wrote everything in lenient. It left out the column wait and the sheet downtime of
plan.xlsx, each for one cell that it could not read.
"""

import csv
import json
import shutil
from pathlib import Path

HERE = Path(__file__).parent


def work_in_a_copy(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / release, tmp_path / release))


def stored(folder):
    return json.loads(Path(folder, "result.json").read_text())


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))
