"""Where the kernels' machine code is kept. See docs/compiling.md."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
from llvmlite import binding
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler import CompileResult

from swarmshop.solver.compiled.digests import digest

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


CACHE = _cache_folder()


class KernelCache(NullCache):  # type: ignore[misc]
    """A cache only saves time, so a full disk or a damaged file costs a compilation and no more.

    Each signature has files of its own, so that processes may save side by side.
    """

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # unpickling a damaged file can raise anything
            if saved := self._files(CACHE, signature).load(signature):
                return CompileResult._rebuild(context, *saved)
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
