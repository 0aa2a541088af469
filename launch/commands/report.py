"""`swarmshop report DIR`: rebuild what a solve or an experiment shows from what it stored."""

import argparse
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

from swarmshop.files import expanded, is_in_use
from swarmshop.solver.errors import InputError

_LOOK_SECONDS = 1  # between looks at a watched folder
_RELOAD_SECONDS = 10  # between a browser's reloads of its page
_SOURCES = ("result.json", "running.json", "experiment.json", "runs/*/*/*")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="the --out folder of a solve or an experiment")
    add("--watch", action="store_true", help="keep the page up to date until the run ends")


def run(arguments: argparse.Namespace) -> int:
    folder = expanded(arguments.folder)
    try:
        if arguments.watch:
            _watch(folder)
        else:
            was_running = is_in_use(folder)
            page = _rebuild(folder)
            if was_running and not is_in_use(folder):  # this page may have replaced the final one
                _rebuild(folder)
            _show(page)
    except OSError as error:
        place = error.filename or folder
        raise InputError(f"Cannot read {place}: {error.strerror or error}.") from None
    return 0


def _watch(folder: Path) -> None:
    """It takes no lock, and spends at most a fifth of its time on building."""
    from swarmshop.reports.page import reloading

    if not _state(folder):
        print(f"Waiting for results in {folder.absolute()}. Ctrl-C ends this.", file=sys.stderr)
    shown: set[tuple[Path, int]] = set()
    while not _state(folder) or is_in_use(folder):
        began = time.monotonic()
        if (state := _state(folder)) and state != shown:
            with reloading(_RELOAD_SECONDS):
                page = _rebuild(folder)
            if not shown:
                _show(page)
            shown = state
        rest_until = time.monotonic() + 4 * (time.monotonic() - began)
        time.sleep(_LOOK_SECONDS)
        while time.monotonic() < rest_until and is_in_use(folder):
            time.sleep(_LOOK_SECONDS)
    page = _rebuild(folder)
    if not shown:
        _show(page)


def _state(folder: Path) -> set[tuple[Path, int]]:
    """The files that a page is made from, and when each was written."""
    state = set()
    for file in (file for pattern in _SOURCES for file in folder.glob(pattern)):
        with suppress(FileNotFoundError):
            state.add((file, file.stat().st_mtime_ns))
    return state


def _show(page: Path) -> None:
    print(os.fsencode(page.absolute()).decode(errors="replace"), flush=True)


def _rebuild(folder: Path) -> Path:
    from swarmshop.experiments.folder import ExperimentFolder
    from swarmshop.formats.results.reading import read_record
    from swarmshop.reports.folder import RESULT, build, build_running

    cure = "Give the --out folder of a solve or an experiment."
    if not folder.is_dir():
        cause = "is a file, not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {cause}. {cure}")
    if ExperimentFolder.is_one(folder):
        from swarmshop.experiments.report import page
        from swarmshop.experiments.runs_csv import write_runs

        experiment = ExperimentFolder.open(folder)
        built = page.build(experiment)
        write_runs(experiment)
        return built
    if running := build_running(folder):
        return running
    if not (folder / RESULT).exists():
        if (folder / "checkpoint.npz").exists():
            cure = "Its solve has shown nothing yet: add --watch, or if it has died, --resume it."
        raise InputError(f"{folder} has no {RESULT}. {cure}")
    return build(read_record(folder / RESULT), folder)
