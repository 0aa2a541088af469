"""`make try-wheels` tries the real kernels. These try the mechanism, on tiny ones."""

import shutil

import pytest

from swarmshop.distributed.compiling.shipping import ship
from swarmshop.solver.compiled.cache import CACHE, portable_folders
from tests.test_packaging import FOLDERS, ROOT


@pytest.fixture
def shipped(script, monkeypatch):
    """The script gets a swarmshop of its own, laid out as a wheel installs it."""
    monkeypatch.chdir(script.folder)
    for folder, installed in FOLDERS.items():
        shutil.copytree(ROOT / folder, installed)
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", str(script.folder))
        patch.setenv("CORES", "1")
        ship(script.folder / "swarmshop/solver/compiled/shipped", script.program)
    script.variables["CORES"] = "1"
    return script


def test_shipped_code_serves_an_empty_cache_only_where_it_fits(shipped):
    assert shipped.run() == {"compiled here": 0, "notices": 0}
    assert not shipped.cache.exists()

    # Another processor finds only the portable code.
    shutil.rmtree(shipped.folder / "swarmshop/solver/compiled/shipped" / CACHE.name)
    assert shipped.run() == {"compiled here": 0, "notices": 0}

    other_numba = shipped.folder / "other"
    other_numba.mkdir()
    (other_numba / "sitecustomize.py").write_text("import numba; numba.__version__ += '.post1'")
    assert shipped.run(PYTHONPATH=f"{shipped.folder}:{other_numba}")["compiled here"] == 3

    if "x86-64-v3" in portable_folders():
        assert shipped.run(NUMBA_ENABLE_AVX="0") == {"compiled here": 3, "notices": 1}
