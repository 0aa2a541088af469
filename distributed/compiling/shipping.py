"""Compiling every kernel for a portable processor, to ship with the package.

python -m swarmshop.distributed.compiling.shipping           # into the installed package
python -m swarmshop.distributed.compiling.shipping FOLDER    # as `make wheels` does
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from swarmshop.solver.compiled.cache import SHIPPED, shipped_folders

COMPILE_EVERYTHING = """
from swarmshop.distributed.cluster.quota import usable_cores
from swarmshop.distributed.compiling.kernels import warm_up
from swarmshop.solver.islands.warmup import for_everything
warm_up(for_everything(), usable_cores())
"""


def ship(root: Path = SHIPPED, program: str = COMPILE_EVERYTHING) -> None:
    """Ship what `program` compiles. It needs a process of its own, as numba picks a target once."""
    processor, folder = next(iter(shipped_folders(root).items()))
    with TemporaryDirectory() as cache:
        variables = {
            "NUMBA_CACHE_DIR": cache,
            "NUMBA_CPU_NAME": processor,
            "NUMBA_CPU_FEATURES": "",
            "NUMBA_DISABLE_INTEL_SVML": "1",  # a library that a node may lack
        }
        subprocess.run([sys.executable, "-Pc", program], env=os.environ | variables, check=True)
        (compiled,) = Path(cache, "swarmshop").iterdir()
        shutil.copytree(compiled, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    ship(Path(sys.argv[1]) if sys.argv[1:] else SHIPPED)
