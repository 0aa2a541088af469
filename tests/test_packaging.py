import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = {
    "launch": "swarmshop",
    "solver": "swarmshop/solver",
    "distributed": "swarmshop/distributed",
    "conf": "swarmshop/conf",
}


def test_the_wheel_holds_every_source_and_data_file_under_one_name(tmp_path):
    expected = set()
    for folder, installed in FOLDERS.items():
        copy = shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
        files = [path for path in copy.rglob("*") if path.is_file()]
        expected |= {f"{installed}/{path.relative_to(copy).as_posix()}" for path in files}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)

    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True)

    with zipfile.ZipFile(next((tmp_path / "dist").glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
