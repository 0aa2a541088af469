"""Compiling every kernel for this processor and for a portable one, to ship with the package.

python -m swarmshop.distributed.compiling.shipping           # into the installed package
python -m swarmshop.distributed.compiling.shipping FOLDER    # as `make wheels` does
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from swarmshop.solver.compiled.cache import CACHE, SHIPPED, portable_folders

COMPILE_EVERYTHING = """
from swarmshop.distributed.cluster.quota import usable_cores
from swarmshop.distributed.compiling.kernels import warm_up
from swarmshop.solver.islands.warmup import for_everything
warm_up(for_everything(), usable_cores())
"""


def ship(root: Path = SHIPPED, program: str = COMPILE_EVERYTHING) -> None:
    """Ship what `program` compiles. Code for the very processor is a few percent quicker."""
    if root == SHIPPED:  # The program would load what an earlier call shipped, and compile nothing.
        shutil.rmtree(SHIPPED, ignore_errors=True)
    _compile_into(root / CACHE.name, program, {})
    processor, name = next(iter(portable_folders().items()))
    _compile_into(root / name, program, {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""})


def _compile_into(folder: Path, program: str, target: dict[str, str]) -> None:
    """It takes a process of its own, as numba picks its target once."""
    with TemporaryDirectory() as cache:
        # SVML is a library of vector mathematics that a node may lack.
        variables = target | {"NUMBA_CACHE_DIR": cache, "NUMBA_DISABLE_INTEL_SVML": "1"}
        subprocess.run([sys.executable, "-Pc", program], env=os.environ | variables, check=True)
        (compiled,) = Path(cache, "swarmshop").iterdir()
        shutil.copytree(compiled, folder)


if __name__ == "__main__":
    ship(Path(sys.argv[1]) if sys.argv[1:] else SHIPPED)
