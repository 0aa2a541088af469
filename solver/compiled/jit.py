"""How kernels are compiled, and where the machine code is kept."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding  # type: ignore[import-untyped]
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])


def _cache_folder() -> Path:
    # numba misses a change in a callee from another file, so the name covers every kernel file.
    # It covers the processor too, as unlike ones that share a home would mix up their files.
    digest = sha256(f"{numba.__version__} {sys.version} {__file__} {_processor()}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        code = source.read_bytes()
        if source.parent.name == "compiled" or b"compiled.jit import" in code:
            digest.update(code + str(source.stat().st_mtime).encode())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(
        os.environ.get("NUMBA_CACHE_DIR") or user_cache, "swarmshop", digest.hexdigest()[:16]
    )


def _processor() -> str:
    features = numba.config.CPU_FEATURES
    with suppress(RuntimeError):
        features = features or binding.get_host_cpu_features().flatten()
    return f"{numba.config.CPU_NAME or binding.get_host_cpu_name()} {features}"


CACHE = _cache_folder()


class _Cache(FunctionCache):  # type: ignore[misc]
    """A cache only saves time, so a full disk or a damaged file costs a compilation and no more."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            loaded = super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save at once can give one file to two signatures.
        return loaded if loaded and loaded.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    callers_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        with suppress(RuntimeError):  # no folder can be written: each process compiles for itself
            compiled._cache = _Cache(function)
    finally:
        numba.config.CACHE_DIR = callers_folder
    return cast(F, compiled)


def step(function: F) -> F:
    """Compile a part of a kernel. It cannot allocate, which spares it all reference counting.

    Python must not call it. Where an argument is None, the branches that use it are dropped.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(F, numba.njit(function, forceinline=True, error_model="numpy", **options))
