"""Child processes that compile side by side, which threads cannot under numba's lock."""

import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from swarmshop.solver.compiled.cache import Missing


class Compilers:
    """A child is started only when a kernel finds none idle."""

    def __init__(self, cores: int) -> None:
        self._threads = ThreadPoolExecutor(cores)  # each waits for a child's answer
        self._children: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []

    def submit(self, missing: Missing) -> Future[None]:
        """Whether it has worked shows in the cache."""
        child = self._idle.pop() if self._idle else self._new_child()
        return self._threads.submit(self._ask, child, missing)

    def close(self) -> None:
        for child in self._children:
            child.kill()
        self._threads.shutdown()
        for child in self._children:
            with suppress(OSError), child:  # this closes its pipes, and waits for it
                pass

    def _new_child(self) -> subprocess.Popen[bytes]:
        child = subprocess.Popen(
            [sys.executable, "-Pm", "swarmshop.distributed.compiling.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self._children.append(child)
        return child

    def _ask(self, child: subprocess.Popen[bytes], missing: Missing) -> None:
        assert child.stdin is not None
        assert child.stdout is not None
        kernel = missing.kernel
        request = kernel.__module__, kernel.__name__, pickle.dumps(missing.signature)
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        if child.stdout.readline():
            self._idle.append(child)
