import json
import os
import subprocess
import sys

import pytest

KERNELS = """
import os, sys, time
from pathlib import Path
from swarmshop.solver.compiled.jit import kernel

if sys.argv[0].endswith("child.py"):
    Path(f"child-{os.getpid()}").touch()
    exec(os.environ.get("IN_CHILD", ""))

@kernel
def double(x):
    return 2 * x

@kernel
def square(x):
    return x * x

@kernel
def negate(x):
    return -x
"""
PROGRAM = """
import json, os
from functools import partial
from swarmshop.distributed.compiling import kernels
from swarmshop.distributed.compiling.notice import announced
from tiny import double, negate, square

kernels.usable_cores = lambda: int(os.environ.get("USABLE", 8))
notices = []
rehearsals = [lambda: negate(double(1)), partial(double, 1), partial(square, 1)]
with announced(notices.append):
    kernels.warm_up(rehearsals, int(os.environ.get("CORES", 2)))
compiled = sum(len(each.stats.cache_misses) for each in (double, negate, square))
assert [len(each.signatures) for each in (double, negate, square)] == [1, 1, 1]
assert negate(double(square(3))) == -18
print(json.dumps({"compiled here": compiled, "notices": len(notices)}))
"""


class Script:
    """A script with no main guard, which warms up three tiny kernels."""

    program = PROGRAM

    def __init__(self, folder):
        self.folder = folder
        self.cache = folder / "cache"
        self.variables = {"NUMBA_CACHE_DIR": str(self.cache), "PYTHONPATH": str(folder)}
        (folder / "tiny.py").write_text(KERNELS)
        (folder / "script.py").write_text(PROGRAM)

    def start(self, *prefix, **variables):
        return subprocess.Popen(
            [*prefix, sys.executable, "script.py"],
            cwd=self.folder,
            env=os.environ | self.variables | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )

    def run(self, *prefix, **variables):
        process = self.start(*prefix, **variables)
        out, errors = process.communicate()
        assert (process.returncode, errors) == (0, b"")
        return json.loads(out)

    def children(self):
        return [int(file.name.removeprefix("child-")) for file in self.folder.glob("child-*")]


@pytest.fixture
def script(tmp_path):
    return Script(tmp_path)
