import sys
from types import ModuleType

import numba
import pytest

from swarmshop.solver.compiled.digests import digest

PARTS = """
from typing import NamedTuple
from swarmshop.solver.compiled.jit import step
LIMIT, STRIDE, UNUSED = 10, 2, 7
class Pair(NamedTuple):
    first: int
    second: int
@step
def clipped(x):
    return min(x, LIMIT)
"""
KERNEL = """
import parts
from parts import clipped
from swarmshop.solver.compiled.jit import kernel
@kernel
def total(pair):
    return clipped(pair.first) + sum([parts.STRIDE * each for each in range(3)])
"""


@pytest.fixture
def name(monkeypatch):
    def name(old="", new="", folder="here"):
        for module, source in (("parts", PARTS), ("whole", KERNEL)):
            monkeypatch.setitem(sys.modules, module, ModuleType(module))
            code = compile(source.replace(old, new), f"{folder}/{module}.py", "exec")
            exec(code, vars(sys.modules[module]))
        return digest(sys.modules["whole"].total, (numba.typeof(sys.modules["parts"].Pair(1, 2)),))

    return name


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("range(3)", "range(4)"),
        ("min(x", "max(x"),
        ("= 10,", "= 11,"),
        ("10, 2,", "10, 3,"),
        ("first: int\n    second", "second: int\n    first"),
        ("@step", "import numba\n@numba.njit(fastmath=True)"),
    ],
)
def test_a_change_in_anything_that_a_kernel_uses_renames_its_code(name, old, new):
    assert name(old, new) != name()


def test_other_changes_do_not(name):
    assert name(folder="elsewhere") == name()
    assert name("@", "# A comment moves the lines.\n@") == name()
    assert name("2, 7", "2, 8") == name()
