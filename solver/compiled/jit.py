"""How kernels are compiled. `cache.py` keeps their machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from swarmshop.solver.compiled.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    compiled._cache = KernelCache(compiled)
    return cast(F, compiled)


def step(function: F) -> F:
    """Compile a part of a kernel. It cannot allocate, which spares it all reference counting.

    Python must not call it. Where an argument is None, the branches that use it are dropped.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(F, numba.njit(function, forceinline=True, error_model="numpy", **options))
