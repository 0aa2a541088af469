"""From a path or standard input to bytes, and the limits on their size."""

import os
import sys
from pathlib import Path

from swarmshop.solver.errors import InputError

MAX_BYTES = 256 * 2**20
MAX_LINES = 2_100_000
MAX_CELLS = 20_000_000


def title_of(path: str) -> str:
    return "standard input" if path == "-" else path


def read_bytes(path: str) -> bytes:
    try:
        if path == "-":
            data = _standard_input()
        else:
            with Path(os.path.expanduser(path)).open("rb") as file:  # noqa: PTH111
                check_bytes(os.fstat(file.fileno()).st_size)
                data = file.read(MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}.") from None
    check_bytes(len(data))
    return data


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it holds more than the limit of {MAX_BYTES // 2**20} MB.")


def check_lines(text: str) -> None:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"it holds more than the limit of {MAX_LINES:,} lines.")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"it holds more than the limit of {MAX_CELLS:,} values.")


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("it is closed.")
    if hasattr(sys.stdin, "buffer"):
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    return sys.stdin.read(MAX_BYTES + 1).encode()
