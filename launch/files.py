"""Writing files whole or not at all, and one writer at a time."""

import glob
import os
import re
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from swarmshop.solver.errors import InputError, InputWarning

_LOCK = ".swarmshop.lock"


def expanded(path: str | os.PathLike[str]) -> Path:
    """With `~` for the home folder, since no shell reads a Python string or a Ray job's words."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def out_folder(out: str | os.PathLike[str]) -> Path:
    """The folder that --out names, with a warning if Ray will delete it."""
    folder = expanded(out)
    if "/runtime_resources/working_dir_files/" in os.path.realpath(folder):
        message = (
            f"{folder.absolute()} is in Ray's temporary copy of the working folder. Ray may delete "
            "it once the job ends, and never sends it back. Give an --out such as '~/results'."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return folder


def is_in_use(out: Path) -> bool:
    """Is a solve or an experiment at work in this folder? One that was killed still seems so."""
    return os.path.exists(out / _LOCK)  # noqa: PTH110


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is complete."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for left in _partial_files(path.parent, glob.escape(path.name)):
            if not _is_being_written(left):
                _remove(left)
        try:
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def discard_partial(folder: Path) -> None:
    """Remove what killed processes were writing in a folder. No other may be writing there."""
    for partial in _partial_files(folder):
        _remove(partial)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


@contextmanager
def alone_in(out: Path) -> Iterator[None]:
    """The lock ends with this process. What a killed one leaves behind, the next removes."""
    from filelock import FileLock, Timeout

    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(out, error) from None
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(out / _LOCK, timeout=0))
        except Timeout:
            raise InputError(
                f"Another swarmshop is running in {out}. Wait for it, or use another --out."
            ) from None
        except (OSError, NotImplementedError):
            pass  # a file system without locks will do, and the first write explains the rest
        held.callback(_remove, out / _LOCK)  # while still held, or it might be another's by then
        discard_partial(out)
        yield


def _partial_files(folder: Path, name: str = "*") -> list[Path]:
    found = folder.glob(f".{name}.*.partial")
    return [path for path in found if re.search(r"\.[0-9]{1,9}\.partial$", path.name)]


def _is_being_written(partial: Path) -> bool:
    import psutil

    return bool(psutil.pid_exists(int(partial.name.split(".")[-2])))


class Occasional:
    """Keeps a file that shows work in progress up to date, in under 1 % of the time."""

    def __init__(self, seconds: float, first_after: float = 0) -> None:
        self._seconds = seconds
        self._due = time.monotonic() + first_after

    def write(self, write: Callable[[], None]) -> None:
        if (began := time.monotonic()) >= self._due:
            with suppress(InputError):  # the work itself goes on, and its end says what is wrong
                write()
            ended = time.monotonic()
            self._due = ended + max(self._seconds, 100 * (ended - began))


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}.")
