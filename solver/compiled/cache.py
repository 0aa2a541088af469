"""Where the kernels' machine code is kept. See docs/compiling.md."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite  # type: ignore[import-untyped]
import numba
from llvmlite import binding
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from swarmshop.solver.compiled.digests import digest

SHIPPED = Path(__file__).with_name("shipped")  # only a wheel from `make wheels` has it

# The processors that code may be shipped for, best first, with the instructions that it then uses.
_PORTABLE = {
    "x86-64-v3": (
        "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3 xsave"
    ),
    "generic": "",
}
_SOFTWARE = digest(
    sys.implementation.cache_tag,
    binding.get_process_triple(),
    numba.__version__,
    llvmlite.__version__,
    numba.config.OPT,
    numba.config.BOUNDSCHECK,
)


def _cache_folder() -> Path:
    """Unlike processors may share a home, so each has a folder of its own."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    processor = digest(
        name or binding.get_host_cpu_name(),
        get_host_cpu_features() if features is None else features,
    )
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache
    return Path(root, "swarmshop", f"{_SOFTWARE}-{processor}")


def portable_folders() -> dict[str, str]:
    """For each portable processor whose code this one can run, the name of that code's folder."""
    features = get_host_cpu_features().split(",")
    return {
        name: f"{_SOFTWARE}-{name}"
        for name, needed in _PORTABLE.items()
        if all(f"+{feature}" in features for feature in needed.split())
    }


CACHE = _cache_folder()
_FOLDERS = [CACHE]
# Whoever names a processor to numba gets code that is compiled for just that one.
if numba.config.CPU_NAME is None and numba.config.CPU_FEATURES is None:
    _FOLDERS += [SHIPPED / name for name in (CACHE.name, *portable_folders().values())]


def is_writable() -> bool:
    with suppress(OSError):
        CACHE.mkdir(parents=True, exist_ok=True)
    return os.access(CACHE, os.W_OK)


class Missing(NamedTuple):
    """A kernel that has no code yet for these types of arguments."""

    kernel: Any
    signature: Any


Listener = Callable[[Missing], object]
_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


@contextmanager
def on_miss(listener: Listener) -> Iterator[None]:
    """Inside the block, this thread calls `listener` before it compiles a kernel."""
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


class KernelCache(NullCache):  # type: ignore[misc]
    """A cache only saves time, so a full disk or a damaged file costs a compilation and no more.

    Each signature has files of its own, so that processes may save side by side.
    """

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own cache sets up the whole compiler here, a third of an actor's start. Loading
        # takes only the runtime.
        rtsys.initialize(context)
        for folder in _FOLDERS:
            with suppress(Exception):  # unpickling a damaged file can raise anything
                if saved := self._files(folder, signature).load(signature):
                    return CompileResult._rebuild(context, *saved)
        for listener in _listeners.get():
            listener(Missing(self._kernel, signature))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        with suppress(Exception):
            CACHE.mkdir(parents=True, exist_ok=True)
            files = self._files(CACHE, signature)
            files.flush()
            files.save(signature, compiled._reduce())

    def _files(self, folder: Path, signature: Any) -> Any:
        name = f"{self._kernel.__name__}-{digest(self._kernel, signature)}"
        return IndexDataCacheFile(str(folder), name, source_stamp=None)
