"""How kernels are compiled, and where the machine code is kept."""

import os
import sys
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def _cache_folder() -> Path:
    # numba misses a change in a callee from another file, so the name covers every kernel file.
    digest = sha256(f"{numba.__version__} {sys.version} {__file__}".encode())
    solver = Path(__file__).parents[1]
    for source in sorted(solver.rglob("*.py")):
        code = source.read_bytes()
        if source.parent.name == "compiled" or b"compiled.jit import" in code:
            digest.update(code + str(source.stat().st_mtime).encode())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(
        os.environ.get("NUMBA_CACHE_DIR") or user_cache, "swarmshop", digest.hexdigest()[:16]
    )


CACHE = _cache_folder()


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    callers_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        return cast(F, numba.njit(function, nogil=True, cache=True, error_model="numpy"))
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return cast(F, numba.njit(function, nogil=True, error_model="numpy"))
    finally:
        numba.config.CACHE_DIR = callers_folder


def step(function: F) -> F:
    """Compile a part of a kernel. It cannot allocate, which spares it all reference counting."""
    return cast(F, numba.njit(function, forceinline=True, error_model="numpy", _nrt=False))
