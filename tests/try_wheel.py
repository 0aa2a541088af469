"""`make try-wheels`: the wheel solves every kind of shop without compiling, as the source does."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from swarmshop.solver.compiled.cache import CACHE

HERE = Path(__file__).parent


def first_solves(**variables):
    command = [sys.executable, "-P", HERE / "first_solves.py"]
    return json.loads(subprocess.check_output(command, env=os.environ | variables))


if __name__ == "__main__":
    (wheel,) = HERE.parent.glob("wheels/swarmshop-*.whl")
    with TemporaryDirectory() as installed, TemporaryDirectory() as empty:
        pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet", "install"]
        subprocess.run([*pip, "--no-index", "--no-deps", "--target", installed, wheel], check=True)
        exact = first_solves(PYTHONPATH=installed, NUMBA_CACHE_DIR=empty)
        shutil.rmtree(Path(installed, "swarmshop/solver/compiled/shipped", CACHE.name))
        portable = first_solves(PYTHONPATH=installed, NUMBA_CACHE_DIR=empty)
    for name, own in first_solves().items():
        for shipped in (exact[name], portable[name]):
            assert not shipped["compiled"], f"{name}: compiled {shipped['compiled']}"
            assert shipped["starts"] == own["starts"], f"{name}: another schedule"
    print(f"The wheel made {len(exact)} solves without compiling, with the source's schedules.")
