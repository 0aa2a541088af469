"""The versions that a result depends on."""

import platform
from functools import cache
from importlib.metadata import version


@cache
def versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("swarmshop", "numpy", "numba", "ray")}
    return {**packages, "python": platform.python_version()}
